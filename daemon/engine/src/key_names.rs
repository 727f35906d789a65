//! The names of keys that send escape sequences.

/// The keys that `bind -k` knows, with what common terminals send for each.
pub const NAMED_KEYS: &[(&str, &[&str])] = &[
    ("up", &["\x1b[A", "\x1bOA"]),
    ("down", &["\x1b[B", "\x1bOB"]),
    ("left", &["\x1b[D", "\x1bOD"]),
    ("right", &["\x1b[C", "\x1bOC"]),
    ("home", &["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"]),
    ("end", &["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"]),
    ("delete", &["\x1b[3~"]),
    ("insert", &["\x1b[2~"]),
    ("page-up", &["\x1b[5~"]),
    ("page-down", &["\x1b[6~"]),
    ("ctrl-left", &["\x1b[1;5D", "\x1b[5D", "\x1bOd"]),
    ("ctrl-right", &["\x1b[1;5C", "\x1b[5C", "\x1bOc"]),
    ("alt-left", &["\x1b[1;3D"]),
    ("alt-right", &["\x1b[1;3C"]),
    ("ctrl-delete", &["\x1b[3;5~", "\x1b[3^"]),
    ("shift-tab", &["\x1b[Z"]),
];

/// Those of them that libedit knows too.
pub const LIBEDIT_NAMES: &[&str] = &["up", "down", "left", "right", "home", "end", "delete"];

pub fn sequences_of(name: &str) -> Option<&'static [&'static str]> {
    NAMED_KEYS.iter().find(|(known, _)| *known == name).map(|&(_, sequences)| sequences)
}

pub fn name_of(sequence: &str) -> Option<&'static str> {
    NAMED_KEYS.iter().find(|(_, sequences)| sequences.contains(&sequence)).map(|&(name, _)| name)
}

/// What `CSI n ~` sends for F1 to F12.
const FUNCTION_KEY_NUMBERS: [&str; 12] = ["11", "12", "13", "14", "15", "17", "18", "19", "20", "21", "23", "24"];

/// As [`name_of`], and also for a function key, for Alt with a character, and for any key with modifiers.
pub fn describe(sequence: &str) -> Option<String> {
    if let Some(name) = name_of(sequence) {
        return Some(name.to_owned());
    }
    let body = sequence.strip_prefix('\x1b')?;
    let Some(body) = body.strip_prefix(['[', 'O']).filter(|rest| !rest.is_empty()) else {
        return (body.chars().count() == 1).then(|| format!("alt-{body}"));
    };
    let (parameters, last) = body.split_at_checked(body.len() - 1)?;
    let (number, modifiers) = parameters.split_once(';').unwrap_or((parameters, "1"));
    let function = match (number, last) {
        // The Linux console's F1 to F5.
        ("[", _) => "ABCDE".find(last),
        (_, "~") => FUNCTION_KEY_NUMBERS.iter().position(|&known| known == number),
        _ => "PQRS".find(last),
    };
    let plain = format!("\x1b[{}{last}", if last == "~" { number } else { "" });
    let name = function.map(|index| format!("f{}", index + 1)).or_else(|| name_of(&plain).map(str::to_owned))?;
    let held = modifiers.parse::<u8>().ok()?.checked_sub(1)?;
    let prefixes = [(4, "ctrl-"), (2, "alt-"), (1, "shift-")].into_iter().filter(|(bit, _)| held & bit != 0);
    Some(prefixes.map(|(_, prefix)| prefix).chain([name.as_str()]).collect())
}
