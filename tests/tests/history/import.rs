//! `history import` and `history export`, through the daemon.

use std::fs;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::Stdio;

use editd_tests::{Output, Sandbox, Terminal, repository, wait_until};
use serde_json::{Value, json};

fn sample(name: &str) -> Vec<u8> {
    fs::read(repository().join("tests/histories").join(name)).unwrap()
}

/// Imports these bytes as a file whose name says nothing, and gives the counts that were printed.
#[track_caller]
fn import(sandbox: &Sandbox, history: &str, contents: impl AsRef<[u8]>) -> String {
    sandbox.write("file", contents);
    let report = sandbox.run(&["history", "import", "-H", history, "file"]).success();
    report.split_once(": ").unwrap().1.trim_end().to_owned()
}

/// Every entry of every history, without its id.
fn everything(sandbox: &Sandbox) -> Vec<Value> {
    let listed = sandbox.run(&["history", "list", "--all", "--format", "json"]).success();
    let mut entries: Vec<Value> = listed.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    entries.iter_mut().for_each(|entry| drop(entry.as_object_mut().unwrap().remove("id")));
    entries
}

#[test]
fn each_sample_gives_its_list_once_however_often_it_is_imported() {
    let sandbox = Sandbox::new();
    let expected: Value = serde_json::from_slice(&sample("expected.json")).unwrap();
    for (name, list) in expected.as_object().unwrap() {
        let count = list.as_array().unwrap().len();
        assert_eq!(import(&sandbox, name, sample(name)), format!("{count} added, 0 already there, 0 skipped"));
        assert_eq!(import(&sandbox, name, sample(name)), format!("0 added, {count} already there, 0 skipped"));
        assert_eq!(&json!(sandbox.history(name)), list, "{name}");
    }
}

#[test]
fn bash_entries_take_their_place_by_their_own_times() {
    let sandbox = Sandbox::new();
    sandbox.add("h", &["today"]);
    import(&sandbox, "h", "#1700000000\ncat <<EOF\none\n\ntwo\nEOF\n\n#1700000060\nls\n");
    assert_eq!(sandbox.history("h"), ["cat <<EOF\none\n\ntwo\nEOF", "ls", "today"]);
    let entries = everything(&sandbox);
    assert_eq!([&entries[0]["time"], &entries[1]["time"]], [1_700_000_000, 1_700_000_060]);
}

#[test]
fn a_zsh_loop_with_japanese_and_an_emoji_is_as_typed() {
    let sandbox = Sandbox::new();
    import(
        &sandbox,
        "h",
        b": 1700000000:3;for x in \xe6\x83\xb7\xa5\xe6\x83\xbc\xac; do\\\necho \xf0\x83\xbf\xa6\x80\\\ndone\n",
    );
    assert_eq!(sandbox.history("h"), ["for x in 日本; do\necho 🦀\ndone"]);
    assert_eq!(everything(&sandbox)[0]["duration_ms"], 3000);
}

#[test]
fn saved_files_give_the_same_entries_as_a_clean_one() {
    let sandbox = Sandbox::new();
    let utf16: Vec<u8> = "\u{feff}ls\r\necho café\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert_eq!(import(&sandbox, "h", "ls\necho café\n"), "2 added, 0 already there, 0 skipped");
    for file in
        ["\u{feff}ls\r\necho café\r\n".as_bytes(), &utf16, b"ls\necho caf\xe9", "\nls\n \n\necho café\n\n".as_bytes()]
    {
        assert_eq!(import(&sandbox, "h", file), "0 added, 2 already there, 0 skipped", "{file:?}");
    }
}

#[test]
fn a_file_that_has_grown_adds_only_what_is_new() {
    let sandbox = Sandbox::new();
    for (name, start, more) in [
        ("plain", "ls\nmake\nls\n", "ls\npwd\n"),
        ("stamped", "#1700000000\nls\n#1700000000\nmake\n#1700000000\nls\n", "#1700000000\nls\n#1700000001\npwd\n"),
        ("stamped-later", "ls\nmake\nls\n", "#1700000000\nls\n#1700000001\npwd\n"),
    ] {
        import(&sandbox, name, start);
        assert_eq!(import(&sandbox, name, [start, more].concat()), "2 added, 3 already there, 0 skipped", "{name}");
        let mut texts = sandbox.history(name);
        texts.sort();
        assert_eq!(texts, ["ls", "ls", "ls", "make", "pwd"], "{name}");
    }
}

#[test]
fn lines_from_before_a_file_gained_stamps_stay_the_oldest() {
    let sandbox = Sandbox::new();
    import(&sandbox, "h", "one\ntwo\n#1700000000\nthree\n");
    assert_eq!(sandbox.history("h"), ["one", "two", "three"]);
}

#[test]
fn a_long_file_keeps_its_order_across_batches() {
    let sandbox = Sandbox::new();
    let file: String = (0..20_000).map(|number| format!("echo {}\n", number % 15_000)).collect();
    let piped = Output::of(&mut sandbox.edclient(&["history", "import", "-"]), file.as_bytes()).success();
    assert_eq!(piped, "stdin (plain) -> default: 20000 added, 0 already there, 0 skipped\n");
    assert_eq!(import(&sandbox, "default", &file), "0 added, 20000 already there, 0 skipped");
    assert!(sandbox.run(&["history", "export", "--format", "plain"]).success() == file);
    let closed = sandbox.script("edclient history list | head -1; exit ${PIPESTATUS[0]}");
    assert_eq!(closed, Output { stdout: "echo 0\n".into(), ..Output::default() });
}

#[test]
fn an_import_that_lost_its_daemon_says_so_and_can_be_repeated() {
    let sandbox = Sandbox::new();
    // More than is held back to detect the format.
    let file: String = (0..5000).map(|number| format!("#1700000000\n{number:x<999}\n")).collect();
    let mut command = sandbox.edclient(&["history", "import", "-"]);
    let mut importer = command.stdin(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    importer.stdin.as_mut().unwrap().write_all(file.as_bytes()).unwrap();
    wait_until("part is stored", || sandbox.run(&["history", "search", "--limit=1", "x"]).status == 0);
    sandbox.kill_daemon();
    let output = importer.wait_with_output().unwrap();
    assert!(output.status.code() == Some(3) && String::from_utf8_lossy(&output.stderr).contains("again"), "{output:?}");
    import(&sandbox, "default", &file);
    assert!(sandbox.run(&["history", "export", "--format", "bash"]).success() == file);
}

#[test]
fn what_is_left_out_is_counted_by_cause() {
    let sandbox = Sandbox::new();
    sandbox.write(".config/editd/config.toml", "[history]\nignore = ['^pwd$']\n");
    let texts = ["ls", &format!("export T=ghp_{}", "a1B2".repeat(9)), "pwd", &"x".repeat((1 << 20) + 1), "make"];
    let file = texts.map(|text| format!(": 1700000000:0;{text}\n")).concat() + ": 17000";
    let causes = "1 with a secret; 1 ignored by your patterns; 1 over 1 MiB; 1 damaged, first at line 6";
    assert_eq!(import(&sandbox, "h", file), format!("2 added, 0 already there, 4 skipped ({causes})"));
    assert_eq!(sandbox.history("h"), ["ls", "make"]);
}

#[test]
fn a_file_that_cannot_be_read_is_named_and_changes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.write("good", "ls\n");
    sandbox.write("packed", b"\x1f\x8b\x08\0");
    let cases: [(&[&str], &str); 5] = [
        (&["good", "missing"], "missing: No such file"),
        (&["."], "directory"),
        (&["packed"], "gzip"),
        (&["--format", "fish", "good"], "no readable entry"),
        (&["--format", "atuin", "good"], "not an SQLite file"),
    ];
    for (arguments, cause) in cases {
        let output = sandbox.run(&[&["history", "import"], arguments].concat());
        assert!(
            output.status == 3 && output.stderr.contains(cause) && output.stderr.lines().count() == 1,
            "{output:?}"
        );
    }
    assert_eq!(everything(&sandbox), [] as [Value; 0]);
}

#[test]
fn the_usual_files_are_offered() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run(&["history", "import"]).status, 1);
    sandbox.write(".bash_history", "from bash\n");
    sandbox.write(".local/share/fish/fish_history", "- cmd: from fish\n  when: 1700000000\n");
    let found = sandbox.run(&["history", "import"]).success();
    assert!(found.contains(".bash_history (bash)") && found.contains("fish_history (fish)"), "{found}");
    assert!(sandbox.history("shell").is_empty());

    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["history", "import"]));
    terminal.wait_for(".bash_history");
    terminal.type_keys("n\ry\r");
    terminal.finish().success();
    assert_eq!(sandbox.history("shell"), ["from fish"]);
    sandbox.run(&["history", "import", "--yes"]).success();
    assert_eq!(sandbox.history("shell").len(), 2);
}

#[test]
fn progress_is_shown_on_a_terminal_and_then_erased() {
    let sandbox = Sandbox::new();
    sandbox.write("file", "ls\n");
    let mut terminal = Terminal::spawn(&mut sandbox.edclient(&["history", "import", "file"]));
    assert!(terminal.line().contains("1 added"));
    assert!(String::from_utf8_lossy(&terminal.bytes()).contains("100%"));
    terminal.wait_for_rows(&[]);
    assert_eq!(sandbox.run(&["history", "import", "file"]).stderr, "");
}

#[test]
fn each_export_is_imported_as_the_same_texts() {
    let sandbox = Sandbox::new();
    import(&sandbox, "source", sample("atuin.db"));
    for format in ["bash", "zsh", "fish", "libedit", "json"] {
        let output = sandbox.edclient(&["history", "export", "-H", "source", "--format", format]).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
        import(&sandbox, format, &output.stdout);
        assert_eq!(sandbox.history(format), sandbox.history("source"), "{format}");
    }
    let libedit = sandbox.run(&["history", "export", "-H", "source", "--format", "libedit"]).success();
    assert_eq!(libedit.as_bytes(), sample("libedit"), "the file that the real libedit wrote");
    let plain = sandbox.run(&["history", "export", "-H", "source", "--format", "plain"]);
    assert!(plain.status == 0 && plain.stderr.contains("cannot hold 1 entry"), "{plain:?}");
    assert_eq!(sandbox.run(&["history", "export", "--format", "atuin"]).status, 2);
}

#[test]
fn json_carries_everything_to_another_store() {
    let (here, there) = (Sandbox::new(), Sandbox::new());
    import(&here, "shell", sample("atuin.db"));
    for name in ["a", "b", "a"] {
        here.run(&["history", "add", "-H", name, "--exit=7", "--duration=5ms", "two\r\nrows \x1b"]).success();
    }
    let backup = there.home().join("backup");
    let export = ["history", "export", "--all", "-o", backup.to_str().unwrap()];
    here.run(&export).success();
    assert_eq!(fs::metadata(&backup).unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(here.run(&export).status, 3, "a file is never replaced");

    there.run(&["history", "import", "--all", "backup"]).success();
    assert_eq!(everything(&there), everything(&here));
    assert!(
        here.run(&["history", "import", "--all", backup.to_str().unwrap()]).success().contains(": 0 added, 10 already")
    );
}
