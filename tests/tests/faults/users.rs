//! Another user on the same machine, and `su` and `sudo`. These need root, to become `nobody`.

use std::fs;
use std::io::{Read, Write};
use std::os::unix::fs::{PermissionsExt, chown};
use std::os::unix::net::UnixStream;
use std::os::unix::process::CommandExt;
use std::process::Command;

use editd_protocol::Request;
use editd_protocol::handshake::Versions;
use editd_tests::{Output, PROMPT, Sandbox, Terminal, edclient, has_program};

use crate::support::*;

const NOBODY: u32 = 65534;

/// A home that belongs to `nobody`, with an `edclient` that it may run.
fn nobodys_sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.script(&format!("install -m 755 {:?} edclient && chmod 755 .", edclient())).success();
    chown(sandbox.home(), Some(NOBODY), Some(NOBODY)).unwrap();
    sandbox
}

fn as_nobody(sandbox: &Sandbox, arguments: &[&str]) -> Command {
    let mut command = sandbox.command(sandbox.home().join("edclient"));
    command.args(arguments).uid(NOBODY).gid(NOBODY);
    command
}

#[test]
fn the_daemon_says_nothing_to_another_user_even_root() {
    if !is_root() {
        return;
    }
    let sandbox = nobodys_sandbox();
    Output::of(&mut as_nobody(&sandbox, &["daemon", "start"]), b"").success();
    let daemon = sandbox.daemon_pid();
    let (mut stream, mut received) = (UnixStream::connect(sandbox.socket()).unwrap(), Vec::new());
    // Either call can fail, since the daemon closes the connection at once.
    let _ = stream.write_all(&[&Versions::OURS.to_bytes()[..], &framed(&Request::Stop)].concat());
    let _ = stream.read_to_end(&mut received);
    assert_eq!(received, b"");
    Output::of(&mut as_nobody(&sandbox, &["daemon", "status"]), b"").success();
    assert_eq!(sandbox.daemon_pid(), daemon);
}

#[test]
fn a_client_refuses_another_users_daemon() {
    if !is_root() {
        return;
    }
    let sandbox = nobodys_sandbox();
    sandbox.add("default", &["root's own"]);
    assert_mentions(&complaint(Output::of(&mut as_nobody(&sandbox, &["history", "list"]), b"")), &["EDITD_SOCKET"]);
    fs::set_permissions(sandbox.socket(), fs::Permissions::from_mode(0o666)).unwrap();
    let mut terminal = Terminal::spawn(&mut as_nobody(&sandbox, &["readline"]));
    assert_eq!(terminal.finish().status, 3);
    assert_mentions(&shown(&terminal), &["belongs to user 0", "EDITD_SOCKET"]);
}

#[test]
fn after_su_the_terminal_is_still_the_first_users() {
    if !is_root() {
        return;
    }
    let sandbox = nobodys_sandbox();
    let mut terminal = Terminal::spawn(&mut as_nobody(&sandbox, &["readline", "-p", PROMPT]));
    type_and_see(&terminal, "relayed");
    terminal.type_keys("\r");
    assert_eq!(terminal.line(), "relayed");
    assert!(terminal.is_restored());
}

/// Runs a script with editd's default paths, where `/tmp` and root's home are empty and no other process sees them.
/// `nobody COMMAND` runs a command as that user.
fn with_default_paths(script: &str) -> Option<Output> {
    const PRIVATE: &str = r#"
        set -e
        for folder in /tmp ~root; do mount -t tmpfs -o "mode=$(stat -c %a "$folder")" tmpfs "$folder"; done
        mkdir "$HOME" && mount --no-canonicalize --bind . "$HOME" && cd "$HOME"
        unset EDITD_SOCKET EDITD_DATA_DIR
        PATH=$HOME:$PATH
        nobody() { setpriv --reuid 65534 --regid 65534 --clear-groups "$@"; }
    "#;
    (can_mount() && has_program("setpriv")).then(|| {
        let sandbox = nobodys_sandbox();
        Output::of(sandbox.command("unshare").args(["--mount", "bash", "-c", &format!("{PRIVATE}{script}")]), b"")
    })
}

#[test]
fn after_su_another_users_runtime_folder_is_passed_over() {
    let script = "
        mkdir -m 777 /tmp/roots; export XDG_RUNTIME_DIR=/tmp/roots
        nobody edclient history add line; nobody edclient daemon start
        stat -c '%u %a' /tmp/editd-65534; ls -A /tmp/roots";
    let Some(output) = with_default_paths(script) else { return };
    assert_eq!(output.success(), "/tmp/editd-65534/socket\n65534 700\n");
}

#[test]
fn after_sudo_nothing_is_made_or_changed_in_the_users_home() {
    let script = r#"
        nobody mkdir -p run .local/share; export XDG_RUNTIME_DIR=$HOME/run
        listing() { find . -printf '%p %U %m %s\n' | sort; }
        as_root() {
            before=$(listing); edclient history add "$1"; edclient doctor >/dev/null || true; edclient daemon stop
            diff <(echo "$before") <(listing)
        }
        as_root first
        nobody edclient history add mine; nobody edclient daemon stop
        XDG_DATA_HOME=$HOME/.local/share as_root second
        edclient history export --format plain; nobody edclient history export --format plain
        test -f ~root/.local/share/editd/history.db"#;
    let Some(output) = with_default_paths(script) else { return };
    assert_eq!(output.success(), "first\nsecond\nmine\n");
}

#[test]
fn a_default_socket_folder_that_is_not_the_users_own_is_refused() {
    let folder = "/tmp/editd-65534";
    let setups = [
        format!("mkdir -m 777 {folder}"),
        format!("nobody mkdir -m 755 {folder}"),
        format!("nobody mkdir -m 700 elsewhere; ln -s $HOME/elsewhere {folder}"),
    ];
    for setup in setups {
        let Some(output) = with_default_paths(&format!("{setup}; nobody edclient history add line")) else { return };
        assert_mentions(&complaint(output), &[folder, "not a private folder"]);
    }
}
