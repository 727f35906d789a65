//! Editing, the program's own completion, Ctrl-Z, a resize, Up in a second instance, and Ctrl-C.

use editd_tests::{Output, Sandbox, has, is_root};

use crate::servers;
use crate::session::Interrupt::{DropsLine, EndsProgram, KeepsLine};
use crate::session::Program;

const FILE_NAME: (&str, &str) = ("uniquef", "uniquefile.txt ");

#[test]
fn psql() {
    let Some(server) = servers::postgresql() else { return };
    let command = format!("psql -X -P pager=off -U postgres -h {}", server.home().display());
    Program {
        command: &command,
        history: "psql",
        prompt: "postgres=# ",
        successor: "select #+1;",
        completion: ("sel", "select "),
        interrupt: DropsLine,
    }
    .compare();
}

#[test]
fn sqlite3() {
    Program {
        command: "sqlite3",
        history: "sqlite3",
        prompt: "sqlite> ",
        successor: "select #+1;",
        completion: ("selec", "SELECT "),
        interrupt: KeepsLine,
    }
    .compare();
}

#[test]
fn python3() {
    Program {
        command: "python3 -q",
        history: "python3",
        prompt: ">>> ",
        successor: "print(#+1)",
        completion: ("impor", "import "),
        interrupt: DropsLine,
    }
    .compare();
}

#[test]
fn gdb() {
    Program {
        command: "gdb -q -nx",
        history: "gdb",
        prompt: "(gdb) ",
        successor: "print #+1",
        completion: ("info inferi", "info inferiors "),
        interrupt: DropsLine,
    }
    .compare();
}

#[test]
fn bc() {
    Program {
        command: "bc -q",
        history: "bc",
        prompt: "",
        successor: "#+1",
        completion: FILE_NAME,
        interrupt: KeepsLine,
    }
    .compare();
}

#[test]
fn lua() {
    Program {
        command: "lua5.4",
        history: "lua5.4",
        prompt: "> ",
        successor: "print(#+1)",
        completion: FILE_NAME,
        interrupt: EndsProgram,
    }
    .compare();
}

#[test]
fn mariadb() {
    let Some(server) = servers::mariadb() else { return };
    let socket = server.home().join("db.socket");
    let command = format!("mariadb --no-defaults -s --prompt='db> ' -S {} information_schema", socket.display());
    Program {
        command: &command,
        history: "mariadb",
        prompt: "db> ",
        successor: "select #+1;",
        completion: ("SELEC", "SELECT"),
        interrupt: DropsLine,
    }
    .compare();
}

#[test]
fn php() {
    Program {
        command: "php -a",
        history: "php",
        prompt: "php > ",
        successor: "echo #+1;",
        completion: ("array_key_ex", "array_key_exists("),
        interrupt: EndsProgram,
    }
    .compare();
}

#[test]
fn nft() {
    if !is_root() {
        return;
    }
    Program {
        command: "nft -i",
        history: "nft",
        prompt: "nft> ",
        successor: "nosuch #",
        completion: FILE_NAME,
        interrupt: EndsProgram,
    }
    .compare();
}

#[test]
fn lldb() {
    Program {
        command: "lldb --no-lldbinit",
        history: "lldb",
        prompt: "(lldb) ",
        successor: "expr #+1",
        completion: ("breakp", "breakpoint "),
        interrupt: DropsLine,
    }
    .compare();
}

#[test]
fn cpythons_own_tests_pass_as_on_the_systems_library() {
    let sandbox = Sandbox::new();
    if !has("CPython's test suite", sandbox.script("/usr/bin/python3 -c 'import test.test_readline'").status == 0) {
        return;
    }
    let results = |runner: &str| {
        let output: Output =
            sandbox.script(&format!("{runner} /usr/bin/python3 -m unittest -v test.test_readline 2>&1"));
        output.success().lines().filter(|line| line.contains(" ... ")).map(String::from).collect::<Vec<_>>()
    };
    let expected = results("");
    assert!(expected.len() > 5, "{expected:?}");
    // Some of them type at a child, which `run` would leave on the system's library.
    let folder = sandbox.home().join("libraries");
    std::fs::create_dir(&folder).unwrap();
    std::os::unix::fs::symlink(editd_tests::built("libreadline.so"), folder.join("libreadline.so.8")).unwrap();
    assert_eq!(results(&format!("LD_LIBRARY_PATH={}", folder.display())), expected);
}
