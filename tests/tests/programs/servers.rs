//! Database servers that listen only on a socket in a folder of their own.

use std::fs;
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use editd_tests::{Output, Sandbox, has, has_program, wait_until};

/// PostgreSQL refuses to run as root.
const NOBODY: u32 = 65534;

/// Dropping the sandbox ends the server.
pub fn postgresql() -> Option<Sandbox> {
    let versions = fs::read_dir("/usr/lib/postgresql").into_iter().flatten().flatten();
    let programs = versions.map(|version| version.path().join("bin")).find(|folder| folder.join("initdb").exists());
    let programs: PathBuf = has("a PostgreSQL server", programs.is_some()).then_some(programs)??;
    let sandbox = Sandbox::new();
    let is_root = nix::unistd::geteuid().is_root();
    if is_root {
        std::os::unix::fs::chown(sandbox.home(), Some(NOBODY), Some(NOBODY)).unwrap();
    }
    let command = |name: &str| {
        let mut command = sandbox.command(programs.join(name));
        if is_root {
            command.uid(NOBODY).gid(NOBODY);
        }
        command
    };
    Output::of(command("initdb").args(["-D", "cluster", "-U", "postgres", "-A", "trust", "--no-sync"]), b"").success();
    let options = format!("-h '' -k {} -F", sandbox.home().display());
    Output::of(command("pg_ctl").args(["-D", "cluster", "-l", "log", "-o", &options, "start"]), b"").success();
    Some(sandbox)
}

pub fn mariadb() -> Option<Sandbox> {
    let server = "/usr/sbin/mariadbd";
    (has("a MariaDB server", fs::exists(server).unwrap()) && has_program("mariadb")).then_some(())?;
    let sandbox = Sandbox::new();
    let (home, socket) = (sandbox.home().display(), sandbox.home().join("db.socket"));
    let mut command = sandbox.command("setsid");
    command.args(["-f", server, "--no-defaults", "--skip-networking", "--skip-grant-tables", "--skip-innodb"]);
    command.args([
        "--default-storage-engine=MyISAM",
        &format!("--datadir={home}"),
        &format!("--socket={home}/db.socket"),
    ]);
    command.args(nix::unistd::geteuid().is_root().then_some("--user=root"));
    Command::status(command.stdout(Stdio::null()).stderr(Stdio::null())).unwrap();
    wait_until("the server listens", || std::os::unix::net::UnixStream::connect(&socket).is_ok());
    Some(sandbox)
}
