//! The same seeded keys go to a shell without the hook and to one with it, and after each the screens must agree.
//!
//! `EDITD_TEST_SEED` gives other keys. Some seeds end where the shell without the hook loses a line or crashes.

use std::time::{Duration, Instant};
use std::{env, fs, thread};

use editd_sys::ModesExt;
use editd_tests::keys::{DOWN, LEFT, UP};
use editd_tests::{Sandbox, TIMEOUT, wait_until};

use crate::rig::{Kind, Shell, has_files};

const PROMPTS: usize = 10;
const OLD_COMMANDS: [&str; 7] =
    ["echo one", "true Git log", "echo two 2", "true git status", "echo one", "echo 'é 3'", "true four"];
const WORDS: [&str; 7] = ["echo ", "e", "true g", "t", "git", " x", "echo o"];
const ESCAPE: &str = "\x1b";
const CTRL_O: &str = "\x0f";

pub const AUTOSUGGESTIONS: &str = "source /usr/share/zsh-autosuggestions/zsh-autosuggestions.zsh";
pub const HIGHLIGHTING: &str = "source /usr/share/zsh-syntax-highlighting/zsh-syntax-highlighting.zsh";
/// A suggestion that is worked out in the background can land on a later line, with or without the hook.
const AT_ONCE: &str = "unset ZSH_AUTOSUGGEST_USE_ASYNC";
const STOCK_BASHRC: &str = "source /etc/skel/.bashrc; PS1='go> '";
const BASH_FZF: &str = "source /usr/share/doc/fzf/examples/key-bindings.bash";
const ZSH_FZF: &str = "source /usr/share/doc/fzf/examples/key-bindings.zsh";
const FISH_FZF: &str = "source /usr/share/doc/fzf/examples/key-bindings.fish; fzf_key_bindings";
const FISH_SUGGESTIONS: &str = "set fish_autosuggestion_enabled 1";
pub const BASH_SEARCH: &str = r#"bind '"\e[A": history-search-backward' '"\e[B": history-search-forward'"#;
/// What oh-my-zsh does.
pub const ZSH_SEARCH: &str = r"for w in {up,down}-line-or-beginning-search; do autoload -U $w; zle -N $w; done
bindkey '\e[A' up-line-or-beginning-search '\e[B' down-line-or-beginning-search ' ' magic-space";

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Emacs,
    Vi,
}

/// Where the hooked shell has the old commands that the other has in its file.
#[derive(Clone, Copy, PartialEq)]
enum Old {
    /// In its file and in the shared history: the user has one terminal.
    InBoth,
    /// Only in the shared history. The keys that walk it must act as if it were the shell's own.
    Shared,
}

macro_rules! cases {
    ($($name:ident: $kind:ident, $set_up:expr;)+) => {$(
        mod $name {
            use super::*;
            cases!(@one emacs $kind Emacs InBoth $set_up);
            cases!(@one vi $kind Vi InBoth $set_up);
            cases!(@one emacs_shared $kind Emacs Shared $set_up);
            cases!(@one vi_shared $kind Vi Shared $set_up);
        }
    )+};
    (@one $name:ident $kind:ident $mode:ident $old:ident $set_up:expr) => {
        #[test]
        fn $name() {
            compare(Kind::$kind, Mode::$mode, Old::$old, &$set_up);
        }
    };
}

cases! {
    bash: Bash, [];
    bash_as_on_debian: Bash, [STOCK_BASHRC, BASH_FZF];
    bash_searching: Bash, [BASH_SEARCH];
    zsh: Zsh, [];
    zsh_with_plug_ins: Zsh, [ZSH_FZF, AUTOSUGGESTIONS, AT_ONCE, HIGHLIGHTING];
    zsh_searching: Zsh, [ZSH_SEARCH, HIGHLIGHTING];
    fish: Fish, [];
    fish_with_plug_ins: Fish, [FISH_FZF, FISH_SUGGESTIONS];
}

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 33) as usize % limit
    }

    fn pick<'a>(&mut self, items: &[&'a str]) -> &'a str {
        items[self.below(items.len())]
    }
}

/// The keys of one prompt, down to the one that ends it.
fn prompt_keys(random: &mut Random, kind: Kind, mode: Mode, old: Old) -> Vec<&'static str> {
    let (is_own, is_fish) = (old == Old::InBoth, kind == Kind::Fish);
    if is_own && random.below(3) == 0 {
        let whole: &[&[&str]] = &[
            &["echo 'a", "\r", "b'", "\r"],
            &["\x1b[200~true c\recho d\x1b[201~", "\r"],
            &[" echo hidden", "\r"],
            &["echo same", "\r", "echo same", "\r"],
            &["echo !! !$", "\r"],
            &["!-2", "\r"],
            &["fc -l -4", "\r", UP, "\r"],
            &["fc -e - echo", "\r"],
            &["fc -e true", "\r"],
        ];
        return whole[random.below(if is_fish { 4 } else { whole.len() })].to_vec();
    }
    let mut keys = Vec::from_iter((random.below(2) == 0).then(|| random.pick(&WORDS)));
    let mut choices = vec![UP, UP, UP, DOWN];
    if mode == Mode::Vi {
        keys.extend((0..random.below(2)).map(|_| UP).chain([ESCAPE]));
        choices.extend(["k", "k", "k", "j", "b"]);
        choices.extend(["3k", "2j", "x"].iter().filter(|_| !is_fish));
        choices.extend(["/echo\r", "/git\r", "n", "N"].iter().filter(|_| is_own && !is_fish));
    } else {
        choices.extend(["\x10", "\x10", "\x0e", LEFT]);
        // fish 3.6 searches on after a typed letter, and drops it. We keep it, and search for the new line.
        choices.extend((is_own || !is_fish).then_some("z"));
        choices.extend(["\x1b3\x10", "\x1b2\x0e", "\x1b>"].iter().filter(|_| !is_fish));
        choices.extend(["\x1b.", "\x1b<"].iter().filter(|_| is_own));
    }
    keys.extend((0..=random.below(7)).map(|_| random.pick(&choices)));
    let can_operate = mode == Mode::Emacs && !is_fish;
    let mut ends = vec!["\r"];
    ends.extend(can_operate.then_some(CTRL_O));
    // After Ctrl-C bash keeps the edits of its own entries, and fish sometimes misses the signal.
    ends.extend(kind.choose(is_own, true, false).then_some("\x03"));
    keys.push(random.pick(&ends));
    keys
}

fn start(kind: Kind, mode: Mode, set_up: &[&str], hook: Option<Old>) -> (Shell, Sandbox) {
    let sandbox = Sandbox::new();
    let plain = OLD_COMMANDS.map(|command| format!("{command}\n")).concat();
    if hook != Some(Old::Shared) {
        let fish = OLD_COMMANDS.map(|command| format!("- cmd: {command}\n  when: 1700000000\n")).concat();
        sandbox.write(
            kind.choose(".bash_history", "file", ".local/share/fish/fish_history"),
            kind.choose(&plain, &plain, &fish),
        );
    }
    // For the bare shell too, since the names of files show in colours and suggestions.
    sandbox.write("old", &plain);
    sandbox.run(&["history", "import", "-H", "shell", "--format", "plain", "old"]).success();
    // fish would ask the system for a package that has each unknown command.
    let basics = kind.choose(
        "bind 'set keyseq-timeout 5'",
        "HISTFILE=~/file SAVEHIST=100 KEYTIMEOUT=1",
        "set -g fish_escape_delay_ms 10; function fish_command_not_found; end; function fish_mode_prompt; end",
    );
    let vi = if mode == Mode::Vi { kind.choose("set -o vi", "bindkey -v", "fish_vi_key_bindings") } else { "" };
    let init = hook.map(|_| kind.init("")).unwrap_or_default();
    (Shell::with(&sandbox, kind, &[&[basics, vi], set_up, &[&init]].concat()), sandbox)
}

/// Whether it has taken every key, and sleeps in its line editor.
fn is_idle(shell: &Shell) -> bool {
    let read = |name| fs::read_to_string(format!("/proc/{0}/task/{0}/{name}", shell.pid())).unwrap_or_default();
    let is_asleep = || read("children").is_empty() && read("stat").contains(") S ") && read("children").is_empty();
    !editd_sys::is_readable(shell.slave()) && is_asleep() && !shell.modes().is_line_mode()
}

fn compare(kind: Kind, mode: Mode, old: Old, set_up: &[&str]) {
    if !editd_tests::has_program(kind.name()) || !has_files(set_up) {
        return;
    }
    // The shared history neither gives fish's suggestions nor marks its matches, and keeps no edits past a prompt.
    let compares_colours = kind != Kind::Fish || old == Old::InBoth;
    let mut set_up: Vec<_> =
        set_up.iter().copied().filter(|&line| compares_colours || line != FISH_SUGGESTIONS).collect();
    // A run of equal shared entries is one step.
    let folding =
        kind.choose("HISTCONTROL=ignoreboth; bind 'set revert-all-at-newline on'", "setopt hist_ignore_dups", "");
    set_up.extend((old == Old::Shared).then_some(folding));
    let (bare, _bare_home) = start(kind, mode, &set_up, None);
    let (hooked, _hooked_home) = start(kind, mode, &set_up, Some(old));
    let look = |shell: &Shell| {
        let screen = shell.screen();
        let rows = shell.rows().into_iter().zip(0..).map(|(text, row)| {
            let cells = (0..text.len() as u16).filter_map(|column| screen.cell(row, column));
            let written = cells.filter(|cell| compares_colours && !cell.contents().trim().is_empty());
            let styles: String = written.map(style).collect();
            format!("{text} {styles}")
        });
        (rows.collect::<Vec<_>>(), screen.cursor_position())
    };
    let seed = env::var("EDITD_TEST_SEED").map_or(1, |seed| seed.parse().unwrap());
    let name =
        thread::current().name().unwrap_or_default().bytes().fold(0, |sum, byte| sum * 31 % 65521 + u64::from(byte));
    let (mut random, mut typed) = (Random(seed << 32 | name), Vec::new());
    // After a failed search readline has lost the typed line, and we still lead back to it.
    let differs = |key: &str| old == Old::Shared && set_up.contains(&BASH_SEARCH) && key.ends_with(['\x0e', 'j', '>']);
    for key in (0..PROMPTS).flat_map(|_| prompt_keys(&mut random, kind, mode, old)).filter(|key| !differs(key)) {
        typed.push(key);
        [&bare, &hooked].iter().for_each(|shell| shell.type_keys(key));
        if key == ESCAPE {
            wait_until("Esc is read", || is_idle(&bare) && is_idle(&hooked));
            // Only a pause makes it a key of its own.
            thread::sleep(Duration::from_millis(30));
        }
        let deadline = Instant::now() + TIMEOUT;
        while !(is_idle(&bare) && is_idle(&hooked) && look(&bare) == look(&hooked)) {
            assert!(
                Instant::now() < deadline,
                "after {typed:?}\n  bare: {:?}\nhooked: {:?}",
                look(&bare),
                look(&hooked)
            );
            thread::sleep(Duration::from_millis(2));
        }
    }
}

/// A dot for plain text.
fn style(cell: &vt100::Cell) -> String {
    let style = (cell.fgcolor(), cell.bgcolor(), cell.bold(), cell.underline(), cell.inverse());
    if style == Default::default() { ".".into() } else { format!("{style:?}") }
}
