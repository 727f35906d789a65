//! Several hosts or containers have the same data folder.

use std::fs::{self, File};
use std::os::unix::fs::PermissionsExt;

use editd_sys::{paths, process};
use editd_tests::{Sandbox, can_mount, edclient};

/// Holds the lock as no daemon of this host, as one does that is held from across the network.
fn hold_lock(sandbox: &Sandbox) -> File {
    let file = File::options().write(true).open(paths::lock_file(&sandbox.data_dir())).unwrap();
    assert!(process::try_lock(&file).unwrap());
    file
}

fn own_folders(sandbox: &Sandbox) -> usize {
    paths::hosts::host_folders(&sandbox.data_dir()).len()
}

#[test]
fn while_another_host_has_the_lock_this_one_has_a_prompt_and_a_database_of_its_own() {
    let sandbox = Sandbox::new();
    sandbox.script("edclient history add theirs && edclient daemon stop").success();
    let (database, lock) = (sandbox.data_dir().join("history.db"), hold_lock(&sandbox));
    let before = fs::read(&database).unwrap();
    assert_eq!(sandbox.readline(&[]).finish_with("ours\r"), "ours");
    sandbox
        .script("edclient daemon restart && edclient history backup b && edclient history restore b --yes")
        .success();
    assert_eq!((sandbox.history("default"), own_folders(&sandbox)), (vec!["ours".to_owned()], 1));
    assert!(sandbox.run(&["doctor"]).success().contains("shared with another host or container"));
    assert!(fs::read(&database).unwrap() == before && !sandbox.data_dir().join("history.db-wal").exists());
    // The running daemon is still found when the lock is free again, even without its socket.
    drop(lock);
    fs::remove_file(sandbox.socket()).unwrap();
    assert_eq!(sandbox.history("default"), ["ours"]);
    // This host had the folder first, and so gets it back.
    sandbox.run(&["daemon", "restart"]).success();
    assert_eq!(sandbox.history("default"), ["theirs"]);
    assert!(sandbox.run(&["doctor"]).success().contains("keep their histories apart"));
}

#[test]
fn a_host_that_came_second_keeps_its_own_database() {
    let sandbox = Sandbox::new();
    sandbox.script("edclient history add theirs && edclient daemon stop && echo other >data/daemon.hosts").success();
    let lock = hold_lock(&sandbox);
    sandbox.add("default", &["ours"]);
    drop(lock);
    sandbox.run(&["daemon", "restart"]).success();
    assert_eq!(sandbox.history("default"), ["ours"]);
}

#[test]
fn a_renamed_host_keeps_its_history() {
    let sandbox = Sandbox::new();
    sandbox.script("edclient history add line && edclient daemon stop && echo former >data/daemon.hosts").success();
    assert_eq!((sandbox.history("default"), own_folders(&sandbox)), (vec!["line".to_owned()], 0));
}

#[test]
fn containers_and_their_host_each_get_a_database() {
    if !can_mount() {
        return;
    }
    let sandbox = Sandbox::new();
    // All three are up at once, with one host name and a socket each.
    let script = r#"
        contained() { EDITD_SOCKET=$PWD/$1.socket unshare --pid --fork --mount-proc bash -c "$2"; }
        await() { until [ -e "$1" ]; do sleep 0.02; done; }
        contained first 'edclient history add first; touch up; until [ -e done ]; do sleep 0.02; done' &
        await up
        edclient history add host
        contained second 'edclient history add second; edclient history export --format plain'
        edclient history export --format plain
        touch done; wait"#;
    assert_eq!((sandbox.script(script).success(), own_folders(&sandbox)), ("second\nhost\n".to_owned(), 2));
}

#[test]
fn a_daemon_that_cannot_stay_is_not_started_over_and_over() {
    let sandbox = Sandbox::new();
    // The client starts the file that has taken its own place, as after an upgrade: here one that ends at once.
    sandbox.script(&format!("cp {:?} copy", edclient())).success();
    let stand_in = sandbox.write("stand-in", "#!/bin/sh\necho >>\"$HOME/starts\"\n");
    fs::set_permissions(stand_in, fs::Permissions::from_mode(0o755)).unwrap();
    let script = "exec 3<copy && mv stand-in copy && exec /proc/self/fd/3 daemon start";
    let output = sandbox.script(script);
    assert!(output.status == 3 && output.stderr.contains("ends as soon as it starts"), "{output:?}");
    assert!((1..=5).contains(&fs::read(sandbox.home().join("starts")).unwrap().len()));
}
