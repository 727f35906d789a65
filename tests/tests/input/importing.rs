//! What `history import` finds, and what it says about files that it had to guess at.

use editd_tests::Sandbox;

#[test]
fn a_guessed_encoding_is_named_and_can_be_overruled() {
    let sandbox = Sandbox::new();
    sandbox.write("file", b"ls\necho \xcf\xf0\xe8\xe2\xe5\xf2\n");
    let guessed = sandbox.run(&["history", "import", "-H", "a", "file"]);
    assert!(["windows-1251", "Привет", "--encoding"].iter().all(|part| guessed.stderr.contains(part)), "{guessed:?}");
    assert_eq!(sandbox.history("a"), ["ls", "echo Привет"]);

    let named = sandbox.run(&["history", "import", "-H", "b", "--encoding", "latin-1", "file"]);
    assert_eq!((named.stderr.as_str(), &sandbox.history("b")[1][..]), ("", "echo Ïðèâåò"));
    assert_eq!(sandbox.run(&["history", "import", "--encoding", "nonsense", "file"]).status, 2);
}

#[test]
fn json_that_gives_no_entry_has_its_cause_named() {
    let sandbox = Sandbox::new();
    let files = [("[".repeat(5_000_000), "nested too deeply"), (r#"{"text":"a","time":"noon"}"#.into(), "\"time\"")];
    for (contents, cause) in files {
        sandbox.write("file", contents);
        let output = sandbox.run(&["history", "import", "file"]);
        assert!(output.status == 3 && output.stderr.contains(cause), "{output:?}");
    }
}

#[test]
fn each_programs_file_goes_to_its_own_history() {
    let sandbox = Sandbox::new();
    sandbox.write(".bash_history", "ls\n");
    sandbox.write(".psql_history", "select 1\x01from t;\n\\dt\n");
    sandbox.write(".python_history", "x = 1 + \\\n    2\nif x:\r\n    pass\n");
    sandbox.write(".sqlite_history", "select 1 <<EOF\nEOF\n");
    sandbox.write(".mariadb_history", "_HiStOrY_V2_\nshow\\040tables;\n");
    sandbox.run(&["history", "import", "--yes", "-H", "other"]).success();
    assert_eq!(sandbox.history("other"), ["ls"]);
    sandbox.run(&["history", "import", "--yes"]).success();
    assert_eq!(sandbox.history("shell"), ["ls"]);
    assert_eq!(sandbox.history("psql"), ["select 1\nfrom t;", "\\dt"]);
    assert_eq!(sandbox.history("python3"), ["x = 1 + \\", "    2", "if x:\n    pass"]);
    assert_eq!(sandbox.history("sqlite3"), ["select 1 <<EOF", "EOF"]);
    assert_eq!(sandbox.history("mariadb"), ["show tables;"]);
}

#[test]
fn files_in_other_places_are_offered() {
    let sandbox = Sandbox::new();
    sandbox.write(".bashrc", "# HISTFILE=~/old\nHISTFILE=~/for-bash # mine\n");
    sandbox.write(".zshrc", "export HISTFILE=\"${XDG_STATE_HOME:-$HOME/state}/for zsh\"\n");
    sandbox.write(".config/atuin/config.toml", "db_path = \"~/moved.db\"\n");
    let offered = ["for-bash", "state/for zsh", "moved.db", ".atuin/data/history.db", "elsewhere/data/history.db"];
    offered.iter().chain(&["old"]).for_each(|name| drop(sandbox.write(name, "ls\n")));
    let found = sandbox.script("ATUIN_HOME=~/elsewhere edclient history import").success();
    assert!(offered.iter().all(|name| found.contains(name)) && found.lines().count() == offered.len(), "{found}");
}

#[test]
fn a_hooked_shell_gives_its_unexported_file_and_its_history() {
    let sandbox = Sandbox::new();
    sandbox.write("moved", "from the moved file\n");
    sandbox.write("named", "from a named file\n");
    sandbox.write("copies/.psql_history", "select 1;\n");
    let terminal = sandbox.shell("bash");
    terminal.type_keys("HISTFILE=~/moved; eval \"$(edclient init bash)\"; echo hook$?\r");
    terminal.wait_for("hook0");
    terminal
        .type_keys("edclient history import --yes; edclient history import named copies/.psql_history; echo end$?\r");
    terminal.wait_for("end0");
    let shell = sandbox.history("shell");
    assert!(
        ["from the moved file", "from a named file"].iter().all(|text| shell.contains(&text.to_string())),
        "{shell:?}"
    );
    assert_eq!(sandbox.history("psql"), ["select 1;"]);
}
