//! `edclient doctor`: each check says that all is well, or what to change.

mod keys;
mod shell;
mod storage;
mod sync;

use std::env;
use std::process::ExitCode;

use editd::daemon::DaemonStatus;
use editd::session::Session;
use editd_protocol::terminal_type::is_dumb;
use editd_sys::paths;
use editd_text::{self as text, harmless};

use crate::failure::{Failure, Outcome};
use crate::words;

const VERSION: &str = env!("CARGO_PKG_VERSION");

enum Finding {
    Fine(String),
    /// Everything works, and could work better.
    Advice(String),
    Problem(String),
}
use Finding::{Advice, Fine, Problem};

/// The problems, or else the word that there are none.
fn problems_or(problems: impl IntoIterator<Item = String>, fine: String) -> Vec<Finding> {
    let findings: Vec<_> = problems.into_iter().map(Problem).collect();
    if findings.is_empty() { vec![Fine(fine)] } else { findings }
}

pub fn run() -> Outcome {
    let status = editd::daemon::start().and_then(|_| editd::daemon::status());
    let running = status.as_ref().ok();
    let checks: [(&str, &dyn Fn() -> Vec<Finding>); 10] = [
        ("daemon", &|| vec![daemon(&status)]),
        ("files", &|| storage::files(running)),
        ("database", &|| running.map(storage::database).unwrap_or_default()),
        ("sync", &|| running.map(|_| sync::sync()).unwrap_or_default()),
        ("config", &config),
        ("editrc", &|| running.map(|_| keys::editrc()).unwrap_or_default()),
        ("inputrc", &|| running.map(|_| keys::inputrc()).unwrap_or_default()),
        ("terminal", &|| vec![terminal()]),
        ("locale", &|| vec![locale()]),
        ("shell", &|| vec![shell::shell()]),
    ];
    let mut problems = 0;
    for (topic, check) in checks {
        for finding in check() {
            problems += usize::from(matches!(finding, Problem(_)));
            let (verdict, text) = match &finding {
                Fine(text) => ("ok", text),
                Advice(text) => ("advice", text),
                Problem(text) => ("PROBLEM", text),
            };
            words::print(&format!("{verdict:<8}{topic:<9}{}\n", harmless(text)))?;
        }
    }
    match problems {
        0 => Ok(ExitCode::SUCCESS),
        1 => Err(Failure::new("1 problem needs mending; its line says how")),
        _ => Err(Failure::new(format!("{problems} problems need mending; their lines say how"))),
    }
}

fn daemon(status: &editd::Result<DaemonStatus>) -> Finding {
    match status {
        Ok(DaemonStatus { version, pid, socket, .. }) if version == VERSION => {
            Fine(format!("version {version}, pid {pid}, at {socket}"))
        }
        Ok(DaemonStatus { version, .. }) => {
            Advice(format!("it is version {version}, and edclient is {VERSION}; run `edclient daemon restart`"))
        }
        Err(error) => Problem(error.to_string()),
    }
}

fn config() -> Vec<Finding> {
    match paths::config_file().filter(|path| path.exists()) {
        Some(path) => problems_or(editd_daemon::check_config(&path), format!("{} has no mistakes", path.display())),
        None => vec![Fine("there is no config.toml, and none is needed".into())],
    }
}

fn terminal() -> Finding {
    let name = env::var("TERM").unwrap_or_default();
    if is_dumb(&name) {
        Advice("TERM is dumb or unset, so there are no menus or colours; try `export TERM=xterm-256color`".into())
    } else if Session::new("edclient").set_terminal_type(&name) {
        Fine(format!("TERM is {name}"))
    } else {
        Advice(format!("terminfo has no entry for TERM={name}, so ANSI is assumed; install one (Debian: ncurses-term)"))
    }
}

fn locale() -> Finding {
    let name = text::locale_from_env();
    let plain = |name: &str| name.trim().to_lowercase().replace('-', "");
    let listed = std::process::Command::new("locale").arg("-a").output().map(|output| output.stdout);
    let is_missing =
        |list: &Vec<u8>| !String::from_utf8_lossy(list).lines().any(|installed| plain(installed) == plain(&name));
    if matches!(name.as_str(), "" | "C" | "POSIX") {
        Advice(
            "the locale is C, which editd reads as UTF-8 but other programs may not; try `export LANG=C.UTF-8`".into(),
        )
    } else if listed.as_ref().is_ok_and(is_missing) {
        Advice(format!(
            "the locale {name} is not installed; editd copes, but other programs may not: try `export LANG=C.UTF-8`"
        ))
    } else {
        Fine(format!("{name}, read as {}", text::Charset::of_locale(&name).name()))
    }
}
