use std::fs;
use std::os::unix::fs::MetadataExt;

use editd_tests::keys::UP;
use editd_tests::{Sandbox, wait_until};

use crate::{fill, hooked_bash, run_in};

#[test]
fn a_backup_is_restored_with_a_prompt_and_a_hooked_shell_open() {
    let sandbox = Sandbox::new();
    fill(&sandbox, 2000);
    let shell = hooked_bash(&sandbox);
    run_in(&shell, "umask 0; edclient history backup 'my backup'");
    assert_eq!(sandbox.home().join("my backup").metadata().unwrap().mode() & 0o777, 0o600);
    run_in(&shell, "edclient history clear --yes; edclient history add newer");
    let (mut prompt, daemon) = (sandbox.readline(&[]), sandbox.daemon_pid());
    run_in(&shell, "edclient history restore 'my backup' --yes");
    shell.wait_for("The replaced database is kept as");
    prompt.type_keys(format!("{UP}!\r"));
    assert_eq!(prompt.line(), "cmd 2000!");
    run_in(&shell, ": afterwards");
    wait_until("the shell records again", || sandbox.history("shell").iter().any(|it| it.starts_with(": afterwards")));
    assert_eq!(sandbox.daemon_pid(), daemon);
    sandbox.kill_daemon();
    assert_eq!(sandbox.history("default").len(), 2001);
}

#[test]
fn a_backup_copied_over_the_database_from_a_hooked_shell_comes_back_whole() {
    let sandbox = Sandbox::new();
    fill(&sandbox, 2000);
    sandbox.script("edclient daemon stop && cp data/history.db backup && edclient history clear --yes").success();
    let shell = hooked_bash(&sandbox);
    run_in(&shell, "edclient daemon stop");
    run_in(&shell, ": the hook starts the daemon again");
    wait_until("the line is in the log", || sandbox.history("shell").iter().any(|line| line.starts_with(": the")));
    run_in(&shell, "cp backup data/history.db");
    assert_eq!(sandbox.history("default").len(), 2000);
    sandbox.run(&["daemon", "stop"]).success();
    assert_eq!(sandbox.history("default").len(), 2000);
}

#[test]
fn a_restore_asks_first_and_reads_a_pipe() {
    let sandbox = Sandbox::new();
    sandbox.script("edclient history add old && edclient history backup b && edclient history add new").success();
    assert_eq!(sandbox.run(&["history", "restore", "b"]).status, 2);
    assert_eq!(sandbox.script("echo n | edclient history restore b").status, 1);
    assert_eq!(sandbox.history("default"), ["old", "new"]);
    sandbox.script("echo y | edclient history restore <(cat b)").success();
    assert_eq!(sandbox.history("default"), ["old"]);
}

#[test]
fn a_file_that_is_not_a_sound_backup_is_refused_before_anything_changes() {
    let sandbox = Sandbox::new();
    fill(&sandbox, 2000);
    sandbox.script("edclient history backup b && head -c 60000 b >cut && : >empty").success();
    let files = || fs::read_dir(sandbox.data_dir()).unwrap().count();
    let before = files();
    let cases =
        [("lines", "not a history database"), ("empty", "not a history"), ("cut", "damaged"), ("none", "No such")];
    for (file, cause) in cases.into_iter().chain([("data", "directory"), ("data/history.db", "in use")]) {
        let output = sandbox.run(&["history", "restore", "--yes", file]);
        assert!(output.status >= 2 && output.stderr.contains(cause), "{output:?}");
    }
    assert_eq!((sandbox.history("default").len(), files()), (2000, before));
}

#[test]
fn a_backup_never_harms_the_database_or_an_earlier_backup() {
    let sandbox = Sandbox::new();
    fill(&sandbox, 2000);
    sandbox.script("edclient history backup b && cp b first && ln -s data/history.db link").success();
    for target in ["data/history.db", "./data/../data/history.db-wal", "link", "data/daemon.lock", "data", "-", "no/b"]
    {
        assert!(sandbox.run(&["history", "backup", target]).status >= 2, "{target}");
    }
    let full = sandbox.script("trap '' XFSZ; ulimit -f 40; edclient history backup b");
    assert!(full.status == 3 && full.stderr.contains("full"), "{full:?}");
    assert_eq!(sandbox.script("cmp b first && echo b*").success(), "b\n");
    assert_eq!(sandbox.history("default").len(), 2000);
}
