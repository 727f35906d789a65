//! editrc's `setty`, which fixes terminal modes and characters.

use editd_protocol::TtySetting;

use super::notation::{self, quoted, show};
use crate::settings::TtySets;

/// The names that libedit knows on any system, by the heading it lists them under.
const FLAGS: &[(&str, &str)] = &[
    ("iflag", "ignbrk brkint ignpar parmrk inpck istrip inlcr igncr icrnl iuclc ixon ixany ixoff imaxbel"),
    (
        "oflag",
        "opost olcuc onlcr ocrnl onocr onoeot onlret ofill ofdel nldly crdly tabdly xtabs bsdly vtdly ffdly pageout wrap",
    ),
    (
        "cflag",
        "cignore cbaud cstopb cread parenb parodd hupcl clocal loblk cibaud crtscts ccts_oflow crts_iflow cdtrcts mdmbuf",
    ),
    (
        "lflag",
        "isig icanon xcase echo echoe echok echonl noflsh tostop echoctl echoprt echoke defecho flusho pendin iexten \
         nokerninfo altwerase extproc",
    ),
];
const CHARS: &str = "intr quit erase kill eof eol eol2 swtch dswtch erase2 start stop werase susp dsusp reprint \
                     discard lnext status page pgoff kill2 brk min time";

pub fn run(sets: &mut TtySets, mut arguments: &[&str]) -> Result<String, String> {
    let (mut set, mut list_all) = ('x', false);
    while let [option, rest @ ..] = arguments
        && let &[b'-', letter] = option.as_bytes()
    {
        match letter {
            b'a' => list_all = true,
            b'd' | b'q' | b'x' => set = letter.into(),
            _ => return Err(format!("unknown option {}; it has -a -d -q -x", quoted(option))),
        }
        arguments = rest;
    }
    let set = match set {
        'd' => &mut sets.edit,
        'q' => &mut sets.quote,
        _ => &mut sets.execute,
    };
    for (name, setting) in arguments.iter().map(|word| parse(word)).collect::<Result<Vec<_>, _>>()? {
        set.retain(|earlier| name_of(earlier) != name);
        set.extend(setting);
    }
    Ok(if arguments.is_empty() { list(set, list_all) } else { String::new() })
}

fn name_of(setting: &TtySetting) -> &str {
    let (TtySetting::Flag { name, .. } | TtySetting::Char { name, .. }) = setting;
    name
}

/// The mode that a word names, and what to fix it at; `None` lets it go.
fn parse(word: &str) -> Result<(&str, Option<TtySetting>), String> {
    let unsigned = word.strip_prefix(['+', '-']);
    let (name, value) = match unsigned.unwrap_or(word).split_once('=') {
        Some((name, value)) => (name, Some(value)),
        None => (unsigned.unwrap_or(word), None),
    };
    let among = |names: &str| names.split(' ').any(|known| known == name);
    let setting = match value {
        Some(value) if among(CHARS) => Some(TtySetting::Char { name: name.into(), value: character(value)? }),
        Some(_) => return Err(format!("no terminal character is named {}", quoted(name))),
        None if among(CHARS) => word.starts_with('-').then(|| TtySetting::Char { name: name.into(), value: None }),
        None if FLAGS.iter().any(|(_, names)| among(names)) => {
            unsigned.map(|_| TtySetting::Flag { name: name.into(), on: word.starts_with('+') })
        }
        None => return Err(format!("no terminal mode is named {}; `setty -a` lists them", quoted(name))),
    };
    Ok((name, setting))
}

fn character(value: &str) -> Result<Option<u8>, String> {
    match notation::parse(value)?.as_bytes() {
        [] => Ok(None),
        &[byte] => Ok(Some(byte)),
        _ => Err(format!("{} is not one ASCII character", quoted(value))),
    }
}

fn list(set: &[TtySetting], all: bool) -> String {
    let word = |name: &str| match set.iter().find(|setting| name_of(setting) == name) {
        Some(TtySetting::Flag { on: true, .. }) => format!(" +{name}"),
        Some(TtySetting::Char { value: Some(byte), .. }) => format!(" {name}={}", show(&char::from(*byte).to_string())),
        Some(_) => format!(" -{name}"),
        None if all => format!(" {name}"),
        None => String::new(),
    };
    let groups = FLAGS.iter().chain(&[("chars", CHARS)]);
    groups.map(|(heading, names)| format!("{heading}:{}\n", names.split(' ').map(word).collect::<String>())).collect()
}
