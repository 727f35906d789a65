//! A shell with the hook, on a terminal so tall that nothing scrolls.
//!
//! `EDITD_TEST_FISH` names a fish to test in place of the one on `PATH`.

use std::ops::{Deref, DerefMut};
use std::{env, fs};

use editd_sys::ModesExt;
use editd_sys::process;
use editd_tests::keys::UP;
use editd_tests::{Sandbox, Terminal, Window, wait_until};
use serde_json::Value;

pub const CTRL_R: &str = "\x12";
const PROMPT: &str = "go> ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bash,
    Zsh,
    Fish,
}

impl Kind {
    pub fn name(self) -> &'static str {
        self.choose("bash", "zsh", "fish")
    }

    pub fn program(self) -> String {
        env::var("EDITD_TEST_FISH").ok().filter(|_| self == Self::Fish).unwrap_or(self.name().into())
    }

    pub fn choose<T>(self, bash: T, zsh: T, fish: T) -> T {
        match self {
            Self::Bash => bash,
            Self::Zsh => zsh,
            Self::Fish => fish,
        }
    }

    /// The line that loads the hook, from this `edclient init` command.
    pub fn load(self, command: &str) -> String {
        if self == Self::Fish { format!("{command} | source") } else { format!("eval \"$({command})\"") }
    }

    pub fn init(self, flags: &str) -> String {
        self.load(&format!("edclient init {} {flags}", self.name()))
    }
}

pub struct Shell(Terminal);

impl Shell {
    #[track_caller]
    pub fn start(sandbox: &Sandbox, kind: Kind) -> Self {
        Self::with(sandbox, kind, &[&kind.init("")])
    }

    /// Starts the shell with these lines in its start-up file.
    #[track_caller]
    pub fn with(sandbox: &Sandbox, kind: Kind, lines: &[&str]) -> Self {
        let (file, basics) = kind.choose(
            (".bashrc", format!("PS1='{PROMPT}'")),
            (".zshrc", format!("PS1='{PROMPT}'; HISTSIZE=100; bindkey -e")),
            (
                ".config/fish/config.fish",
                format!(
                    "function fish_prompt; echo '{PROMPT}'; end; set fish_greeting; set fish_autosuggestion_enabled 0"
                ),
            ),
        );
        sandbox.write(file, format!("{basics}\n{}\n", lines.join("\n")));
        sandbox.write(".zshenv", "unsetopt global_rcs");
        sandbox.write(".hushlogin", "");
        // Without this folder fish would read every manual page.
        sandbox.write(".local/share/fish/generated_completions/none", "");
        sandbox.write(".cache/fish/generated_completions/none", "");
        let window = Window { rows: 150, columns: 100, captures_stdout: false };
        let shell = Self(Terminal::spawn_in(sandbox.command(kind.program()).arg("-i"), window));
        shell.wait_for_prompt(PROMPT);
        shell
    }

    /// Types the keys and Enter, and gives the rows between that line and the next prompt.
    #[track_caller]
    pub fn run(&self, keys: &str) -> Vec<String> {
        let first = self.cursor().0;
        self.type_keys(format!("{keys}\r"));
        self.wait_for_prompt_below(first);
        let mut rows = self.rows();
        rows.truncate(self.cursor().0.into());
        rows.split_off(usize::from(first) + 1)
    }

    #[track_caller]
    pub fn wait_for_prompt_below(&self, row: u16) {
        self.wait_until("the next prompt is open", |screen| {
            let (now, column) = screen.cursor_position();
            let is_prompt = screen.contents_between(now, 0, now, column).ends_with(PROMPT);
            now > row && is_prompt && !self.modes().is_line_mode()
        });
    }

    /// Types the keys, and waits until the screen ends in this one row of input.
    #[track_caller]
    pub fn press(&self, keys: &str, line: &str) {
        self.type_keys(keys);
        let wanted = format!("{PROMPT}{line}");
        self.wait_until(&format!("the line is {line:?}"), |screen| {
            screen.contents().trim_end().ends_with(wanted.trim_end())
        });
    }

    /// Gives up a line that is not empty. fish 4 stays on its row.
    #[track_caller]
    pub fn cancel(&self) {
        self.type_keys("\x03");
        self.wait_for_prompt(PROMPT);
    }

    #[track_caller]
    pub fn open_picker(&self, query: &str) {
        self.type_keys(CTRL_R);
        self.wait_for_prompt(&format!("search: {query}"));
    }
}

impl Deref for Shell {
    type Target = Terminal;

    fn deref(&self) -> &Terminal {
        &self.0
    }
}

impl DerefMut for Shell {
    fn deref_mut(&mut self) -> &mut Terminal {
        &mut self.0
    }
}

/// Stands for no exit status.
pub const UNKNOWN: i64 = -1;

/// Waits until the last of these commands has its status, and checks that the history is just these.
#[track_caller]
pub fn assert_recorded(sandbox: &Sandbox, wanted: &[(&str, i64)]) {
    let wanted: Vec<_> = wanted.iter().map(|&(text, exit)| (text.to_owned(), exit)).collect();
    let recorded = || -> Vec<_> {
        let pair =
            |entry: Value| (entry["text"].as_str().unwrap().to_owned(), entry["exit"].as_i64().unwrap_or(UNKNOWN));
        sandbox.entries("shell").into_iter().map(pair).collect()
    };
    wait_until(&format!("{:?} is recorded", wanted.last()), || recorded().last() == wanted.last());
    assert_eq!(recorded(), wanted);
}

/// Goes through each part of the hook once, in a shell whose history is empty. No text may reach the environment.
pub fn assert_keys_and_recording_work(shell: &Shell, sandbox: &Sandbox) {
    shell.press(&format!("{UP}fal"), "fal");
    assert_eq!(shell.run("se && true"), [""; 0]);
    shell.press(UP, "false && true");
    shell.open_picker("false && true");
    shell.press("\x03", "false && true");
    assert_eq!(shell.run("\x15env | grep -c 'fals[e] &&' || true"), ["0"]);
    assert_recorded(sandbox, &[("false && true", 1), ("env | grep -c 'fals[e] &&' || true", 0)]);
}

/// The shells' helper processes.
pub fn helpers(sandbox: &Sandbox) -> Vec<u32> {
    let is_helper = |pid: &u32| fs::read(format!("/proc/{pid}/comm")).is_ok_and(|name| name == b"editd-shell\n");
    sandbox.processes().into_iter().filter(is_helper).filter(|&pid| !process::has_ended(pid)).collect()
}

/// Whether the files that these lines `source` are installed. If not, it is as with a missing program.
pub fn has_files(lines: &[&str]) -> bool {
    // An absolute path replaces each folder of PATH.
    let mut files = lines.iter().filter_map(|line| line.strip_prefix("source ")?.split(';').next());
    files.all(editd_tests::has_program)
}
