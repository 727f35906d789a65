//! How the library behaves inside a program when jobs stop, windows change and daemons go.

use editd_tests::{PROMPT, SHELL_PROMPT, Terminal, Window, has_program};
use nix::sys::signal::{Signal, killpg};

use crate::{Installed, at_prompt};

#[test]
fn with_no_daemon_it_says_so_once_and_reads_plain_lines() {
    let installed = Installed::new();
    installed.sandbox.write(".editrc", "bind -e\n");
    let mut terminal = Terminal::spawn(installed.command(installed.probe()).env("PATH", "/nowhere"));
    terminal.wait_for_row(PROMPT);
    terminal.type_keys("plaix\x7fn\r");
    assert_eq!(terminal.line(), "plain");
    let screen = terminal.rows().concat();
    assert_eq!(screen.matches("editd: reading plain lines").count(), 1, "{screen}");
    assert!(screen.contains("edclient"), "{screen}");
}

#[test]
fn a_line_outlives_its_daemon() {
    let installed = Installed::new();
    installed.sandbox.write(".editrc", "bind -s ^T bound\n");
    let mut terminal = at_prompt(&mut installed.command(installed.probe()));
    terminal.type_keys("half ");
    terminal.wait_for_row("half ");
    installed.sandbox.run(&["daemon", "restart"]).success();
    terminal.type_keys("\x14\r");
    assert_eq!(terminal.line(), "half bound");
    assert!(terminal.is_restored());
}

#[test]
fn a_program_that_is_ended_leaves_the_terminal_restored() {
    let installed = Installed::new();
    let probe = installed.probe();
    for (keys, signal) in [("\x03", Signal::SIGINT), ("", Signal::SIGTERM)] {
        let mut terminal = at_prompt(&mut installed.command(&probe));
        if keys.is_empty() {
            terminal.signal(signal)
        } else {
            terminal.type_keys(keys)
        }
        assert_eq!(terminal.finish().status, 128 + signal as i32);
        assert!(terminal.is_restored(), "{signal}");
    }
}

#[test]
fn a_stopped_job_gives_up_the_terminal_and_carries_on() {
    let installed = Installed::new();
    installed.probe();
    for shell in ["bash", "dash"].into_iter().filter(|shell| has_program(shell)) {
        for signal in [None, Some(Signal::SIGTSTP)] {
            let terminal = installed.sandbox.shell(shell);
            terminal.type_keys("LD_LIBRARY_PATH=.local/lib/editd ./probe\r");
            terminal.wait_for_prompt(PROMPT);
            terminal.type_keys("ab");
            terminal.wait_for_row("ready> ab");
            signal.map_or_else(|| terminal.type_keys("\x1a"), |signal| killpg(terminal.foreground(), signal).unwrap());
            terminal.wait_for_row(SHELL_PROMPT);
            terminal.type_keys("bg; echo $((6 * 7))x\r");
            terminal.wait_for("42x");
            // In the background it stops again, as any reader does.
            terminal.type_keys("wait %1; echo $((7 * 7))x; fg\r");
            terminal.wait_for("49x");
            terminal.wait_for_prompt("ready> ab");
            terminal.type_keys("c\r");
            terminal.wait_for("ready> abc\nabc\n");
        }
    }
}

#[test]
fn a_resize_redraws_with_no_key() {
    let installed = Installed::new();
    let terminal =
        Terminal::spawn_in(&mut installed.command(installed.probe()), Window { columns: 20, ..Window::default() });
    terminal.wait_for_prompt(PROMPT);
    terminal.type_keys("0123456789abcdefghij");
    terminal.wait_for_rows(&["ready> 0123456789abc", "defghij"]);
    terminal.resize(24, 40);
    terminal.wait_for_row("ready> 0123456789abcdefghij");
}

#[test]
fn a_mistake_in_editrc_is_named_and_the_rest_applies() {
    let installed = Installed::new();
    installed.sandbox.write(".editrc", "\u{feff}nonsense\r\nprobe:bind -s ^T bound\r\n");
    let mut terminal = at_prompt(&mut installed.command(installed.probe()));
    terminal.type_keys("\x14\r");
    assert_eq!(terminal.line(), "bound");
    assert!(terminal.rows().concat().contains(".editrc:1: unknown command"));
}

#[test]
fn a_search_finds_text_of_any_script() {
    let installed = Installed::new();
    let (probe, list) = (installed.probe(), installed.sandbox.write("list", "echo こんにちは\necho Привет\nls\n"));
    for (query, expected) in [("こんにちは", "echo こんにちは"), ("ивет", "echo Привет")] {
        let terminal = at_prompt(installed.command(&probe).env("PEER_HISTORY", &list));
        assert_eq!(terminal.finish_with(&format!("\x12{query}\r")), expected);
    }
}

#[test]
fn a_program_that_asks_for_libedit_so_0_gets_ours() {
    let installed = Installed::new();
    // Such a library at build time, as on Arch and Fedora.
    let build = "mkdir other && echo 'void history_init(void) {}' | cc -shared -xc - -Wl,-soname,libedit.so.0 -o other/libedit.so
        echo 'void *history_init(void); int main(void) { return !history_init(); }' | cc -xc - -Lother -ledit";
    let run = "export LD_LIBRARY_PATH=.local/lib/editd && ./a.out && ldd a.out";
    assert!(installed.sandbox.script(&format!("{build} && {run}")).success().contains(".local/lib/editd/libedit.so.0"));
}
