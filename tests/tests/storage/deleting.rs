use std::fs;
use std::time::{Duration, SystemTime};

use editd_tests::{Sandbox, Terminal, Window};

/// Answers yes, once `meanwhile` has run.
#[track_caller]
fn confirm_after(sandbox: &Sandbox, arguments: &[&str], question: &str, meanwhile: &str) {
    let mut terminal = Terminal::spawn_in(&mut sandbox.edclient(arguments), Window::showing_stdout());
    terminal.wait_for(question);
    sandbox.script(meanwhile).success();
    terminal.type_keys("y\r");
    assert_eq!(terminal.finish().status, 0);
}

#[test]
fn only_what_was_asked_about_is_deleted() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["x shown", "kept"]);
    let delete = ["history", "delete", "--containing", "x"];
    confirm_after(&sandbox, &delete, "Delete 1 entry", "edclient history add 'x later'");
    assert_eq!(sandbox.history("default"), ["kept", "x later"]);
    // An import puts its lines before those that were counted.
    confirm_after(&sandbox, &["history", "clear"], "Delete 2 entries", "echo old >f; edclient history import f");
    assert_eq!(sandbox.history("default"), ["old"]);
}

#[test]
fn an_empty_variable_deletes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.add("default", &["kept"]);
    let options =
        ["--containing", "--exact", "--terminal", "--cwd", "--since", "--before", "--exit", "--id", "-H", "--"];
    for option in options {
        let output = sandbox.run(&["history", "delete", "--yes", option, ""]);
        assert_eq!(output.status, 2, "{option}: {output:?}");
    }
    assert_eq!(sandbox.run(&["history", "clear", "--yes", "-H", ""]).status, 2);
    assert_eq!(sandbox.history("default"), ["kept"]);
}

#[test]
fn the_rust_sdk_refuses_an_empty_filter_before_it_connects() {
    use editd::history::Filter;
    let mut history = editd::History::unchosen();
    for filters in [vec![], vec![Filter::Ids(vec![])], vec![Filter::Failed, Filter::Directory(String::new())]] {
        assert!(matches!(history.delete(&filters), Err(editd::Error::Refused { kind: editd::ErrorKind::Invalid, .. })));
    }
    assert_eq!(history.clear().unwrap(), 0);
}

#[test]
fn a_directory_is_deleted_from_however_it_was_spelled() {
    let sandbox = Sandbox::new();
    let script = r#"mkdir real && ln -s real link
        echo "{\"text\": \"there\", \"cwd\": \"$PWD/link\"}" >f.json && edclient history import f.json
        edclient history add elsewhere && cd real && edclient history delete --here --yes"#;
    sandbox.script(script).success();
    assert_eq!(sandbox.history("default"), ["elsewhere"]);
}

#[test]
fn no_temporary_file_is_made_outside_the_data_folder() {
    let sandbox = Sandbox::new();
    let folder = sandbox.home().join("tmp");
    fs::create_dir(&folder).unwrap();
    // Making a file there changes the folder's time, even if the file is removed at once.
    let long_ago = SystemTime::UNIX_EPOCH + Duration::from_secs(1000);
    fs::File::open(&folder).unwrap().set_modified(long_ago).unwrap();
    // More than SQLite would keep in its cache.
    let script = "export TMPDIR=$PWD/tmp SQLITE_TMPDIR=$PWD/tmp; seq -f '%0900g' 6000 >f && edclient history import f \
                  && edclient history delete 1 --yes && edclient history backup b && edclient history restore b --yes \
                  && edclient history clear --yes";
    sandbox.script(script).success();
    assert_eq!(folder.metadata().unwrap().modified().unwrap(), long_ago);
    assert_eq!(sandbox.script("grep -rl 00000000000000000000 data").stdout, "");
}
