//! The check of the shell's hook.

use std::path::Path;
use std::{env, fs};

use editd_sys::process;

use super::Finding::{self, Advice, Fine, Problem};
use crate::shell::HOOK_VARIABLE;
use crate::shell::report::{Report, ancestors, command_line, is_subshell};
use crate::startup_file::{self, Shell};

/// A script that cannot install itself sets this to its shell's process id, a space and the cause.
const FAULT_VARIABLE: &str = "EDITD_HOOK_FAULT";

pub fn shell() -> Finding {
    let Some((pid, shell)) = interactive_shell() else {
        if env::var_os(HOOK_VARIABLE).is_some() {
            return Fine("the hook is loaded in this shell".into());
        }
        let other = "SHELL is not bash, zsh or fish, which have hooks; try `edclient wrap -- sh`";
        return Shell::of_user().map_or(Advice(other.into()), |shell| without_helper(shell, false));
    };
    let name = shell.name();
    if let Some(cause) = env::var(FAULT_VARIABLE).unwrap_or_default().strip_prefix(&format!("{pid} ")) {
        return Problem(format!("this {name} records nothing, because {cause}; load the hook before it is made so"));
    }
    let helper = env::var(HOOK_VARIABLE).ok().and_then(|helper| helper.parse().ok());
    let Some(helper) = helper.filter(|&helper| command_line(helper).ends_with(&["serve".into(), pid.to_string()]))
    else {
        return without_helper(shell, true);
    };
    match Report::ask() {
        None if process::is_stopped(helper) => {
            Problem(format!("the hook's helper is suspended; run `kill -CONT {helper}`"))
        }
        None => Advice(format!("this shell has the hook of an earlier release; run `exec {name}` for the new one")),
        Some(Report { command: None, .. }) if shell == Shell::Bash => Problem(
            "the hook does not see commands start; it needs `shopt -s promptvars` and a PS0 that it may add to".into(),
        ),
        Some(Report { command: None, .. }) => {
            Problem("the hook does not see commands start; load it after whatever resets the preexec hooks".into())
        }
        Some(Report { is_private: true, .. }) => {
            Advice("the hook is loaded, but records nothing that this shell keeps out of its own history file".into())
        }
        Some(_) => Fine("the hook is loaded in this shell".into()),
    }
}

/// The nearest bash, zsh or fish on this terminal that is reading commands from it.
fn interactive_shell() -> Option<(u32, Shell)> {
    let session = process::session_name(std::process::id());
    ancestors().take_while(|&pid| process::session_name(pid) == session).find_map(|pid| {
        let name = fs::read_link(format!("/proc/{pid}/exe")).ok()?.file_name()?.to_str()?.to_owned();
        let shell = [Shell::Bash, Shell::Zsh, Shell::Fish].into_iter().find(|shell| name.starts_with(shell.name()))?;
        let arguments = command_line(pid);
        // An option's value has an option before it, and a script's name mostly has not.
        let is_option = |pair: &[String]| pair[1].starts_with(['-', '+']) || ["--rcfile", "-o"].contains(&&*pair[0]);
        let has_terminal = fs::read_link(format!("/proc/{pid}/fd/0")).is_ok_and(|input| is_terminal(&input));
        (has_terminal && !is_subshell(pid) && arguments.windows(2).all(is_option)).then_some((pid, shell))
    })
}

fn is_terminal(device: &Path) -> bool {
    device.to_str().is_some_and(|name| name.starts_with("/dev/pts/") || name.starts_with("/dev/tty"))
}

/// `is_running` if this command was started from such a shell, which is then known to lack the hook.
fn without_helper(shell: Shell, is_running: bool) -> Finding {
    let has_hook = |file: &Path| startup_file::read(file).is_ok_and(|bytes| startup_file::find_hook(&bytes).is_some());
    let name = shell.name();
    match shell.startup_file().filter(|file| has_hook(file)) {
        Some(file) if is_running => Advice(format!(
            "this {name} is without the hook and records nothing, though {} loads it; run `exec {name}`",
            file.display()
        )),
        Some(file) => Fine(format!("{} loads the hook", file.display())),
        None => Advice(format!(
            "{name} is without the hook; to share its history, run `edclient setup`, or add to {}: {}",
            shell.startup_file().unwrap_or_default().display(),
            shell.hook_line(&editd::daemon::own_executable().unwrap_or_default().to_string_lossy())
        )),
    }
}
