//! What `edclient readline` draws: text, prompts and kinds of terminal.

use editd_tests::{BOTH_MODES, PROMPT, Sandbox, Terminal, Window};

/// Runs a bash script in which `ask` is `edclient readline` in the given mode.
fn script(sandbox: &Sandbox, mode: &[&str], columns: u16, script: &str) -> Terminal {
    let script = format!("ask() {{ edclient readline --no-history {} \"$@\"; }}; {script}", mode.join(" "));
    Terminal::spawn_in(sandbox.command("bash").args(["-c", &script]), Window { columns, ..Window::default() })
}

#[track_caller]
fn wait_for_cursor(terminal: &Terminal, row: u16, column: u16) {
    terminal
        .wait_until(&format!("the cursor is at {row}, {column}"), |screen| screen.cursor_position() == (row, column));
}

fn written(terminal: &Terminal) -> String {
    String::from_utf8_lossy(&terminal.bytes()).into_owned()
}

#[test]
fn the_cursor_and_backspace_go_by_grapheme() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(mode);
        terminal.type_keys("ae\u{301}日");
        terminal.wait_for_rows(&["ready> ae\u{301}日"]);
        wait_for_cursor(&terminal, 0, 7 + 4);
        terminal.type_keys("\x7f\x7f\r");
        assert_eq!(terminal.line(), "a");
        assert_eq!(terminal.rows(), ["ready> a"]);
    }
}

#[test]
fn wide_characters_wrap_whole() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let terminal = script(&sandbox, mode, 20, "ask -p '>> '");
        terminal.wait_for_prompt(">> ");
        terminal.type_keys("一二三四五六七八九十壱弐参四伍");
        terminal.wait_for_rows(&[">> 一二三四五六七八", "九十壱弐参四伍"]);
        wait_for_cursor(&terminal, 1, 14);
    }
}

#[test]
fn an_emoji_is_one_grapheme_and_a_setting_chooses_its_width() {
    let emoji = [("❤\u{fe0f}", 1), ("👍🏽", 4), ("🇩🇪", 2), ("👨\u{200d}👩\u{200d}👧", 6)];
    for (widths, mode) in ["grapheme", "character"].into_iter().flat_map(|widths| BOTH_MODES.map(|mode| (widths, mode)))
    {
        let sandbox = Sandbox::new();
        sandbox.write(".config/editd/config.toml", format!("[editor]\nwidths = \"{widths}\"\n"));
        for (text, summed) in emoji {
            // The emulator has its own idea of widths, so the test reads how far the editor steps back.
            let mut terminal = sandbox.readline(&[mode, &["--no-history"]].concat());
            terminal.type_keys(format!("a{text}z\x02"));
            terminal.wait_until("the emoji is drawn", |_| written(&terminal).ends_with("z\x08"));
            terminal.type_keys("\x02");
            let width = if widths == "grapheme" { 2 } else { summed };
            let step = if width > 4 { format!("\x1b[{width}D") } else { "\x08".repeat(width) };
            terminal
                .wait_until("the cursor has stepped back", |_| written(&terminal).ends_with(&format!("z\x08{step}")));
            terminal.type_keys("\x04\r");
            assert_eq!(terminal.line(), "az");
        }
    }
}

#[test]
fn the_c_locale_and_a_missing_one_are_utf8() {
    let sandbox = Sandbox::new();
    for (locale, mode) in ["C", "xx_XX.UTF-8", "xx_XX"].into_iter().flat_map(|name| BOTH_MODES.map(|mode| (name, mode)))
    {
        let mut terminal =
            Terminal::at_prompt(sandbox.edclient(&["readline", "-p", PROMPT]).args(mode).env("LC_ALL", locale), PROMPT);
        terminal.type_keys("é日\r");
        assert_eq!(terminal.line(), "é日");
        assert_eq!(terminal.rows(), ["ready> é日"]);
    }
}

#[test]
fn a_legacy_locale_is_converted_both_ways() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let mut terminal = script(&sandbox, mode, 80, "LC_ALL=de_DE.ISO-8859-1 ask -p '> ' | od -An -tx1");
        terminal.wait_for_prompt("> ");
        terminal.type_keys(b"\xe9x\r");
        assert_eq!(terminal.line().trim(), "e9 78 0a");
        assert!(terminal.bytes().windows(2).any(|pair| pair == b"\xe9x"));
    }
}

#[test]
fn input_starts_right_after_the_prompt() {
    let sandbox = Sandbox::new();
    let prompts: [(&str, &[&str]); 5] = [
        (r"\e[1;32mgo\e[0m> ", &["go> abc"]),
        (r"\001\e[1m\002go\001\e[0m\002> ", &["go> abc"]),
        (r"\e]0;title\ago> ", &["go> abc"]),
        (r"\e]8;;file:///\e\\go\e]8;;\e\\> ", &["go> abc"]),
        (r"first row\ngo> ", &["first row", "go> abc"]),
    ];
    for ((prompt, rows), mode) in prompts.into_iter().flat_map(|case| BOTH_MODES.map(|mode| (case, mode))) {
        let terminal = script(&sandbox, mode, 10, &format!("ask -p $'{prompt}'"));
        terminal.wait_for_prompt("go> ");
        terminal.type_keys("bcdefghij");
        terminal.wait_for_row("hij");
        terminal.type_keys("\x01a\x06\x06\x0b\x01");
        terminal.wait_for_rows(rows);
        wait_for_cursor(&terminal, rows.len() as u16 - 1, 4);
    }
}

#[test]
fn the_right_prompt_gives_way_to_the_text() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let terminal = script(&sandbox, mode, 16, "ask -p '> ' --rprompt 12:00");
        terminal.wait_for_prompt("> ");
        terminal.wait_for_rows(&[">         12:00"]);
        terminal.type_keys("abcdefgh");
        terminal.wait_for_rows(&["> abcdefgh"]);
        terminal.type_keys("\x7f\x7f\x7f");
        terminal.wait_for_rows(&["> abcde   12:00"]);
    }
}

#[test]
fn output_with_no_newline_survives_killing_the_line() {
    let sandbox = Sandbox::new();
    for mode in BOTH_MODES {
        let terminal = script(&sandbox, mode, 80, "printf abc >&2; ask -p '> '");
        terminal.wait_for_prompt("> ");
        terminal.type_keys("typed");
        terminal.wait_for("typed");
        terminal.type_keys("\x15");
        terminal.wait_for_rows(&["abc", ">"]);
        assert!(!written(&terminal).contains("\x1b[6n"));
    }
}

#[test]
fn a_line_taller_than_the_window_scrolls_inside_it() {
    let sandbox = Sandbox::new();
    let text = format!("first {} last", "lorem ipsum ".repeat(20_000));
    for mode in BOTH_MODES {
        let mut terminal = sandbox.readline(&[mode, &["--no-history"]].concat());
        terminal.type_keys(format!("\x1b[200~{text}\x1b[201~"));
        terminal.wait_for(" last");
        terminal.type_keys("\x01");
        terminal.wait_for_row(PROMPT);
        assert!(terminal.rows()[0].starts_with("ready> first lorem") && terminal.rows().len() == 24);
        let before = terminal.bytes().len();
        terminal.type_keys("#");
        terminal.wait_for_row("ready> #");
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), format!("#{text}"));
        assert!(terminal.bytes().len() - before < 8000);
    }
}

#[test]
fn every_kind_of_terminal_can_edit_a_wrapped_line() {
    let sandbox = Sandbox::new();
    let names = ["xterm", "tmux-256color", "screen", "linux", "rxvt", "vt100", "no-such-terminal"];
    for (name, mode) in names.into_iter().flat_map(|name| BOTH_MODES.map(|mode| (name, mode))) {
        let mut terminal = script(&sandbox, mode, 10, &format!("TERM={name} ask -p '> '"));
        terminal.wait_for_prompt("> ");
        terminal.type_keys("bcdefghijklX");
        terminal.wait_for_row("klX");
        terminal.type_keys("\x7f\x01a");
        terminal.wait_for_rows(&["> abcdefgh", "ijkl"]);
        wait_for_cursor(&terminal, 0, 3);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "abcdefghijkl");
        assert!(!written(&terminal).contains("$<"), "{name}");
    }
}

#[test]
fn a_dumb_terminal_is_legible_with_no_escape_byte() {
    let sandbox = Sandbox::new();
    for (setting, mode) in ["TERM=dumb", "unset TERM;"].into_iter().flat_map(|name| BOTH_MODES.map(|mode| (name, mode)))
    {
        let mut terminal = script(&sandbox, mode, 80, &format!(r"{setting} ask -p $'\e[1m>\e[m ' --words 'set show'"));
        terminal.wait_for_prompt("> ");
        terminal.type_keys("s\t");
        terminal.wait_for_rows(&["> s", "set   show", "> s"]);
        terminal.type_keys("aXy\x02\x7f\x01#");
        terminal.wait_for_rows(&["> s", "set   show", "> #say"]);
        terminal.type_keys("\r");
        assert_eq!(terminal.line(), "#say");
        assert!(!terminal.bytes().contains(&0x1b));
    }
}
