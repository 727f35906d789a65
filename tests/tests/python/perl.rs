//! The Perl client, which knows only what docs/protocol.md says.

use editd_tests::{PROMPT, SHELL_PROMPT, Sandbox, Terminal, has_program, repository};
use nix::sys::signal::Signal;

fn start(sandbox: &Sandbox) -> Terminal {
    let client = repository().join("sdk/perl/readline.pl");
    Terminal::at_prompt(sandbox.command("perl").arg(client).args([PROMPT, "demo"]), PROMPT)
}

#[test]
fn a_line_is_recalled_edited_and_recorded() {
    if has_program("perl") {
        let sandbox = Sandbox::new();
        sandbox.add("demo", &["wörld"]);
        let terminal = start(&sandbox);
        terminal.type_keys("\x1b[A\x01hello ");
        terminal.wait_for_rows(&["ready> hello wörld"]);
        terminal.resize(24, 10);
        terminal.wait_for_rows(&["ready> hel", "lo wörld"]);
        assert_eq!(terminal.finish_with("\r"), "hello wörld");
        assert_eq!(sandbox.history("demo"), ["wörld", "hello wörld"]);
    }
}

#[test]
fn every_ending_restores_the_terminal() {
    if has_program("perl") {
        let sandbox = Sandbox::new();
        let endings: [&dyn Fn(&Terminal); 4] = [
            &|terminal| terminal.type_keys("\x03"),
            &|terminal| terminal.type_keys("\x04"),
            &|terminal| terminal.signal(Signal::SIGTERM),
            &|_| sandbox.kill_daemon(),
        ];
        for end in endings {
            let mut terminal = start(&sandbox);
            end(&terminal);
            assert_ne!(terminal.finish().status, 0);
            assert!(terminal.is_restored());
        }
    }
}

#[test]
fn a_read_goes_on_after_ctrl_z_and_after_an_editor_is_asked_for() {
    if has_program("perl") {
        let sandbox = Sandbox::new();
        std::fs::copy(repository().join("sdk/perl/readline.pl"), sandbox.home().join("client.pl")).unwrap();
        let terminal = sandbox.shell("bash");
        terminal.type_keys("perl client.pl 'perl: ' | tr a-z A-Z\r");
        terminal.wait_for_prompt("perl: ");
        terminal.type_keys("ab\x1a");
        terminal.wait_for_prompt(SHELL_PROMPT);
        terminal.type_keys("fg\r");
        terminal.wait_for_prompt("perl: ab");
        terminal.type_keys("\x18\x05c\r");
        terminal.wait_for("ABC");
    }
}
