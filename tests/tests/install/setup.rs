//! `edclient setup`.

use std::fs;
use std::os::unix::fs::{PermissionsExt, symlink};

use editd_tests::{Output, Sandbox, Terminal, Window, edclient, has_program, wait_until};

fn setup(sandbox: &Sandbox, shell: &str, arguments: &[&str]) -> Output {
    Output::of(sandbox.edclient(&["setup"]).args(arguments).env("SHELL", format!("/bin/{shell}")), b"")
}

#[test]
fn it_imports_and_hooks_each_shell_once_and_can_be_undone() {
    for (shell, name, before) in [
        ("bash", ".bashrc", "PS1='mine> '\n"),
        ("zsh", ".zshrc", "PS1='mine> '\n"),
        ("fish", ".config/fish/config.fish", "function fish_prompt; echo 'mine> '; end\n"),
    ] {
        if !has_program(shell) {
            continue;
        }
        let sandbox = Sandbox::new();
        let file = sandbox.write(name, before);
        sandbox.write(".bash_history", "echo old\n");
        setup(&sandbox, shell, &["--yes"]).success();
        let after = fs::read(&file).unwrap();
        assert!(setup(&sandbox, shell, &["--yes"]).success().contains("Line 2 of"));
        assert_eq!((fs::read(&file).unwrap(), sandbox.history("shell")), (after, vec!["echo old".into()]));

        // The line works before edclient is on PATH.
        let mut command = sandbox.command(shell);
        let terminal = Terminal::spawn_in(command.arg("-i").env("PATH", "/usr/bin:/bin"), Window::showing_stdout());
        terminal.wait_for("mine>");
        terminal.type_keys("echo new\r");
        wait_until("the command is recorded", || sandbox.history("shell") == ["echo old", "echo new"]);

        setup(&sandbox, shell, &["--undo", "--yes"]).success();
        assert_eq!(fs::read_to_string(&file).unwrap(), before);
    }
}

#[test]
fn nothing_changes_without_a_yes() {
    let sandbox = Sandbox::new();
    let file = sandbox.write(".bashrc", "true\n");
    sandbox.write(".bash_history", "echo old\n");
    let shown = setup(&sandbox, "bash", &["--dry-run"]).success();
    assert!(shown.contains(".bash_history") && shown.contains("init bash"), "{shown}");
    assert_eq!(setup(&sandbox, "bash", &[]).status, 2);
    Output::of(&mut sandbox.edclient(&["setup", "--shell", "bash"]), b"n\n").success();
    assert_eq!((fs::read(file).unwrap(), sandbox.history("shell").len()), (b"true\n".into(), 0));
    assert!(setup(&sandbox, "tcsh", &["--yes"]).stderr.contains("--shell"));
}

#[test]
fn a_linked_file_keeps_its_link_its_mode_and_its_bytes() {
    let sandbox = Sandbox::new();
    let real = sandbox.write("dotfiles/bashrc", b"# caf\xe9\r\n# edclient init bash\ntrue");
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&real, sandbox.home().join(".bashrc")).unwrap();
    assert!(setup(&sandbox, "bash", &["--yes", "--no-import"]).success().contains("Added"));
    setup(&sandbox, "bash", &["--undo", "--yes"]).success();
    assert!(sandbox.home().join(".bashrc").is_symlink());
    assert_eq!(fs::read(&real).unwrap(), b"# caf\xe9\r\n# edclient init bash\ntrue\n");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_users_own_line_is_neither_repeated_nor_removed() {
    let (sandbox, own) = (Sandbox::new(), "eval \"$(edclient init bash --programs psql)\"\n");
    let file = sandbox.write(".bashrc", own);
    for arguments in [["--yes", "--no-import"], ["--yes", "--undo"]] {
        assert!(setup(&sandbox, "bash", &arguments).success().starts_with("Line 1 of"));
        assert_eq!(fs::read_to_string(&file).unwrap(), own);
    }
}

#[test]
fn the_line_takes_any_path_as_text_and_outlives_the_executable() {
    let sandbox = Sandbox::new();
    let copy = sandbox.write("it's $(touch made)/edclient", "");
    Output::of(sandbox.command("cp").arg("-p").args([&edclient(), &copy]), b"").success();
    Output::of(sandbox.command(&copy).args(["setup", "--shell", "bash", "--yes", "--no-import"]), b"").success();
    fs::remove_file(copy).unwrap();
    assert_eq!(sandbox.script(". ./.bashrc && test ! -e made"), Output::default());
}
