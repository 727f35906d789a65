//! The script that `edclient init` prints.

use std::io::{self, Write};
use std::os::unix::ffi::OsStringExt;
use std::process::ExitCode;

use clap::Args;

use crate::failure::Outcome;
use crate::startup_file::Shell;

#[derive(Args)]
#[command(after_help = "Add one line to the shell's start-up file:\n  \
    ~/.bashrc                    eval \"$(edclient init bash)\"\n  \
    ~/.zshrc                     eval \"$(edclient init zsh)\"\n  \
    ~/.config/fish/config.fish   edclient init fish | source")]
pub struct Init {
    shell: Shell,
    /// Leave Up, the other history keys and suggestions to the shell's own history
    #[arg(long)]
    no_up: bool,
    /// Leave Ctrl-R as it is
    #[arg(long)]
    no_ctrl_r: bool,
    /// Make typing these names, such as psql,python3, go through `edclient run`
    #[arg(long, value_name = "NAMES", value_delimiter = ',', value_parser = program_name)]
    programs: Vec<String>,
}

/// It becomes the name of a function, in any of the shells.
fn program_name(name: &str) -> Result<String, &'static str> {
    let is_plain = name.chars().all(|character| character.is_ascii_alphanumeric() || "._+-".contains(character));
    if is_plain && name.starts_with(|first: char| first.is_ascii_alphanumeric()) {
        Ok(name.into())
    } else {
        Err("give a program's name without its folder, in letters, digits and `. _ + -`")
    }
}

const BASH_SOURCES: &[&str] =
    &[include_str!("scripts/hook.bash"), include_str!("scripts/unseen.bash"), include_str!("scripts/keys.bash")];
const ZSH_SOURCES: &[&str] = &[include_str!("scripts/hook.zsh"), include_str!("scripts/keys.zsh")];
const FISH_SOURCES: &[&str] = &[include_str!("scripts/hook.fish"), include_str!("scripts/keys.fish")];

/// bash expands aliases as it reads each command, and under `set -a` it would export the functions.
const BASH_START: &str = r#"# shellcheck shell=bash disable=SC1001,SC2016,SC2030,SC2031,SC2034,SC2059,SC2269
__editd_options=$BASHOPTS:$SHELLOPTS
\builtin shopt -u expand_aliases
builtin set +a
if [[ $- != *i* ]]; then
:
elif ((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] < 501)); then
builtin echo "edclient: the shared history needs bash 5.1 or later" >&2
else
"#;
const BASH_END: &str = "fi
[[ $__editd_options != *allexport* ]] || builtin set -a
[[ $__editd_options != *expand_aliases* ]] || builtin shopt -s expand_aliases; builtin unset __editd_options
";
/// zsh parses all that it is given before it runs any, so the script is quoted until the options are set.
const ZSH_START: &str = "function __editd_load {
'builtin' 'emulate' '-LR' 'zsh' '-o' 'no_aliases'
'builtin' 'eval' $'[[ -o interactive ]] || return 0\\n' \\\n";
const ZSH_END: &str = "\n}\n'__editd_load'\n'builtin' 'unfunction' '__editd_load'\n";

pub fn init(arguments: Init) -> Outcome {
    let shell = arguments.shell;
    let (start, sources, end) = match shell {
        Shell::Bash => (BASH_START, BASH_SOURCES, BASH_END),
        Shell::Zsh => (ZSH_START, ZSH_SOURCES, ZSH_END),
        Shell::Fish => ("if status is-interactive\n", FISH_SOURCES, "end\n"),
    };
    // By its full path, so that a later change of PATH does not unhook the shell.
    let executable = super::helper::executable()?.into_os_string().into_vec();
    let flag = |is_off| if is_off { &b""[..] } else { b"yes" };
    let settings = [
        assignment(shell, "program", &executable),
        assignment(shell, "shares_keys", flag(arguments.no_up)),
        assignment(shell, "takes_ctrl_r", flag(arguments.no_ctrl_r)),
        list_assignment(shell, "programs", &arguments.programs),
    ];
    // The shell reads this at every start.
    let is_code = |line: &&str| !line.is_empty() && !line.trim_start().starts_with("# ") && *line != "#";
    let code = sources.iter().flat_map(|source| source.lines()).filter(is_code).map(|line| line.as_bytes().to_vec());
    let mut script = start.as_bytes().to_vec();
    for line in settings.into_iter().chain(code) {
        script.extend(if shell == Shell::Zsh { zsh_argument(&line) } else { line });
        script.push(b'\n');
    }
    script.extend(end.as_bytes());
    io::stdout().write_all(&script)?;
    Ok(ExitCode::SUCCESS)
}

fn assignment(shell: Shell, name: &str, value: &[u8]) -> Vec<u8> {
    let mut line = match shell {
        Shell::Bash | Shell::Zsh => format!("__editd_{name}='"),
        Shell::Fish => format!("set -g __editd_{name} '"),
    }
    .into_bytes();
    for &byte in value {
        match (byte, shell) {
            (b'\'' | b'\\', Shell::Fish) => line.extend([b'\\', byte]),
            (b'\'', _) => line.extend(br"'\''"),
            _ => line.push(byte),
        }
    }
    line.push(b'\'');
    line
}

fn list_assignment(shell: Shell, name: &str, plain_words: &[String]) -> Vec<u8> {
    let words = plain_words.join(" ");
    if shell == Shell::Fish { format!("set -g __editd_{name} {words}") } else { format!("__editd_{name}=({words})") }
        .into_bytes()
}

/// A line as one more argument of `eval`. Under `csh_junkie_quotes` no quote may span lines.
fn zsh_argument(line: &[u8]) -> Vec<u8> {
    let mut argument = b"$'".to_vec();
    for &byte in line {
        match byte {
            b'\'' | b'\\' => argument.extend([b'\\', byte]),
            b'\n' => argument.extend(br"\n"),
            _ => argument.push(byte),
        }
    }
    argument.extend(br"\n' \");
    argument
}
