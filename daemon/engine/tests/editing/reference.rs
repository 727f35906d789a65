//! Keeps the tables in `docs/keys.md` and `docs/readline-keys.md` equal to the editor's commands and default keys.

use std::collections::BTreeMap;
use std::fmt::Write;

use editd_engine::Editor;
use editd_protocol::{Keys, Mode};

use crate::editrc::run;

const DOCS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs");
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
fn keys_by_command(dialect: Keys, mode: Mode, heading: &str) -> BTreeMap<String, String> {
    let mut editor = Editor::new();
    editor.set_keys(dialect);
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
        keys.entry(command.into()).or_default().push(if label == "\"`\"" {
            "`` ` ``".into()
        } else {
            format!("`{}`", spell(label))
        });
    }
    let cell = |command: &str, keys: &[String]| match keys {
        [minus, first, .., last] if command == "digit-argument" => format!("{minus}, {first} to {last}"),
        [first, .., last] if command.contains("digit") => format!("{first} to {last}"),
        _ => keys.join(", "),
    };
    keys.into_iter().map(|(command, keys)| (command.clone(), cell(&command, &keys))).collect()
}

fn table(dialect: Keys) -> String {
    let keymaps = [(Mode::Emacs, "Standard"), (Mode::Vi, "Standard"), (Mode::Vi, "Alternative")];
    let keymaps = keymaps.map(|(mode, heading)| keys_by_command(dialect, mode, heading));
    let mut table =
        String::from("\n| command | what it does | emacs | vi insert | vi command |\n|---|---|---|---|---|\n");
    for (name, help) in commands(dialect) {
        let keys = keymaps.each_ref().map(|keymap| keymap.get(&name).map_or("", String::as_str));
        writeln!(table, "| `{name}` | {help} | {} |", keys.join(" | ")).unwrap();
    }
    table
}

fn commands(dialect: Keys) -> Vec<(String, String)> {
    let mut editor = Editor::new();
    editor.set_keys(dialect);
    let listing = run(&mut editor, "bind -l").unwrap();
    let lines: Vec<&str> = listing.lines().collect();
    lines.chunks(2).map(|pair| (pair[0].into(), pair[1].trim().into())).collect()
}

#[test]
fn the_key_references_are_current() {
    for (dialect, name) in [(Keys::Libedit, "keys.md"), (Keys::Readline, "readline-keys.md")] {
        let path = format!("{DOCS}/{name}");
        let page = std::fs::read_to_string(&path).unwrap();
        let current = format!("{}{MARKER}{}", page.split_once(MARKER).unwrap().0, table(dialect));
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(path, &current).unwrap();
        } else {
            assert!(page == current, "docs/{name} is stale. {MARKER}");
        }
    }
}

#[test]
fn every_command_of_each_library_is_there() {
    let lists = [
        (Keys::Libedit, include_str!("libedit-commands.txt")),
        (Keys::Readline, include_str!("readline-commands.txt")),
    ];
    for (dialect, list) in lists {
        let mut own: Vec<String> = commands(dialect).into_iter().map(|(name, _)| name).collect();
        own.retain(|name| !name.starts_with("editd-"));
        assert_eq!(own, list.lines().collect::<Vec<_>>());
    }
}
