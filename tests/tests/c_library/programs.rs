//! Programs that were built for libedit, as the system ships them.

use std::path::Path;
use std::process::Command;

use editd_tests::{Terminal, Window, has_program};

use crate::Installed;

const SFTP: &str = "sftp> ";
const SERVERS: [&str; 3] =
    ["/usr/lib/openssh/sftp-server", "/usr/libexec/openssh/sftp-server", "/usr/lib/ssh/sftp-server"];

fn start(command: &mut Command, prompt: &str) -> Terminal {
    let terminal = Terminal::spawn_in(command, Window::showing_stdout());
    terminal.wait_for_prompt(prompt);
    terminal
}

/// `None` when the test is to be skipped.
fn sftp(installed: &Installed) -> Option<Command> {
    let server = SERVERS.into_iter().find(|server| Path::new(server).exists()).unwrap_or(SERVERS[0]);
    let mut command = installed.command("sftp");
    command.args(["-q", "-D", server]);
    (has_program("sftp") && has_program(server)).then_some(command)
}

/// Types a line, and waits for the prompt below what it prints.
#[track_caller]
fn enter(terminal: &Terminal, keys: &str, output: &str, prompt: &str) {
    terminal.type_keys(keys);
    terminal.wait_for(output);
    terminal.wait_for_prompt(prompt);
}

#[test]
fn sftp_edits_and_completes() {
    let installed = Installed::new();
    let Some(mut sftp) = sftp(&installed) else { return };
    for name in ["report one.txt", "twin-a", "twin-b"] {
        installed.sandbox.write(name, "");
    }
    let mut terminal = start(&mut sftp, SFTP);
    terminal.type_keys("s rep\x01l\x05\t");
    terminal.wait_for_rows(&["sftp> ls report\\ one.txt"]);
    terminal.type_keys("\x15ls tw\t");
    terminal.wait_for_rows(&["sftp> ls tw", "twin-a  twin-b", "sftp> ls twin-"]);
    enter(&terminal, "b\r", "sftp> ls twin-b\ntwin-b", SFTP);
    enter(&terminal, "given up\x03", "^C", SFTP);
    terminal.type_keys("\x04");
    assert_eq!(terminal.finish().status, 0);
    assert!(terminal.is_restored());
    assert_eq!(installed.sandbox.history("sftp"), ["ls twin-b"]);
}

#[test]
fn a_wrapped_line_is_drawn_over_itself() {
    let installed = Installed::new();
    let Some(mut sftp) = sftp(&installed) else { return };
    installed.sandbox.write("single", "");
    let terminal = start(&mut sftp, SFTP);
    let first = format!("sftp> put {}", "./".repeat(35));
    terminal.type_keys(format!("{}./si\t!", &first[SFTP.len()..]));
    terminal.wait_for_rows(&[&first, "./single !"]);
}

#[test]
fn sftp_recalls_a_line_from_another_sftp() {
    let installed = Installed::new();
    let (Some(mut one), Some(mut other)) = (sftp(&installed), sftp(&installed)) else { return };
    let (one, other) = (start(&mut one, SFTP), start(&mut other, SFTP));
    enter(&one, "version\r", "protocol version", SFTP);
    other.type_keys("\x1b[A");
    other.wait_for_row("sftp> version");
}

#[test]
fn sharing_can_be_turned_off() {
    let installed = Installed::new();
    let Some(mut sftp) = sftp(&installed) else { return };
    installed.sandbox.add("sftp", &["from elsewhere"]);
    let terminal = start(sftp.env("EDITD_SHARED_HISTORY", "0"), SFTP);
    enter(&terminal, "version\r", "protocol version", SFTP);
    terminal.type_keys("\x1b[A\x1b[A!");
    terminal.wait_for_row("sftp> version!");
    assert_eq!(installed.sandbox.history("sftp"), ["from elsewhere"]);
}

#[test]
fn tnftp_completes_and_survives_its_jump_on_ctrl_c() {
    if !has_program("tnftp") {
        return;
    }
    let installed = Installed::new();
    let mut terminal = start(&mut installed.command("tnftp"), "ftp> ");
    enter(&terminal, "given up\x03", "^C", "ftp> ");
    enter(&terminal, "lpw\t\r", "Local directory", "ftp> ");
    terminal.type_keys("\x10");
    terminal.wait_for("ftp> lpwd");
    terminal.type_keys("\x15bye\r");
    assert_eq!(terminal.finish().status, 0);
    assert!(terminal.is_restored());
    assert_eq!(installed.sandbox.history("tnftp").len(), 2);
}

#[test]
fn xfs_io_remembers_after_it_exits() {
    let program = "/usr/sbin/xfs_io";
    if !has_program(program) {
        return;
    }
    let installed = Installed::new();
    let mut first = start(&mut installed.command(program), "xfs_io> ");
    enter(&first, "help quit\r", "exit the program", "xfs_io> ");
    first.type_keys("\x04");
    first.finish();
    let second = start(&mut installed.command(program), "xfs_io> ");
    second.type_keys("\x1b[A");
    second.wait_for_row("xfs_io> help quit");
}
