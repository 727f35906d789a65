//! An upgrade from the first release's own executable, which `tests/released/build.sh` makes.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use editd_tests::keys::UP;
use editd_tests::{
    Output, PROMPT, SHELL_PROMPT, Sandbox, Terminal, edclient, has, has_program, repository, wait_until,
};
use serde_json::Value;

/// A home whose `bin/edclient` is the released one.
struct Installation {
    sandbox: Sandbox,
    released: PathBuf,
}

impl Installation {
    fn released() -> Option<Self> {
        let released = repository().join("target/released/bin/edclient");
        has("the first release, which tests/released/build.sh builds", released.exists()).then(|| {
            let installation = Self { sandbox: Sandbox::new(), released };
            fs::create_dir(installation.sandbox.home().join("bin")).unwrap();
            installation.install(&installation.released);
            installation
        })
    }

    fn install(&self, executable: &Path) {
        // Had this process written the file, a child that another test forks could hold it open, and it would not run.
        let mut command = self.sandbox.command("install");
        Output::of(command.arg(executable).arg("bin/edclient"), b"").success();
    }

    fn path(&self) -> String {
        format!("{}/bin:{}", self.sandbox.home().display(), env::var("PATH").unwrap())
    }

    fn edclient(&self, arguments: &[&str]) -> Command {
        let mut command = self.sandbox.command(self.sandbox.home().join("bin/edclient"));
        command.args(arguments).env("PATH", self.path());
        command
    }

    #[track_caller]
    fn run(&self, arguments: &[&str]) -> String {
        Output::of(&mut self.edclient(arguments), b"").success()
    }

    fn daemon_version(&self) -> Value {
        serde_json::from_str::<Value>(&self.run(&["daemon", "status", "--format", "json"])).unwrap()["version"].take()
    }

    fn hooked(&self, shell: &str) -> Terminal {
        let terminal = self.sandbox.shell(shell);
        let folder = self.sandbox.home().display();
        terminal.type_keys(format!("PATH={folder}/bin:$PATH; eval \"$(edclient init {shell})\"; echo $((6*7))-done\r"));
        terminal.wait_for("42-done");
        terminal.wait_for_prompt(SHELL_PROMPT);
        terminal
    }

    #[track_caller]
    fn enter(&self, shell: &Terminal, command: &str) {
        shell.type_keys(format!("{command}\r"));
        wait_until("it has ended and is recorded", || {
            let entries = self.sandbox.entries("shell");
            entries.last().is_some_and(|last| last["text"] == command && last["exit"] == 0)
        });
        shell.wait_for_prompt(SHELL_PROMPT);
    }
}

#[test]
fn open_prompts_hooked_shells_and_the_history_carry_on() {
    let Some(home) = Installation::released().filter(|_| has_program("zsh")) else { return };
    home.run(&["history", "add", "--exit", "3", "--duration", "2s", "--", "two\nrows, 日本"]);
    let shells = ["bash", "zsh"].map(|name| (name, home.hooked(name)));
    for (name, shell) in &shells {
        home.enter(shell, &format!("true before {name}"));
    }
    let prompts = editd_tests::BOTH_MODES.map(|mode| {
        let terminal = Terminal::at_prompt(home.edclient(&["readline", "-p", PROMPT]).args(mode), PROMPT);
        terminal.type_keys("half typed\x01");
        terminal.wait_for("half typed");
        terminal.wait_for_row(PROMPT);
        terminal
    });
    let before = home.run(&["history", "export", "--all"]);
    assert_eq!((home.daemon_version(), before.lines().count()), ("0.1.0".into(), 3));

    home.install(&edclient());
    home.run(&["daemon", "restart"]);
    assert_eq!(home.daemon_version(), env!("CARGO_PKG_VERSION"));
    assert_eq!(home.run(&["history", "export", "--all"]), before);
    for prompt in prompts {
        assert_eq!(prompt.finish_with("was \r"), "was half typed");
    }
    let mut newest = "true before zsh".to_owned();
    for (name, shell) in &shells {
        shell.type_keys(UP);
        shell.wait_for_row(&newest);
        shell.type_keys("\x15");
        newest = format!("true after {name}");
        home.enter(shell, &newest);
    }
    let commands = ["true before bash", "true before zsh", "true after bash", "true after zsh"];
    assert_eq!(home.sandbox.history("shell"), commands);
}

#[test]
fn either_release_works_with_the_others_daemon_and_leaves_it_running() {
    for daemon_is_released in [true, false] {
        let Some(home) = Installation::released() else { return };
        let (daemon, client) =
            if daemon_is_released { (home.released.clone(), edclient()) } else { (edclient(), home.released.clone()) };
        Output::of(home.sandbox.command(daemon).args(["daemon", "start"]), b"").success();
        let pid = home.sandbox.daemon_pid();
        home.install(&client);
        home.run(&["history", "add", "added"]);
        let prompt = Terminal::at_prompt(&mut home.edclient(&["readline", "-p", PROMPT]), PROMPT);
        assert_eq!(prompt.finish_with(&format!("{UP} again\r")), "added again");
        assert_eq!(home.run(&["history", "search", "again"]), "added again\n");

        if has_program("python3") {
            let program = "import editd; print(editd.Editor(fallback=False).readline('ready> '))";
            let mut python = home.sandbox.command("python3");
            python.args(["-c", program]).env("PYTHONPATH", repository().join("sdk/python"));
            assert_eq!(Terminal::at_prompt(&mut python, PROMPT).finish_with(&format!("{UP}!\r")), "added again!");
        }
        assert_eq!(home.sandbox.daemon_pid(), pid);
    }
}
