//! The package as users get it, and its place among the other SDKs.

use std::process::Command;

use editd_tests::{Output, Sandbox, Terminal, built, has_program, repository};

use crate::fallback::bare_node;
use crate::sandbox;

const FIRST_EXAMPLE: &str = "const editor = new Editor({ history: 'demo' }); editor.readline('> ').then(console.log);";

#[test]
fn the_packages_own_suite_passes() {
    let Some(sandbox) = sandbox() else { return };
    let files = repository().join("sdk/node/test").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let suites: Vec<_> = files.filter(|path| path.to_string_lossy().ends_with(".test.js")).collect();
    assert!(suites.iter().any(|path| path.ends_with("codec.test.js")));
    Output::of(sandbox.command("node").arg("--test").args(suites), b"").success();
}

fn npm(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let quiet = ["--offline", "--no-audit", "--no-fund", "--no-update-notifier"];
    Output::of(sandbox.command("npm").args(arguments).args(quiet), b"").success()
}

/// `EDITD_TEST_DIST` names a folder of packages to check in place of ones made from this build.
#[test]
fn the_packages_need_no_edclient_on_the_path() {
    let Some(sandbox) = sandbox().filter(|_| has_program("npm")) else { return };
    let packages = std::env::var_os("EDITD_TEST_DIST").map(Into::into).unwrap_or_else(|| {
        let (build, packages) = (built("editd-sync").with_file_name(""), sandbox.home().join("dist"));
        Output::of(sandbox.command(repository().join("packaging/npm.sh")).args([&build, &packages]), b"").success();
        packages
    });
    let files = packages.read_dir().unwrap().map(|entry| entry.unwrap().path().to_str().unwrap().to_owned());
    let tarballs: Vec<_> = files.filter(|path| path.ends_with(".tgz")).collect();
    sandbox.write("package.json", "{}");
    npm(&sandbox, &["install", "--ignore-scripts", &tarballs[0], &tarballs[1]]);

    let imports =
        "import { Editor } from 'editd'; import 'editd/repl'; import { createInterface } from 'editd/readline';";
    sandbox.write("a.mjs", format!("{imports}\n{}", FIRST_EXAMPLE.replace(" });", ", fallback: false });")));
    for (keys, line) in [("hi\r", "hi"), ("\x1b[A!\r", "hi!")] {
        assert_eq!(Terminal::at_prompt(bare_node(&sandbox).arg("a.mjs"), "> ").finish_with(keys), line);
    }
    assert_eq!(sandbox.history("demo"), ["hi", "hi!"]);

    let carried = |arguments: &[&str]| {
        let mut command = sandbox.command(sandbox.home().join("node_modules/.bin/edclient"));
        Output::of(command.env("PATH", sandbox.home()).args(arguments), b"").success()
    };
    carried(&["sync", "setup", sandbox.home().join("store").to_str().unwrap()]);
    carried(&["sync"]);
}

#[test]
fn the_tarball_installs_offline_and_runs() {
    let Some(sandbox) = sandbox().filter(|_| has_program("npm")) else { return };
    sandbox.write("package.json", "{}");
    let tarball = npm(&sandbox, &["pack", repository().join("sdk/node").to_str().unwrap()]);
    npm(&sandbox, &["install", &format!("./{}", tarball.trim())]);
    assert!(sandbox.home().join("node_modules/editd/index.d.mts").exists());
    for (file, import) in
        [("a.cjs", "const { Editor } = require('editd');"), ("a.mjs", "import { Editor } from 'editd';")]
    {
        sandbox.write(file, format!("{import}\n{FIRST_EXAMPLE}\n"));
        let terminal = Terminal::at_prompt(sandbox.command("node").arg(file), "> ");
        assert_eq!(terminal.finish_with("hi\r"), "hi");
    }
    talk_in_the_chat_example(&sandbox);
}

fn talk_in_the_chat_example(sandbox: &Sandbox) {
    let [ann, bob] = ["ann", "bob"].map(|nick| {
        Terminal::at_prompt(
            sandbox.command("node").args(["node_modules/editd/examples/chat.js", nick]),
            &format!("{nick}> "),
        )
    });
    bob.type_keys("half");
    bob.wait_for_row("bob> half");
    ann.type_keys("hello\r");
    bob.wait_until("the message is above the line", |screen| {
        screen.contents().trim_end().ends_with("ann: hello\nbob> half")
    });
    for (mut terminal, keys) in [(ann, "/quit\r"), (bob, "\x15\x04")] {
        terminal.type_keys(keys);
        terminal.finish().success();
    }
}

#[test]
fn a_line_from_each_language_is_recalled_in_the_other_two() {
    let Some(sandbox) = sandbox().filter(|_| has_program("python3")) else { return };
    let python = "import editd; editor = editd.Editor(history='shell-example')\nwhile True: editor.readline('$ ')";
    let node = "const editor = new (require(process.argv[1]).Editor)({ history: 'shell-example' });
                (async () => { while ((await editor.readline('$ ')) !== null); })();";
    let package = repository().join("sdk/python");
    let open = |command: &mut Command| Terminal::at_prompt(command, "$ ");
    let prompts = [
        ("rust", open(&mut sandbox.command(built("examples/shell")))),
        ("python", open(sandbox.command("python3").args(["-c", python]).env("PYTHONPATH", package))),
        ("node", open(sandbox.command("node").args(["-e", node]).arg(repository().join("sdk/node")))),
    ];
    for (language, writer) in &prompts {
        let line = format!("true from {language}");
        writer.type_keys(format!("{line}\r"));
        editd_tests::wait_until("the line is recorded", || sandbox.history("shell-example").last() == Some(&line));
        writer.wait_for_prompt("$ ");
        for (_, reader) in prompts.iter().filter(|(other, _)| other != language) {
            reader.type_keys("\x1b[A");
            reader.wait_for_row(&format!("$ {line}"));
            reader.type_keys("\x1b[B");
            reader.wait_for_row("$ ");
        }
    }
}
