//! Adding, listing, searching and summarising history from the command line.

use editd_tests::{Output, Sandbox, Terminal, Window};
use serde_json::{Value, json};

/// The lines that a `history` command prints; its words are split at spaces.
#[track_caller]
fn lines(sandbox: &Sandbox, words: &str) -> Vec<String> {
    let arguments: Vec<_> = ["history"].into_iter().chain(words.split(' ')).collect();
    sandbox.run(&arguments).success().lines().map(Into::into).collect()
}

#[track_caller]
fn object(sandbox: &Sandbox, words: &str) -> Value {
    serde_json::from_str(&lines(sandbox, &format!("{words} --format json"))[0]).unwrap()
}

fn on_terminal(command: &mut std::process::Command) -> Terminal {
    let mut terminal = Terminal::spawn_in(command, Window::showing_stdout());
    terminal.finish();
    terminal
}

#[test]
fn an_entry_keeps_its_details() {
    let sandbox = Sandbox::new();
    lines(&sandbox, "add --cwd /gone/src/ --exit 7 --duration 1.5s --time @1700000000.25 -- make -j");
    let entry = object(&sandbox, "list");
    let values = ["text", "time", "time_ms", "cwd", "exit", "duration_ms"].map(|key| &entry[key]);
    assert_eq!(json!(values), json!(["make -j", 1_700_000_000, 1_700_000_000_250_i64, "/gone/src", 7, 1500]));
    let long = Output::of(sandbox.edclient(&["history", "list", "-l"]).env("TZ", "EET-2"), b"").success();
    assert_eq!(long, format!("{:>7}  2023-11-15 00:13:20   1.5s   7  make -j\n", entry["id"].to_string()));

    Output::of(&mut sandbox.edclient(&["history", "add"]), "\u{feff}two\r\nrows\r\n".as_bytes()).success();
    let entry = object(&sandbox, "list --last 1");
    assert_eq!((&entry["text"], entry.get("exit")), (&json!("two\nrows"), None));
    assert_eq!(sandbox.run(&["history", "list", "-0"]).success(), "make -j\0two\nrows\0");
}

#[test]
fn queries_match_by_substring_prefix_or_letters() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["git commit", "echo Git", "git checkout main", "git commit", "100%_\\"]);
    assert_eq!(lines(&sandbox, "search git"), ["git commit", "git checkout main", "echo Git"]);
    assert_eq!(lines(&sandbox, "search Git"), ["echo Git"]);
    assert_eq!(lines(&sandbox, "search --prefix git"), ["git commit", "git checkout main"]);
    assert_eq!(lines(&sandbox, "search --fuzzy gchkmn"), ["git checkout main"]);
    assert_eq!(lines(&sandbox, "search --no-fold git commit"), ["git commit", "git commit"]);
    assert_eq!(lines(&sandbox, "search %_"), ["100%_\\"]);
    assert_eq!(object(&sandbox, "search commit")["count"], 2);
    assert_eq!(sandbox.run(&["history", "search", "absent"]), Output { status: 1, ..Output::default() });
}

#[test]
fn ranking_puts_a_frequent_line_before_a_newer_one() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &[&["make all"; 8][..], &["make one"]].concat());
    assert_eq!(lines(&sandbox, "search make"), ["make one", "make all"]);
    assert_eq!(lines(&sandbox, "search --rank make"), ["make all", "make one"]);
}

#[test]
fn results_come_in_pages() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["x1", "x2", "x3", "x4"]);
    assert_eq!(lines(&sandbox, "search --limit 2 --offset 1 x"), ["x3", "x2"]);
    assert_eq!(lines(&sandbox, "search --order oldest --limit 1 x"), ["x1"]);
    assert_eq!(lines(&sandbox, "list --offset 3"), ["x4"]);
    assert_eq!(lines(&sandbox, "list --last 2"), ["x3", "x4"]);
    assert_eq!(lines(&sandbox, "list --reverse --limit 1"), ["x4"]);
    assert!(lines(&sandbox, "list --offset 9").is_empty() && lines(&sandbox, "list --limit 0").is_empty());
}

#[test]
fn filters_narrow_the_results() {
    let sandbox = Sandbox::new();
    sandbox.write("sub/file", "");
    for words in ["--time 2020-01-01 --exit 0 old", "--time 3d --exit 2 --cwd sub failed", "new", "-H other elsewhere"]
    {
        lines(&sandbox, &format!("add {words}"));
    }
    let cases: [(&str, &[&str]); 8] = [
        ("--since 1h", &["new"]),
        ("--before yesterday", &["old", "failed"]),
        ("--since 2021-01-01 --until 1d", &["failed"]),
        ("--exit 0", &["old"]),
        ("--failed", &["failed"]),
        ("--here", &["old", "new"]),
        ("--cwd ./sub/", &["failed"]),
        ("--all --since 1h", &["new", "elsewhere"]),
    ];
    for (filter, expected) in cases {
        assert_eq!(lines(&sandbox, &format!("list {filter}")), expected, "{filter}");
    }
    for words in [&["list", "--since", "soon"][..], &["list", "-H", "a/b"], &["search", "--prefix", "--fuzzy", "x"]] {
        let output = sandbox.run(&[&["history"], words].concat());
        assert_eq!((output.status, output.stderr.lines().count()), (2, 1), "{output:?}");
    }
}

#[test]
fn this_terminal_leaves_out_the_others() {
    let sandbox = Sandbox::new();
    let session = |text: &str| {
        let script = format!("edclient history add {text}; edclient history list --this-terminal");
        Terminal::spawn(sandbox.command("sh").args(["-c", &script])).line()
    };
    assert_eq!([session("first"), session("second")], ["first", "second"]);
}

#[test]
fn escape_codes_are_verbatim_in_a_pipe_and_harmless_on_a_terminal() {
    let sandbox = Sandbox::new();
    let text = "\x1b]0;title\x07 \u{9b}2J\u{202e} end";
    sandbox.add("default", &[text]);
    assert_eq!(lines(&sandbox, "list"), [text]);
    let shown = on_terminal(&mut sandbox.edclient(&["history", "list"]));
    shown.wait_for_rows(&["^[]0;title^G <U+009B>2J<U+202E> end"]);
    for words in [
        "search end",
        "list -l",
        "list -0",
        "list --format json",
        "export",
        "export --format bash",
        "stats",
        "delete --containing end --dry-run",
    ] {
        let terminal = on_terminal(sandbox.edclient(&["history"]).args(words.split(' ')).env("NO_COLOR", "1"));
        let written = String::from_utf8(terminal.bytes()).unwrap();
        assert!(
            written.contains("title") && !written.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']),
            "{words}: {written:?}"
        );
    }
}

#[test]
fn on_a_terminal_matches_stand_out_and_an_empty_search_points_elsewhere() {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["a needle\nbelow"]);
    let terminal = on_terminal(&mut sandbox.edclient(&["history", "search", "-H", "shell", "needle"]));
    terminal.wait_for_rows(&["a needle", "  below"]);
    assert_eq!([0, 2].map(|column| terminal.screen().cell(0, column).unwrap().bold()), [false, true]);
    on_terminal(&mut sandbox.edclient(&["history", "search", "needle"])).wait_for("-H shell");
}

#[test]
fn output_that_cannot_be_written_is_a_failure() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["ls"]);
    for command in ["list", "search ls", "export", "stats", "names"] {
        let output = sandbox.script(&format!("edclient history {command} >/dev/full"));
        assert!(output.status == 3 && output.stderr.contains("cannot write the result"), "{command}: {output:?}");
    }
}

#[test]
fn stats_and_names_summarise() {
    let sandbox = Sandbox::new();
    assert_eq!(lines(&sandbox, "stats"), ["0 entries in the history `default`"]);
    for words in ["git log", "git log", "--exit 1 git log x", "sudo git log", "ls", "-H other ls"] {
        // A Tuesday, at 22:13 in UTC.
        lines(&sandbox, &format!("add --time @1700000000 {words}"));
    }
    let chart = Output::of(sandbox.edclient(&["history", "stats"]).env("TZ", "EET-2"), b"").success();
    let (long, short) = ("█".repeat(40), "█".repeat(10));
    for row in [
        "5 entries in the history `default`: 4 distinct, 1 failed",
        &format!("  git log  4  {long}"),
        &format!("  ls       1  {short}"),
        "  ██                                                      ██",
        "  0     3     6     9     12    15    18    21      Mo Tu We Th Fr Sa Su",
    ] {
        assert!(chart.lines().any(|line| line == row), "{row} in\n{chart}");
    }
    let stats = object(&sandbox, "stats --all --top 1");
    assert_eq!(stats["top_commands"], json!([{"command": "git", "count": 3}]));
    assert_eq!(stats["top_subcommands"], json!([{"command": "git log", "count": 4}]));
    assert_eq!(lines(&sandbox, "names"), ["default", "other"]);
    assert_eq!(object(&sandbox, "names"), json!({"name": "default", "entries": 5, "newest": 1_700_000_000}));
}

#[test]
fn stats_fit_a_small_window() {
    let sandbox = Sandbox::new();
    sandbox
        .script("seq -f 'program%g' 30 | edclient history import --format plain -; edclient history add ls")
        .success();
    for columns in [40, 80] {
        let window = Window { columns, ..Window::showing_stdout() };
        let mut terminal = Terminal::spawn_in(&mut sandbox.edclient(&["history", "stats"]), window);
        terminal.finish();
        terminal.wait_for("By day");
        assert!(terminal.rows()[0].starts_with("31 entries") && terminal.rows().len() <= 22, "{:#?}", terminal.rows());
    }
}

#[test]
fn several_words_match_in_any_order_and_one_argument_is_a_phrase() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["docker run café", "docker compose run db", "do cker run", "echo !compose"]);
    let search = |words: &[&str]| sandbox.run(&[&["history", "search"], words].concat()).stdout;
    assert_eq!(search(&["run", "docker"]), "docker compose run db\ndocker run café\n");
    assert_eq!(search(&["docker run"]), "docker run café\n");
    assert_eq!(search(&["cafe", "docker run"]), "docker run café\n");
    assert_eq!(search(&["^docker", "!compose"]), "docker run café\n");
    assert_eq!(search(&["!compose"]), "echo !compose\n");
    assert_eq!(search(&["dokcer", "db"]), "");
    assert_eq!(search(&["--fuzzy", "dokcer", "db"]), "docker compose run db\n");
}

#[test]
fn an_empty_result_names_the_history_that_was_meant() {
    let sandbox = Sandbox::new();
    sandbox.add("shell", &["docker ps"]);
    let stderr = |words: &str| sandbox.script(&format!("edclient history {words}")).stderr;
    for words in ["search docker", "search ps docker", "list", "stats", "export -o backup"] {
        assert!(stderr(words).contains("-H shell"), "{words}");
    }
    for words in ["search absent", "list -H default", "list --failed", "search -H shell docker"] {
        assert_eq!(stderr(words), "", "{words}");
    }
}

#[test]
fn a_directory_is_found_however_it_is_spelled() {
    let sandbox = Sandbox::new();
    let entry = |text: &str, folder: &str| json!({"text": text, "cwd": sandbox.home().join(folder)}).to_string() + "\n";
    sandbox.write("real/file", "");
    sandbox
        .write("entries", [entry("a", "real"), entry("b", "link"), entry("c", "real/"), entry("d", "other")].concat());
    sandbox.script("ln -s real link; edclient history import entries").success();
    for command in [
        "cd link; edclient history list --here",
        "cd real; edclient history list --here",
        "edclient history list --cwd link/.",
    ] {
        assert_eq!(sandbox.script(command).success(), "a\nb\nc\n", "{command}");
    }
    sandbox.script("edclient history delete --cwd real --yes").success();
    assert_eq!(sandbox.history("default"), ["d"]);
}
