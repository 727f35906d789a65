//! The short clients in sdk/examples, through the scenarios that the SDKs go through.

use std::process::Command;

use editd_tests::{PROMPT, SHELL_PROMPT, Sandbox, Terminal, Window, has_program, repository, wait_until};
use nix::sys::signal::{Signal, killpg};

const CLIENTS: [(&str, &str); 3] = [("ruby", "repl.rb"), ("perl", "repl.pl"), ("lua5.4", "repl.lua")];

/// Gives each client's command line.
fn with_each(test: impl Fn(&Sandbox, &str)) {
    for (interpreter, file) in CLIENTS.into_iter().filter(|(interpreter, _)| has_program(interpreter)) {
        println!("with {file}");
        let sandbox = Sandbox::new();
        std::fs::copy(repository().join("sdk/examples").join(file), sandbox.home().join(file)).unwrap();
        test(&sandbox, &format!("{interpreter} {file}"));
    }
}

fn command(sandbox: &Sandbox, client: &str) -> Command {
    let mut command = sandbox.command("sh");
    command.args(["-c", &format!("exec {client}")]);
    command
}

fn start(command: &mut Command) -> Terminal {
    let terminal = Terminal::spawn_in(command, Window::showing_stdout());
    terminal.wait_for_prompt(PROMPT);
    terminal
}

#[track_caller]
fn enter(terminal: &Terminal, keys: &str, words: &str) {
    terminal.type_keys(keys);
    terminal.wait_for(words);
    terminal.wait_for_prompt(PROMPT);
}

#[test]
fn callbacks_words_history_and_editrc() {
    with_each(|sandbox, client| {
        sandbox.add("demo", &["wörld"]);
        sandbox.write(".editrc", "bind -s ^T macro\n");
        let mut terminal = start(&mut command(sandbox, client));
        enter(&terminal, "\x1b[A 'a b'\r", "[wörld][a b]");
        enter(&terminal, "up\tx,\ry\r", "[update][x,][y]");
        enter(&terminal, "dropped\x03", "dropped");
        enter(&terminal, "\x14\x0f\r", "[MACRO]");
        terminal.type_keys("\x04");
        assert_eq!(terminal.finish().status, 0);
        assert!(terminal.is_restored());
        assert_eq!(sandbox.history("demo"), ["wörld", "wörld 'a b'", "update x,\ny", "MACRO"]);
    });
}

#[test]
fn a_resize_and_a_new_daemon() {
    with_each(|sandbox, client| {
        let terminal = start(&mut command(sandbox, client));
        terminal.type_keys("0123456789abcdefghij");
        terminal.wait_for_row("j");
        terminal.resize(24, 20);
        terminal.wait_for_rows(&["ready> 0123456789abc", "defghij"]);
        sandbox.run(&["daemon", "restart"]).success();
        enter(&terminal, "\x0f\r", "[0123456789ABCDEFGHI");
    });
}

#[test]
fn the_users_editor_has_a_private_file_and_its_own_ctrl_c() {
    with_each(|sandbox, client| {
        sandbox.write("editor", "trap 'echo \"edited $1\" >\"$1\"; exit 0' INT; echo waiting; read line");
        let terminal = start(command(sandbox, client).env("EDITOR", "exec sh editor"));
        terminal.type_keys("\x18\x05");
        terminal.wait_for("waiting");
        terminal.type_keys("\x03");
        terminal.wait_for_prompt("line.txt");
        enter(&terminal, "\r", "[edited]");
        let path = std::path::PathBuf::from(&sandbox.history("demo")[0]["edited ".len()..]);
        assert!(path.starts_with(sandbox.data_dir()) && !path.parent().unwrap().exists(), "{path:?}");
    });
}

#[test]
fn the_job_is_stopped_and_continued() {
    let stops: [&dyn Fn(&Terminal); 4] = [
        &|terminal| terminal.type_keys("\x1a"),
        &|terminal| killpg(terminal.foreground(), Signal::SIGTSTP).unwrap(),
        &|terminal| killpg(terminal.foreground(), Signal::SIGSTOP).unwrap(),
        &|terminal| {
            terminal.type_keys("\x18\x05");
            terminal.wait_for("stopping");
        },
    ];
    with_each(|sandbox, client| {
        sandbox.write("editor", "echo stopping; kill -TSTP 0");
        let terminal = sandbox.shell("bash");
        terminal.type_keys(format!("EDITOR='sh editor' {client}\r"));
        terminal.wait_for_prompt(PROMPT);
        for (number, stop) in stops.iter().enumerate() {
            terminal.type_keys(format!("{number}a"));
            terminal.wait_for_row(&format!("ready> {number}a"));
            stop(&terminal);
            terminal.wait_for_prompt(SHELL_PROMPT);
            terminal.type_keys(format!("echo $(({number} + 10))th; fg\r"));
            terminal.wait_for(&format!("1{number}th"));
            terminal.wait_for_prompt(&format!("ready> {number}a"));
            enter(&terminal, "b\r", &format!("[{number}ab]"));
        }
    });
}

#[test]
fn a_killed_program_leaves_a_clean_terminal_and_no_process() {
    with_each(|sandbox, client| {
        let terminal = start(sandbox.command("sh").args(["-c", &format!("{client} & echo $! >pid; exec sleep 60")]));
        let pid = || std::fs::read_to_string(sandbox.home().join("pid")).ok()?.trim().parse().ok();
        wait_until("the pid is known", || pid().is_some());
        nix::sys::signal::kill(nix::unistd::Pid::from_raw(pid().unwrap()), Signal::SIGKILL).unwrap();
        wait_until("the terminal is restored", || terminal.is_restored());
        wait_until("only the daemon and `sleep` are left", || sandbox.processes().len() == 2);
    });
}

#[test]
fn the_manuals_first_example_reads_a_line() {
    if has_program("ruby") {
        let manual = std::fs::read_to_string(repository().join("docs/protocol.md")).unwrap();
        let example = manual.split("```").nth(1).unwrap().strip_prefix("ruby").unwrap();
        let sandbox = Sandbox::new();
        assert_eq!(Terminal::at_prompt(sandbox.command("ruby").args(["-e", example]), "> ").finish_with("é\r"), "é");
    }
}
