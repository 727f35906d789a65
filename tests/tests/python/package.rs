//! The unit tests, the example and the wheel.

use std::fs;

use editd_tests::{Output, PROMPT, Sandbox, Terminal, Window, edclient, has_program, repository};

use crate::{PYTHON, sdk, with_python};

#[test]
fn the_unit_tests_pass() {
    with_python(|stage| {
        let mut command = stage.python();
        let output = Output::of(command.args(["-m", "unittest", "discover", "-s"]).arg(sdk().join("tests")), b"");
        assert!(output.status == 0 && !output.stderr.contains("Ran 0 tests"), "{}", output.stderr);
    });
}

#[test]
fn the_sqlite_shell_completes_and_runs_statements() {
    with_python(|stage| {
        let window = Window::showing_stdout();
        let mut terminal = Terminal::spawn_in(stage.python().arg(sdk().join("examples/sqlite_shell.py")), window);
        terminal.wait_for_prompt("sql> ");
        terminal.type_keys("create table planets (name,\r");
        terminal.wait_for_row("...> ");
        terminal.type_keys("moons); insert into planets values ('Mars', 2);\r");
        terminal.wait_for_prompt("sql> ");
        terminal.type_keys("select moo\t");
        terminal.wait_for_row("moons ");
        terminal.type_keys("* 21 as answer from p\t");
        terminal.wait_for_row("from planets ");
        terminal.type_keys("\x0f");
        terminal.wait_for("plan: SCAN");
        terminal.type_keys(";\r");
        terminal.wait_for("answer\n------\n42\n");
        terminal.wait_for_prompt("sql> ");
        terminal.type_keys("\x04");
        assert_eq!(terminal.finish().status, 0);
    });
}

#[test]
fn the_sqlite_shell_runs_a_script() {
    with_python(|stage| {
        let script = b"-- a comment\n.mode csv\nselect 'a;b' as x,\n 2 as y; select nothing;\n";
        let output = Output::of(stage.python().arg(sdk().join("examples/sqlite_shell.py")), script);
        assert_eq!((output.status, &*output.stdout), (1, "x,y\na;b,2\n"), "{output:?}");
        assert!(output.stderr.starts_with("error: "), "{output:?}");
    });
}

/// An interpreter that can build a wheel with no download.
fn builder(sandbox: &Sandbox) -> Option<&'static str> {
    let can_build = |python: &&str| {
        let probe = "import setuptools, pip, wheel; setuptools.Distribution().get_command_class('bdist_wheel')";
        sandbox.command(python).args(["-c", probe]).output().is_ok_and(|output| output.status.success())
    };
    let found = [&PYTHON, "/usr/bin/python3"].into_iter().find(can_build);
    found.or_else(|| has_program("a python3 with pip, setuptools and wheel").then_some("python3"))
}

/// `EDITD_TEST_DIST` names a folder of packages to check in place of ones made from this build.
#[test]
fn the_linux_wheel_edits_a_line_with_no_edclient_on_the_path() {
    with_python(|stage| {
        let sandbox = &stage.sandbox;
        let Some(builder) = builder(sandbox) else { return };
        let packages = std::env::var_os("EDITD_TEST_DIST").map(Into::into).unwrap_or_else(|| {
            let (build, packages) = (edclient().with_file_name(""), sandbox.home().join("dist"));
            let mut command = sandbox.command(repository().join("packaging/wheel.sh"));
            Output::of(command.env("PYTHON", builder).args([&build, &packages]), b"").success();
            packages
        });
        let script = r#""$1" -m venv --without-pip env &&
                        "$1" -m pip --python env/bin/python install --no-index "$2"/editd-*-manylinux_*.whl"#;
        Output::of(sandbox.command("sh").args(["-c", script, "sh", builder]).arg(packages), b"").success();
        for carried in ["bin/editd-sync", "lib/editd/libedit.so.2", "lib/editd/libreadline.so.8"] {
            assert!(sandbox.home().join("env").join(carried).exists(), "{carried}");
        }
        // An interpreter elsewhere has no executable beside it.
        let site = sandbox.script("echo -n env/lib/*/site-packages").success();
        let program = "import editd; print(editd.Editor('demo', fallback=False).readline('ready> '))";
        let mut command = stage.python();
        command.env("PYTHONPATH", site).env("PATH", sandbox.home()).args(["-c", program]);
        assert_eq!(Terminal::at_prompt(&mut command, PROMPT).finish_with("b\x01a\r"), "ab");
        assert_eq!(sandbox.history("demo"), ["ab"]);
    });
}

#[test]
fn the_installed_wheel_runs_the_first_example() {
    with_python(|stage| {
        let sandbox = &stage.sandbox;
        let Some(builder) = builder(sandbox) else { return };
        let run =
            |program: &str, arguments: &[&str]| Output::of(sandbox.command(program).args(arguments), b"").success();
        // A build leaves files in its source folder.
        run("cp", &["-r", sdk().to_str().unwrap(), "source"]);
        run(builder, &["-m", "pip", "wheel", "--no-index", "--no-build-isolation", "./source"]);
        fs::remove_dir_all(sandbox.home().join("source")).unwrap();
        let wheel = format!("editd-{}-py3-none-any.whl", env!("CARGO_PKG_VERSION"));
        run(builder, &["-m", "pip", "install", "--no-index", "--target", "site", &wheel]);
        assert!(sandbox.home().join("site/editd/py.typed").exists());

        let readme = fs::read_to_string(sdk().join("README.md")).unwrap();
        let example = readme.split("```").nth(1).unwrap().strip_prefix("python").unwrap();
        let terminal = Terminal::at_prompt(stage.python().env("PYTHONPATH", "site").args(["-c", example]), "> ");
        terminal.type_keys("sel\t");
        terminal.wait_for_row("select ");
        assert_eq!(terminal.finish_with("1\r"), "select 1");
    });
}
