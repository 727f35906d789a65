//! `packaging/install.sh`, its remover and the Debian package.

use std::path::{Path, PathBuf};

use editd_tests::{Output, Sandbox, Terminal, Window, edclient, has_program, repository};

const PARTS: [&str; 10] = [
    "bin/edclient",
    "bin/editd-sync",
    "lib/editd/libedit.so.2",
    "lib/editd/libreadline.so.8",
    "lib/pkgconfig/editd-libreadline.pc",
    "include/editd/readline/readline.h",
    "share/man/man1/edclient.1",
    "share/bash-completion/completions/edclient",
    "share/fish/vendor_completions.d/edclient.fish",
    "share/systemd/user/editd.service",
];

fn build() -> PathBuf {
    edclient().with_file_name("")
}

fn install(sandbox: &Sandbox, prefix: &Path, build: &Path) -> Output {
    let mut command = sandbox.command(repository().join("packaging/install.sh"));
    Output::of(command.arg("--prefix").arg(prefix).arg("--from").arg(build), b"")
}

fn files(sandbox: &Sandbox, folder: &Path) -> Vec<String> {
    let found = Output::of(sandbox.command("find").arg(folder).args(["!", "-type", "d", "-printf", "%P\n"]), b"");
    let mut files: Vec<_> = found.success().lines().map(str::to_owned).collect();
    files.sort();
    files
}

#[test]
fn all_is_installed_works_from_there_and_is_removed() {
    let sandbox = Sandbox::new();
    let prefix = sandbox.home().join("it's a & $(prefix)");
    sandbox.write("it's a & $(prefix)/share/editd/history.db", "not the installer's");
    install(&sandbox, &prefix, &build()).success();
    for part in PARTS {
        assert!(prefix.join(part).metadata().is_ok_and(|file| file.len() > 0), "{part}");
    }

    let installed = |arguments: &[&str]| {
        let mut command = sandbox.command(prefix.join("bin/edclient"));
        command.args(arguments).env("PATH", "/usr/bin:/bin");
        command
    };
    Output::of(installed(&["sync", "setup"]).arg(sandbox.home().join("store")), b"").success();
    if has_program("bc") {
        let terminal = Terminal::spawn_in(&mut installed(&["run", "--", "bc", "-q"]), Window::showing_stdout());
        terminal.wait_for_prompt("");
        // Installing again, as an upgrade does, leaves a running program its files.
        install(&sandbox, &prefix, &build()).success();
        terminal.type_keys("6*7\r");
        terminal.wait_for("42");
        assert_eq!(sandbox.history("bc"), ["6*7"]);
    }

    Output::of(&mut sandbox.command(prefix.join("share/editd/uninstall.sh")), b"").success();
    assert_eq!(files(&sandbox, &prefix), ["share/editd/history.db"]);
}

#[test]
fn half_a_build_installs_nothing() {
    let sandbox = Sandbox::new();
    let (prefix, half) = (sandbox.home().join("prefix"), sandbox.home().join("half"));
    std::fs::create_dir(&half).unwrap();
    for name in ["edclient", "editd-sync"] {
        std::os::unix::fs::symlink(build().join(name), half.join(name)).unwrap();
    }
    let refused = install(&sandbox, &prefix, &half);
    assert!(refused.status == 2 && refused.stderr.contains("libedit.so does not exist"), "{refused:?}");
    assert_eq!(files(&sandbox, &prefix), [""; 0]);
}

#[test]
fn the_debian_package_holds_what_the_installer_installs() {
    if !has_program("dpkg-shlibdeps") {
        return;
    }
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(repository().join("packaging/deb.sh"));
    Output::of(command.arg(build()).arg("dist"), b"").success();
    let depends = sandbox.script("dpkg-deb -x dist/editd_*.deb unpacked && dpkg-deb -f dist/editd_*.deb Depends");
    assert!(depends.success().contains("libc6"));
    let packed = files(&sandbox, &sandbox.home().join("unpacked/usr"));
    for part in PARTS {
        assert!(packed.iter().any(|file| file.trim_end_matches(".gz") == part), "{part} in {packed:?}");
    }
}
