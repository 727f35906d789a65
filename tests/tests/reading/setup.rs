//! `doctor`, the completions, the man page, and editing through a forwarded socket.

use std::net::Shutdown;
use std::os::unix::fs::PermissionsExt;
use std::os::unix::net::{UnixListener, UnixStream};
use std::path::PathBuf;

use editd_tests::{Output, PROMPT, Sandbox, Terminal, has_program};

#[test]
fn doctor_finds_nothing_wrong_with_a_fresh_home() {
    let sandbox = Sandbox::new();
    sandbox.write(".bashrc", "eval \"$(edclient init bash)\"\n");
    let report = Output::of(sandbox.edclient(&["doctor"]).env("SHELL", "/bin/bash"), b"").success();
    let topics: Vec<_> = report.lines().filter_map(|line| line.strip_prefix("ok")?.split_whitespace().next()).collect();
    assert_eq!(
        topics,
        ["daemon", "files", "database", "sync", "config", "editrc", "terminal", "locale", "shell"],
        "{report}"
    );
}

#[test]
fn doctor_sees_a_loaded_hook_whatever_the_login_shell() {
    let sandbox = Sandbox::new();
    let report =
        Output::of(sandbox.edclient(&["doctor"]).env("SHELL", "/bin/sh").env("EDITD_HOOK", "1"), b"").success();
    assert!(report.contains("the hook is loaded"), "{report}");
}

#[test]
fn doctor_says_what_to_change() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["one"]);
    std::fs::set_permissions(sandbox.data_dir(), PermissionsExt::from_mode(0o777)).unwrap();
    sandbox.write(".editrc", "bind -e\nbind ^A no-such-command\n");
    sandbox.write(".config/editd/config.toml", "\n[history\n");
    let mut doctor = sandbox.edclient(&["doctor"]);
    doctor.env("SHELL", "/bin/zsh").env("TERM", "no-such-terminal").env("LC_ALL", "xx_XX.UTF-8");
    let Output { status, stdout, .. } = Output::of(&mut doctor, b"");
    assert_eq!((status, stdout.matches("PROBLEM").count()), (3, 3), "{stdout}");
    for advice in
        ["chmod 700", ".editrc:2", "config.toml:2", "no entry for TERM", "xx_XX.UTF-8 is not installed", "init zsh"]
    {
        assert!(stdout.contains(advice), "{advice} is not in\n{stdout}");
    }
}

#[test]
fn doctor_only_advises_on_a_folder_that_others_can_list_but_reports_a_recovery() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["one"]);
    std::fs::set_permissions(sandbox.data_dir(), PermissionsExt::from_mode(0o755)).unwrap();
    assert!(sandbox.run(&["doctor"]).success().contains("chmod 700"));
    sandbox.run(&["daemon", "stop"]).success();
    std::fs::write(sandbox.data_dir().join("history.db"), [b'x'; 8192]).unwrap();
    for _ in 0..2 {
        let Output { status, stdout, .. } = sandbox.run(&["doctor"]);
        assert!(status == 3 && stdout.contains("history.db.damaged-"), "{stdout}");
    }
}

#[test]
fn completions_work_in_bash_and_fish_and_parse_in_zsh() {
    let sandbox = Sandbox::new();
    let bash = r#"eval "$(edclient completions bash)"; COMP_WORDS=(edclient history search --fuz); COMP_CWORD=3
                  _edclient edclient --fuz search; echo "${COMPREPLY[@]}""#;
    assert_eq!(sandbox.script(bash).success(), "--fuzzy\n");
    if has_program("fish") {
        let offered =
            sandbox.script("fish -c 'edclient completions fish | source; complete -C \"edclient readline --sec\"'");
        assert!(offered.success().starts_with("--secret"));
    }
    if has_program("zsh") {
        assert!(
            sandbox.script("edclient completions zsh | tee script && zsh -n script").success().contains("--rprompt")
        );
    }
}

#[test]
fn the_man_page_describes_every_command() {
    let sandbox = Sandbox::new();
    if has_program("man") {
        let Output { stdout, stderr, .. } = sandbox.script("edclient man >page && MANWIDTH=200 man --warnings -l page");
        assert_eq!(stderr, "");
        for text in
            ["edclient readline", "--complete-cmd", "edclient history import", "edclient daemon status", "EDITD_SOCKET"]
        {
            assert!(stdout.contains(text), "{text} is not in\n{stdout}");
        }
    }
}

/// Carries bytes and no descriptors, as `ssh -R` does.
fn forward(from: PathBuf, to: PathBuf) {
    let listener = UnixListener::bind(from).unwrap();
    let copy = |mut source: UnixStream, mut sink: UnixStream| {
        std::thread::spawn(move || {
            let mut block = [0; 4096];
            while let Ok(count @ 1..) = std::io::Read::read(&mut source, &mut block) {
                let _ = std::io::Write::write_all(&mut sink, &block[..count]);
            }
            sink.shutdown(Shutdown::Both)
        })
    };
    std::thread::spawn(move || {
        for remote in listener.incoming().flatten() {
            let home = UnixStream::connect(&to).unwrap();
            copy(remote.try_clone().unwrap(), home.try_clone().unwrap());
            copy(home, remote);
        }
    });
}

#[test]
fn a_remote_client_edits_with_the_home_daemon_and_its_history() {
    let (home, remote) = (Sandbox::new(), Sandbox::new());
    home.add("default", &["typed at home"]);
    forward(remote.socket(), home.socket());
    let mut terminal = Terminal::at_prompt(&mut remote.edclient(&["readline", "-p", PROMPT]), PROMPT);
    terminal.type_keys("\x1b[A, and away\r");
    assert_eq!((terminal.line().as_str(), terminal.is_restored()), ("typed at home, and away", true));
    assert_eq!(home.history("default"), ["typed at home", "typed at home, and away"]);
    assert_eq!(remote.history("default").len(), 2);
    assert!(!remote.data_dir().exists());
}
