//! `edclient doctor`: each check says that all is well, or what to change.

use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fs, io};

use editd::daemon::DaemonStatus;
use editd::session::Session;
use editd::{Error, History};
use editd_protocol::history::{HistoryReply, HistoryRequest};
use editd_protocol::terminal_type::is_dumb;
use editd_sys::paths;
use editd_text::{self as text, harmless};

use crate::failure::{Failure, Outcome};
use crate::words::{self, quote};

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
    let checks: [(&str, &dyn Fn() -> Vec<Finding>); 8] = [
        ("daemon", &|| vec![daemon(&status)]),
        ("files", &|| files(running)),
        ("database", &|| running.map(database).unwrap_or_default()),
        ("config", &config),
        ("editrc", &|| running.map(|_| editrc()).unwrap_or_default()),
        ("terminal", &|| vec![terminal()]),
        ("locale", &|| vec![locale()]),
        ("shell", &|| vec![shell()]),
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

fn files(status: Option<&DaemonStatus>) -> Vec<Finding> {
    let socket = status.map_or_else(|| paths::SocketPath::from_env().path, |status| status.socket.clone().into());
    let data_dir = status.and_then(|status| status.data_dir.clone()).map(PathBuf::from).or_else(paths::data_dir);
    let stored = data_dir.iter().flat_map(fs::read_dir).flatten().flatten().map(|entry| entry.path());
    let is_ours = |path: &PathBuf| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with(editd_history::DATABASE_FILE) || name.starts_with("daemon.")
    };
    let paths = [socket].into_iter().chain(data_dir.clone()).chain(stored.filter(is_ours));
    let mut findings: Vec<_> = paths.filter_map(|path| exposure(&path)).collect();
    if findings.is_empty() {
        findings.push(Fine("the socket and the data are this user's alone".into()));
    }
    findings
}

/// The daemon warns of a recovery only once, and perhaps at a prompt that nobody watched.
fn set_aside(path: &Path) -> Option<String> {
    // The name of the copy itself ends in a time, and that of its log does not.
    let (_, seconds) = path.extension()?.to_str()?.split_once('-')?;
    let name = quote(&path.to_string_lossy());
    seconds
        .parse::<u64>()
        .is_ok()
        .then(|| format!("it was damaged and has been rebuilt; if no entries are missing, run `rm {name}*`"))
}

fn exposure(path: &Path) -> Option<Finding> {
    let (metadata, user) = (fs::metadata(path).ok()?, nix::unistd::geteuid().as_raw());
    let (name, mode) = (quote(&path.to_string_lossy()), metadata.mode() & 0o777);
    if metadata.uid() != user {
        return Some(Problem(format!("{name} belongs to user {}; run `sudo chown {user} {name}`", metadata.uid())));
    }
    let private = if metadata.is_dir() { 700 } else { 600 };
    // A folder that others can only list gives away no more than the names and sizes of private files.
    let finding = if metadata.is_dir() && mode & 0o022 == 0 { Advice } else { Problem };
    let text = format!("other users can reach {name} (mode {mode:o}); run `chmod {private} {name}`");
    (mode & 0o077 != 0).then(|| finding(text))
}

fn database(status: &DaemonStatus) -> Vec<Finding> {
    let mut problems = match History::all().request(HistoryRequest::Check) {
        Ok(HistoryReply::Problems(problems)) => problems,
        Ok(_) => vec![Error::UnexpectedReply.to_string()],
        Err(error) => vec![error.to_string()],
    };
    let of_config = paths::config_file().map(|path| editd_daemon::check_config(&path)).unwrap_or_default();
    let known = status.problems.iter().filter(|problem| !problems.contains(problem)).cloned().collect::<Vec<_>>();
    problems.extend(known);
    let file = status.data_dir.as_ref().map(|folder| Path::new(folder).join(editd_history::DATABASE_FILE));
    let copies = file.as_deref().map(editd_history::quarantined_files).unwrap_or_default();
    problems.extend(copies.iter().filter_map(|copy| set_aside(copy)));
    problems.retain(|problem| !of_config.iter().any(|mistake| problem.contains(mistake)));
    problems_or(
        problems,
        format!("it passes its integrity check, in {}", status.data_dir.as_deref().unwrap_or("memory")),
    )
}

fn config() -> Vec<Finding> {
    match paths::config_file().filter(|path| path.exists()) {
        Some(path) => problems_or(editd_daemon::check_config(&path), format!("{} has no mistakes", path.display())),
        None => vec![Fine("there is no config.toml, and none is needed".into())],
    }
}

fn editrc() -> Vec<Finding> {
    let absent = || vec![Fine("there is none, and none is needed".into())];
    let Some(path) = paths::editrc_file() else { return absent() };
    let mut session = Session::new("edclient");
    match session.source(&path) {
        Ok(report) => problems_or(report.errors, format!("{} has no mistakes", path.display())),
        Err(Error::Io(error)) if error.kind() == io::ErrorKind::NotFound => match env::var_os("EDITRC") {
            Some(_) => {
                vec![Problem(format!("EDITRC names {}, which does not exist; correct or unset it", path.display()))]
            }
            None => absent(),
        },
        Err(error) => vec![Problem(error.to_string())],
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

fn shell() -> Finding {
    if env::var_os(crate::shell::HOOK_VARIABLE).is_some() {
        return Fine("the hook is loaded in this shell".into());
    }
    let folder = |variable: &str, below_home: &str| {
        env::var_os(variable)
            .map_or_else(|| PathBuf::from(env::var_os("HOME").unwrap_or_default()).join(below_home), PathBuf::from)
    };
    let path = PathBuf::from(env::var_os("SHELL").unwrap_or_default());
    let (file, line) = match path.file_name().and_then(|name| name.to_str()) {
        Some("bash") => (folder("HOME", "").join(".bashrc"), r#"eval "$(edclient init bash)""#),
        Some("zsh") => (folder("ZDOTDIR", "").join(".zshrc"), r#"eval "$(edclient init zsh)""#),
        Some("fish") => (folder("XDG_CONFIG_HOME", ".config").join("fish/config.fish"), "edclient init fish | source"),
        _ => return Advice("SHELL is not bash, zsh or fish, which have hooks; try `edclient wrap -- sh`".into()),
    };
    let contents = text::Charset::from_env().decode_file(&fs::read(&file).unwrap_or_default());
    if contents.lines().any(|line| line.contains("edclient init") && !line.trim_start().starts_with('#')) {
        Fine(format!("{} loads the hook", file.display()))
    } else {
        Advice(format!("to share this shell's history, add to {}: {line}", file.display()))
    }
}
