use std::path::PathBuf;

use editd_engine::Preferences;
use editd_history::Retention;
use tempfile::TempDir;

use super::{Config, ConfigFile, check_config};

struct Rig {
    folder: TempDir,
    file: ConfigFile,
}

impl Rig {
    fn new() -> Self {
        let folder = TempDir::new().unwrap();
        Self { file: ConfigFile::new(Some(folder.path().join("config.toml"))), folder }
    }

    fn config_file(&self) -> PathBuf {
        self.folder.path().join("config.toml")
    }

    fn configure(&self, text: impl AsRef<[u8]>) {
        std::fs::write(self.config_file(), text).unwrap();
    }

    fn read(&mut self) -> &Config {
        self.file.refresh();
        self.file.current()
    }

    fn ignores(&mut self, text: &str) -> bool {
        self.read().history.ignore.iter().any(|pattern| pattern.is_match(text))
    }
}

#[test]
fn a_change_applies_at_the_next_look() {
    let mut rig = Rig::new();
    assert_eq!(rig.read().editor, Preferences::default());
    assert_eq!(check_config(rig.config_file()), [""; 0]);
    rig.configure("[editor]\nprefix_up = true\nsuggestions = false\nwidths = 'character'\nvi_cursor_shape = true\nvi_indicator = true");
    let Preferences { prefix_up, no_suggestions, char_widths, vi_cursor_shape, vi_indicator, .. } = rig.read().editor;
    assert_eq!([prefix_up, no_suggestions, char_widths, vi_cursor_shape, vi_indicator], [true; 5]);
    assert!(rig.read().history.prefix_recall);
    std::fs::remove_file(rig.config_file()).unwrap();
    assert_eq!(rig.read().editor, Preferences::default());
}

#[test]
fn the_history_gets_its_settings() {
    let mut rig = Rig::new();
    rig.configure("[history]\nignore_space = false\nignore_secrets = false\nduplicates = 'skip'\nrecall = 'own-first'");
    let editd_history::Config { ignore_space, ignore_secrets, skip_duplicates, own_first, .. } = rig.read().history;
    assert_eq!([ignore_space, ignore_secrets, skip_duplicates, own_first], [false, false, true, true]);
}

#[test]
fn the_manuals_example_has_no_mistakes() {
    let rig = Rig::new();
    let manual = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/config.md")).unwrap();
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
        assert!(rig.ignores("café noir"));
        assert_eq!(rig.read().mistakes, [""; 0]);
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
        assert!(rig.ignores("vault read (x)"), "{text}");
        assert!(!rig.ignores("echo history editor"), "{text}");
        assert!(matches!(&rig.read().mistakes[..], [only] if only.contains("config.toml:")), "{text}");
    }
}

#[test]
fn the_last_sound_patterns_stay_until_the_file_is_mended() {
    let mut rig = Rig::new();
    rig.configure("[history]\nignore = ['^vault']");
    assert!(rig.ignores("vault"));
    rig.configure("\0 nonsense");
    assert!(rig.ignores("vault"));
    rig.configure("[history]");
    assert!(!rig.ignores("vault"));
    assert_eq!(rig.read().mistakes, [""; 0]);
}

#[test]
fn retention_waits_for_a_file_without_mistakes() {
    let mut rig = Rig::new();
    rig.configure("[history]\nmax_entries = 2\nmax_age_days = 3 650");
    assert_eq!(rig.read().history.retention, Retention::default());
    rig.configure("[history]\nmax_entries = 2\nmax_age_days = 1");
    assert_eq!(rig.read().history.retention, Retention { max_entries: Some(2), max_age_ms: Some(86_400_000) });
}

#[test]
fn a_slip_sends_no_skipped_history() {
    for text in ["[sync]\nskip = ['work']", "[sync\nskip = ['work'", "skip = 'work'", "[sync]\nskip = ['a b', 'work']"]
    {
        let mut rig = Rig::new();
        rig.configure(text);
        assert!(rig.read().history.sync_skip.contains(&"work".parse().unwrap()), "{text}");
    }
    let mut rig = Rig::new();
    rig.configure("[sync]\nskip = ['work']\nup = 'this-host'");
    assert!(rig.read().history.this_host_only);
    rig.configure("[sync]\nskpi = ['work']");
    assert_eq!(rig.read().history.sync_skip, ["work".parse().unwrap()]);
}
