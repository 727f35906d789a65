use editd_history::{EditorConfig, check_config};
use editd_protocol::history::*;

use crate::rig::*;

fn ignores(rig: &mut Rig, text: &str) -> bool {
    rig.ask(adding(text, None)) == Ok(HistoryReply::Skipped(SkipReason::Ignored))
}

#[test]
fn a_change_applies_to_the_next_prompt() {
    let mut rig = Rig::new();
    assert_eq!(rig.histories().editor_config(), EditorConfig::default());
    assert_eq!(check_config(rig.config_file()), [""; 0]);
    rig.configure("[editor]\nprefix_up = true\nsuggestions = false\nwidths = 'character'\nvi_cursor_shape = true\nvi_indicator = true");
    rig.histories().prepare(&name());
    let all = EditorConfig {
        prefix_up: true,
        no_suggestions: true,
        char_widths: true,
        vi_cursor_shape: true,
        vi_indicator: true,
    };
    assert_eq!(rig.histories().editor_config(), all);
    std::fs::remove_file(rig.config_file()).unwrap();
    rig.histories().prepare(&name());
    assert_eq!(rig.histories().editor_config(), EditorConfig::default());
}

#[test]
fn the_manuals_example_has_no_mistakes() {
    let rig = Rig::new();
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/config.md")).unwrap();
    rig.configure(manual.split("```toml").nth(1).unwrap().split("```").next().unwrap());
    assert_eq!(check_config(rig.config_file()), [""; 0]);
}

#[test]
fn a_file_reads_alike_however_it_was_saved() {
    let text = "[history]\r\nignore = ['^café']\r\n";
    let utf16: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = text.chars().map(|character| character as u8).collect();
    for bytes in [format!("\u{feff}{text}").into_bytes(), utf16, latin1] {
        let mut rig = Rig::new();
        rig.configure(bytes);
        assert!(ignores(&mut rig, "café noir"));
        assert_eq!(rig.warning, None);
    }
}

#[test]
fn mistakes_are_named_with_file_and_line() {
    let rig = Rig::new();
    for (text, wanted) in [
        ("[history]\n\nignor = ['x']", "3: unknown setting `ignor`: [history] has ignore,"),
        ("[histroy]\nrecall = 'merged'", "2: `recall` belongs under [history]"),
        ("colour = 1", "1: unknown setting `colour`: settings go under"),
        ("[history]\nduplicates = true", "2: `duplicates` must be \"keep\" or \"skip\""),
        ("[history]\nmax_entries = 0", "2: `max_entries` must be a whole number above 0"),
        ("[editor]\nprefix_up = 'yes'", "2: `prefix_up` must be true or false"),
        (
            "[history]\nignore = [\n'a',\n'(b',\n]",
            "4: this ignore pattern is not a regular expression (unclosed group)",
        ),
        ("[history]\nignore = ['']", "2: an empty ignore pattern"),
        ("[history]\nignore = [1]", "2: `ignore` must be a list"),
        ("# settings\n[history\n", "2: "),
    ] {
        rig.configure(text);
        let mistakes = check_config(rig.config_file());
        let wanted = format!("{}:{wanted}", rig.config_file().display());
        assert!(mistakes.len() == 1 && mistakes[0].starts_with(&wanted), "{text}: {mistakes:?}");
    }
    assert!(check_config(rig.folder.path())[0].ends_with("it is not a regular file"));
}

#[test]
fn a_broken_file_keeps_its_ignore_patterns_and_says_so() {
    for text in [
        "[history]\nignore = ['^vault']\nrecall = = 1",
        "[history\nignore = ['^vault']",
        "[history]\nignore = ['^ls', '^vault'\n[editor]",
        "[history]\nignore = [\n  '^ls'\n  '^vault]",
        "[history]\nignore: ['^vault']",
        "[history]\nignore = [\"^vault\\s\"]",
        "[history]\nignore = ['^ls']\nignore = ['^vault']",
        "[history]\nignore = ['read (']",
        "ignore = ['^vault']",
    ] {
        let mut rig = Rig::new();
        rig.configure(text);
        assert!(ignores(&mut rig, "vault read (x)"), "{text}");
        assert!(!ignores(&mut rig, "echo history editor"), "{text}");
        assert!(rig.warning.take().unwrap().contains("config.toml:"));
        assert_eq!(rig.histories().problems().len(), 1);
    }
}

#[test]
fn the_last_sound_patterns_stay_until_the_file_is_mended() {
    let mut rig = Rig::new();
    rig.configure("[history]\nignore = ['^vault']");
    assert!(ignores(&mut rig, "vault"));
    rig.configure("\0 nonsense");
    assert!(ignores(&mut rig, "vault"));
    rig.configure("[history]");
    assert!(!ignores(&mut rig, "vault"));
    assert_eq!(rig.warning, None);
}

#[test]
fn retention_by_count_applies_to_each_history() {
    let mut rig = Rig::new();
    rig.import(&numbered(5), 5);
    rig.add_to("other", line("kept"));
    rig.close();
    rig.configure("[history]\nmax_entries = 2");
    assert_eq!(rig.list(), ["make target-3-done", "make target-4-done", "kept"]);
    rig.add("new");
    assert_eq!(rig.list(), ["make target-4-done", "kept", "new"]);
    rig.close();
    rig.configure("");
    assert_eq!(rig.list().len(), 3);
}

#[test]
fn retention_by_age_waits_for_a_file_without_mistakes() {
    let mut rig = Rig::new();
    rig.add_to("default", at("old", 1000));
    rig.add("new");
    rig.configure("[history]\nmax_age_days = 3 650");
    assert_eq!(rig.list(), ["old", "new"]);
    rig.configure("[history]\nmax_age_days = 30");
    assert_eq!(rig.list(), ["new"]);
}
