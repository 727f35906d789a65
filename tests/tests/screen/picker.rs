//! The history picker, at a prompt and as `edclient history pick`.

use editd_tests::keys::{DELETE, DOWN, PAGE_DOWN};
use editd_tests::{BOTH_MODES, Sandbox, Terminal, Window};

const OPEN: &str = "\x18\x12";

/// Waits until the listed entries start with these texts.
#[track_caller]
fn wait_for_list(terminal: &Terminal, texts: &[&str]) {
    terminal.wait_until(&format!("the list is {texts:?}"), |screen| {
        let rows: Vec<_> = screen.rows(0, 80).skip_while(|row| !row.starts_with("search:")).collect();
        let list: Vec<_> = rows.iter().skip(1).take_while(|row| !row.starts_with('─')).collect();
        let is_listed = |(row, text): (&&String, &&str)| row.get(8..).is_some_and(|row| row.starts_with(text));
        list.len() == texts.len() && list.iter().zip(texts).all(is_listed)
    });
}

#[test]
fn the_list_narrows_and_the_choice_goes_into_the_line() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        sandbox.add("default", &["git checkout main", "ls", "make test", "ls"]);
        let mut terminal = sandbox.readline(mode);
        terminal.type_keys(OPEN);
        wait_for_list(&terminal, &["ls", "make test", "git checkout main"]);
        terminal.type_keys("gco");
        wait_for_list(&terminal, &["git checkout main"]);
        terminal.wait_for_row("search: gco");
        terminal.wait_until("only the match is marked", |screen| {
            [8, 9].map(|column| screen.cell(2, column).unwrap().underline()) == [true, false]
        });
        terminal.type_keys("\r");
        terminal.wait_for_rows(&["ready> git checkout main"]);
        terminal.type_keys(" -f\r");
        assert_eq!(terminal.line(), "git checkout main -f");
    }
}

#[test]
fn keys_typed_ahead_act_on_the_list_of_the_whole_query() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["make test", "man ls"]);
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(mode);
        terminal.type_keys(format!("{OPEN}mak\r\r"));
        assert_eq!(terminal.line(), "make test");
    }
}

#[test]
fn a_row_shows_age_status_and_directory_and_its_text_is_harmless() {
    let sandbox = Sandbox::new();
    let arguments = ["history", "add", "--time", "3d", "--exit", "127", "--cwd", "/srv/app", "--", "a\x1b[2J\nb"];
    sandbox.run(&arguments).success();
    let terminal = sandbox.readline(&[]);
    terminal.type_keys(OPEN);
    wait_for_list(&terminal, &["a^[[2J↵b"]);
    let row = terminal.rows()[2].clone();
    assert_eq!(row.split_whitespace().collect::<Vec<_>>(), [">", "3d", "a^[[2J↵b", "✗", "127", "/srv/app"]);
}

#[test]
fn tab_switches_the_scope_and_esc_leaves_the_line_as_it_was() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        sandbox.add("default", &["x here"]);
        sandbox.run(&["history", "add", "--cwd", "/", "--", "x elsewhere"]).success();
        sandbox.add("other", &["x other"]);
        let mut terminal = sandbox.readline(&[mode, &["--no-suggest"]].concat());
        terminal.type_keys(format!("x{OPEN}\x7f"));
        wait_for_list(&terminal, &["x elsewhere", "x here"]);
        terminal.type_keys("\t");
        terminal.wait_for("[this terminal]");
        terminal.wait_for("no match");
        terminal.type_keys("\t");
        wait_for_list(&terminal, &["x here"]);
        terminal.type_keys("\t\t");
        wait_for_list(&terminal, &["x other", "x elsewhere", "x here"]);
        terminal.type_keys("\x1b");
        terminal.wait_for_rows(&["ready> x"]);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "x");
    }
}

#[test]
fn deleting_takes_all_equal_lines_in_the_scope_and_additions_appear() {
    for mode in BOTH_MODES {
        let sandbox = Sandbox::new();
        sandbox.add("default", &["oops", "oops again", "oops", "keep"]);
        sandbox.add("other", &["oops"]);
        let terminal = sandbox.readline(mode);
        terminal.type_keys(format!("{OPEN}{DOWN}{DELETE}"));
        terminal.wait_for("Del again");
        assert_eq!(sandbox.history("default").len(), 4);
        terminal.type_keys(DELETE);
        terminal.wait_for("deleted 2 entries");
        wait_for_list(&terminal, &["keep", "oops again"]);
        assert_eq!(sandbox.history("default"), ["oops again", "keep"]);
        assert_eq!(sandbox.history("other"), ["oops"]);
        sandbox.add("default", &["new"]);
        wait_for_list(&terminal, &["new", "keep", "oops again"]);
    }
}

#[test]
fn keys_typed_after_the_choice_stay_for_the_next_program() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["make test", "man ls"]);
    for mode in BOTH_MODES {
        let script = format!(r#"edclient history pick {}; read -r next; echo "$next""#, mode.join(" "));
        let mut terminal = Terminal::at_prompt(sandbox.command("bash").args(["-c", &script]), "search: ");
        terminal.type_keys("mak\rmore\r");
        assert_eq!(terminal.finish().stdout, "make test\nmore\n");
    }
}

#[test]
fn paging_goes_past_what_was_first_fetched() {
    let sandbox = Sandbox::new();
    sandbox.script("seq -f 'line %g' 200 >lines; edclient history import --format plain lines").success();
    for mode in BOTH_MODES {
        let mut terminal = Terminal::at_prompt(sandbox.edclient(&["history", "pick"]).args(mode), "search: ");
        terminal.type_keys(format!("{}{DOWN}\r", PAGE_DOWN.repeat(12)));
        assert_eq!(terminal.line(), "line 79");
    }
}

#[test]
fn by_itself_it_leaves_the_screen_and_the_cursor_as_it_found_them() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["one", "two"]);
    for mode in BOTH_MODES {
        for (key, status, chosen) in [("\r", 0, "one\n"), ("\x1b", 1, ""), ("\x03", 130, "")] {
            let script = format!(r"printf 'earlier\n$ typed\b\b' >&2; exec edclient history pick {} n", mode.join(" "));
            let window = Window { rows: 8, ..Window::default() };
            let mut terminal = Terminal::spawn_in(sandbox.command("bash").args(["-c", &script]), window);
            wait_for_list(&terminal, &["one"]);
            terminal.type_keys(key);
            let output = terminal.finish();
            assert_eq!((output.status, output.stdout.as_str()), (status, chosen));
            assert_eq!(terminal.rows(), ["earlier", "$ typed"]);
            assert_eq!(terminal.cursor(), (1, 5));
            assert!(terminal.is_restored());
        }
    }
}

#[test]
fn a_run_that_comes_after_the_question_is_not_deleted() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["oops", "oops"]);
    let terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("{OPEN}{DELETE}"));
    terminal.wait_for("Del again deletes 2 entries");
    sandbox.add("default", &["oops"]);
    terminal.type_keys(DELETE);
    terminal.wait_for("deleted 2 entries");
    assert_eq!(sandbox.history("default"), ["oops"]);
}

#[test]
fn the_scopes_know_the_repository_and_the_host_and_the_first_is_a_setting() {
    let sandbox = Sandbox::new();
    sandbox.write("repo/.git", "gitdir: elsewhere");
    sandbox.write("repo/src/file", "");
    let entries = [
        ("top", "repo", None, 0),
        ("linked", "link/src", None, 0),
        ("failed", "repo/src", None, 1),
        ("beside", "repo2", None, 0),
        ("remote", "repo", Some("far-away"), 0),
    ];
    let entries = entries.map(|(text, folder, host, exit)| {
        serde_json::json!({"text": text, "cwd": sandbox.home().join(folder), "host": host, "exit": exit}).to_string()
    });
    sandbox.write("entries", entries.join("\n"));
    sandbox.write(".config/editd/config.toml", "[picker]\nscope = 'directory'");
    let script = "edclient history import entries; ln -s repo link; cd link/src; edclient history pick";
    let terminal = Terminal::at_prompt(sandbox.command("bash").args(["-c", script]), "search: ");
    wait_for_list(&terminal, &["failed", "linked"]);
    terminal.type_keys("\t");
    wait_for_list(&terminal, &["remote", "failed", "linked", "top"]);
    terminal.type_keys("\t\x14");
    wait_for_list(&terminal, &["beside", "linked", "top"]);
    terminal.wait_for("[this host ✓]");
}

#[test]
fn the_inspector_shows_the_runs_and_their_neighbours() {
    let sandbox = Sandbox::new();
    let script =
        "add() { edclient history add --cwd /srv \"$@\"; }; add --exit 2 make; add vim; add --duration 2s make; add ls";
    sandbox.script(script).success();
    let terminal = sandbox.readline(&[]);
    terminal.type_keys(format!("{OPEN}maek\x0f"));
    for row in
        ["ran     2 times", "failed  once (50%)", "took    2.0s", "in      /srv (2)", "          vim", "after   ls"]
    {
        terminal.wait_for(row);
    }
    assert_eq!(terminal.finish_with("\r\r"), "make");
}

#[test]
fn enter_keeps_a_query_that_matches_nothing_and_runs_a_choice_if_set_to() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["make test"]);
    sandbox.write(".config/editd/config.toml", "[picker]\nenter = 'run'");
    for (mode, query) in BOTH_MODES.into_iter().zip(["xxx", "yyy"]) {
        assert_eq!(sandbox.readline(mode).finish_with(&format!("{OPEN}mak\r")), "make test");
        assert_eq!(sandbox.readline(mode).finish_with(&format!("{OPEN}{query}\r!\r")), format!("{query}!"));
    }
    let mut terminal = Terminal::at_prompt(&mut sandbox.edclient(&["history", "pick"]), "search: ");
    terminal.type_keys("zzz\r");
    let output = terminal.finish();
    assert_eq!((output.status, output.stdout.as_str()), (1, "zzz\n"));
}

#[test]
fn a_prompt_suggests_what_ran_in_its_directory() {
    let sandbox = Sandbox::new();
    for words in ["make here", "--cwd / make elsewhere", "--exit 127 makee"] {
        sandbox.script(&format!("edclient history add {words}")).success();
    }
    let terminal = sandbox.readline(&["-H", "default"]);
    terminal.type_keys("ma");
    terminal.wait_for_rows(&["ready> make here"]);
}
