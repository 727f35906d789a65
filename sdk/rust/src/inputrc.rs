//! The client's part in readline's keys: choosing them, and reading the user's inputrc for the daemon.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use editd_protocol::limits::EDITRC_BYTES;
use editd_protocol::{Answer, InputrcFile, Keys, Question};
use editd_sys::paths;
use editd_text::Charset;

const SYSTEM_FILE: &str = "/etc/inputrc";
/// An inputrc and its includes. The daemon names each one past these as a mistake.
const MOST_FILES: usize = 64;

/// The program's choice, else that of `config.toml`, else readline's for a user with an inputrc and no editrc.
pub fn choose(asked: Option<Keys>, configured: Option<Keys>) -> Keys {
    asked.or(configured).unwrap_or_else(|| {
        // Some systems point `$INPUTRC` at their own file for every user.
        let has_inputrc = own_path().is_some_and(|path| path != Path::new(SYSTEM_FILE) && path.is_file());
        let has_editrc = || paths::editrc_file().is_some_and(|path| path.is_file());
        if has_inputrc && !has_editrc() { Keys::Readline } else { Keys::Libedit }
    })
}

/// `$INPUTRC`, or else `~/.inputrc`, whether or not it exists.
pub fn own_path() -> Option<PathBuf> {
    let named = paths::variable("INPUTRC").map(|name| name.to_str().map_or_else(|| (&name).into(), resolve));
    named.or_else(|| Some(PathBuf::from(paths::variable("HOME")?).join(".inputrc")))
}

/// `$INPUTRC` if that is set, else the first of `~/.inputrc` and `/etc/inputrc` that exists.
pub fn path() -> Option<PathBuf> {
    let own = own_path().filter(|path| paths::variable("INPUTRC").is_some() || path.exists());
    own.or_else(|| Some(PathBuf::from(SYSTEM_FILE)).filter(|path| path.exists()))
}

/// An inputrc, and then every file that it may include. Which of those apply is for the daemon to say.
pub fn read(path: &Path) -> io::Result<Vec<InputrcFile>> {
    let text = read_text(path, EDITRC_BYTES)?;
    let mut room = EDITRC_BYTES.saturating_sub(text.len());
    let mut files = vec![InputrcFile { name: path.to_string_lossy().into_owned(), text, error: None }];
    let mut scanned = 0;
    while let Some(file) = files.get(scanned) {
        let names: Vec<String> = file.text.lines().filter_map(included_name).map(str::to_owned).collect();
        for name in names {
            if files.len() < MOST_FILES && files.iter().all(|file| file.name != name) {
                let (text, error) = match read_include(&resolve(&name), room) {
                    Ok(text) => (text, None),
                    Err(error) => (String::new(), Some(error.to_string())),
                };
                room = room.saturating_sub(text.len());
                files.push(InputrcFile { name, text, error });
            }
        }
        scanned += 1;
    }
    Ok(files)
}

/// The answer to a question that only readline's keys ask.
pub fn answer(question: &Question) -> Option<Answer> {
    match question {
        Question::Inputrc => Some(Answer::Inputrc(path().map_or_else(Vec::new, |path| {
            let name = path.to_string_lossy().into_owned();
            read(&path)
                .unwrap_or_else(|error| vec![InputrcFile { name, text: String::new(), error: Some(error.to_string()) }])
        }))),
        Question::Home { user } => Some(Answer::Home(home_of(user))),
        _ => None,
    }
}

fn included_name(line: &str) -> Option<&str> {
    let directive = line.trim_matches([' ', '\t', '\r']).strip_prefix('$')?.trim_start();
    let (word, name) = directive.split_once([' ', '\t'])?;
    word.eq_ignore_ascii_case("include").then(|| name.trim_start())
}

/// The client's own user has the empty name.
fn home_of(user: &str) -> Option<String> {
    let home = match paths::variable("HOME").filter(|_| user.is_empty()) {
        Some(home) => home.into(),
        None if user.is_empty() => nix::unistd::User::from_uid(nix::unistd::getuid()).ok()??.dir,
        None => nix::unistd::User::from_name(user).ok()??.dir,
    };
    PathBuf::into_os_string(home).into_string().ok()
}

/// As in readline, a name may start with `~`, and a relative one is found from the working directory.
fn resolve(name: &str) -> PathBuf {
    let (first, rest) = name.split_at(name.find('/').unwrap_or(name.len()));
    first.strip_prefix('~').and_then(home_of).map_or_else(|| name.into(), |home| (home + rest).into())
}

/// An include is read even where its `$if` fails, so it must not be something that makes its reader wait.
fn read_include(path: &Path, room: usize) -> io::Result<String> {
    if path.exists() && !path.is_file() && path != Path::new("/dev/null") {
        return Err(io::Error::other(format!("cannot read {}: it is not a file", path.display())));
    }
    read_text(path, room)
}

fn read_text(path: &Path, room: usize) -> io::Result<String> {
    let named = |error: io::Error| io::Error::new(error.kind(), format!("cannot read {}: {error}", path.display()));
    let mut bytes = Vec::new();
    File::open(path).and_then(|file| file.take(room as u64 + 1).read_to_end(&mut bytes)).map_err(named)?;
    if bytes.len() > room {
        return Err(named(io::Error::other(format!(
            "inputrc with its includes can have {EDITRC_BYTES} bytes at most"
        ))));
    }
    Ok(Charset::from_env().decode_file(&bytes))
}
