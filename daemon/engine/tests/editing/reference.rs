//! Keeps the table in `docs/keys.md` equal to the editor's commands and default keys.

use std::collections::BTreeMap;
use std::fmt::Write;

use editd_engine::Editor;
use editd_protocol::Mode;

use crate::editrc::run;

const PATH: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/keys.md");
const MARKER: &str =
    "<!-- The rest is generated: UPDATE_DOCS=1 cargo test -p editd-engine --test editing reference -->\n";

/// `^[^H` becomes `Alt-Ctrl-H`, and `ctrl-left` becomes `Ctrl-Left`.
fn spell(label: &str) -> String {
    let Some(mut keys) = label.strip_prefix('"').and_then(|label| label.strip_suffix('"')) else {
        let capitalised = label.split('-').map(|word| word[..1].to_uppercase() + &word[1..]);
        return capitalised.collect::<Vec<_>>().join("-");
    };
    let mut spelled = String::new();
    while !keys.is_empty() {
        let (key, rest) = keys.split_at(if keys.len() > 1 && keys.starts_with('^') { 2 } else { 1 });
        spelled += &match key {
            "^[" if !rest.is_empty() => "Alt-".into(),
            "^[" => "Esc ".into(),
            "^I" => "Tab ".into(),
            "^M" => "Enter ".into(),
            "^?" => "Backspace ".into(),
            " " => "Space ".into(),
            _ if key.len() == 2 => format!("Ctrl-{} ", &key[1..]),
            _ => format!("{} ", key.replace('|', "\\|")),
        };
        keys = rest;
    }
    spelled.trim_end().into()
}

/// The keys of each command in one section of `bind`'s listing, and the named keys.
fn keys_by_command(mode: Mode, heading: &str) -> BTreeMap<String, String> {
    let mut editor = Editor::new();
    editor.set_mode(mode);
    let listing = run(&mut editor, "bind").unwrap();
    let section = |heading| {
        let lines = listing.lines().skip_while(move |line: &&str| !line.starts_with(heading)).skip(1);
        lines.map_while(|line| line.split_once("->  ")).map(|(label, command)| (label.trim_end(), command))
    };
    let is_part_of_named_key =
        |label: &str| label.len() > 3 && label[1..].trim_start_matches("^[").starts_with(['[', 'O']);
    let own = section(heading).filter(|(label, _)| !is_part_of_named_key(label));
    let mut keys = BTreeMap::<String, Vec<String>>::new();
    for (label, command) in own.chain(section("Arrow").filter(|&(_, command)| command != "ed-unassigned")) {
        keys.entry(command.into()).or_default().push(format!("`{}`", spell(label)));
    }
    let cell = |command: &str, keys: &[String]| match keys {
        [first, .., last] if command.ends_with("digit") => format!("{first} to {last}"),
        _ => keys.join(", "),
    };
    keys.into_iter().map(|(command, keys)| (command.clone(), cell(&command, &keys))).collect()
}

fn table() -> String {
    let keymaps = [(Mode::Emacs, "Standard"), (Mode::Vi, "Standard"), (Mode::Vi, "Alternative")];
    let keymaps = keymaps.map(|(mode, heading)| keys_by_command(mode, heading));
    let mut table =
        String::from("\n| command | what it does | emacs | vi insert | vi command |\n|---|---|---|---|---|\n");
    for (name, help) in commands() {
        let keys = keymaps.each_ref().map(|keymap| keymap.get(&name).map_or("", String::as_str));
        writeln!(table, "| `{name}` | {help} | {} |", keys.join(" | ")).unwrap();
    }
    table
}

fn commands() -> Vec<(String, String)> {
    let listing = run(&mut Editor::new(), "bind -l").unwrap();
    let lines: Vec<&str> = listing.lines().collect();
    lines.chunks(2).map(|pair| (pair[0].into(), pair[1].trim().into())).collect()
}

#[test]
fn the_key_reference_is_current() {
    let page = std::fs::read_to_string(PATH).unwrap();
    let current = format!("{}{MARKER}{}", page.split_once(MARKER).unwrap().0, table());
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(PATH, &current).unwrap();
    } else {
        assert!(page == current, "docs/keys.md is stale. {MARKER}");
    }
}

#[test]
fn every_command_of_libedit_is_there() {
    let mut own: Vec<String> = commands().into_iter().map(|(name, _)| name).collect();
    own.retain(|name| !name.starts_with("editd-"));
    assert_eq!(own, include_str!("libedit-commands.txt").lines().collect::<Vec<_>>());
}
