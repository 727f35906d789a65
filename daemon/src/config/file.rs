//! Reads `config.toml`, and again when it changes.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind, Read};
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use editd_history::{Retention, now_ms};
use editd_text::Charset;

use super::Config;
use super::parse::parse;

const FILE_BYTES: u64 = 1 << 20;
/// File times are coarse: a file as fresh as this may change again and keep its stamp.
const SETTLED_MS: i64 = 2000;

/// The mistakes in a `config.toml`, each with its file and line. A file that does not exist has none.
pub fn check_config(path: impl AsRef<Path>) -> Vec<String> {
    let mut file = ConfigFile::new(Some(path.as_ref().to_owned()));
    file.refresh();
    file.current.mistakes.clone()
}

pub struct ConfigFile {
    path: Option<PathBuf>,
    /// The inode, size and time of change that are known to go with `text`.
    stamp: Option<(u64, u64, i64)>,
    text: Result<String, String>,
    current: Arc<Config>,
    /// The last settings without a mistake.
    sound: Arc<Config>,
}

impl ConfigFile {
    pub fn new(path: Option<PathBuf>) -> Self {
        Self { path, stamp: None, text: Ok(String::new()), current: Arc::default(), sound: Arc::default() }
    }

    pub fn current(&self) -> &Arc<Config> {
        &self.current
    }

    /// One `stat`, unless the file has changed. True if the settings were read anew.
    pub fn refresh(&mut self) -> bool {
        let Some(path) = &self.path else { return false };
        let metadata = fs::metadata(path);
        let changed_ms = |file: &Metadata| file.ctime().saturating_mul(1000) + file.ctime_nsec() / 1_000_000;
        let stamp = metadata.as_ref().ok().map(|file| (file.ino(), file.len(), changed_ms(file)));
        if stamp.is_some() && stamp == self.stamp {
            return false;
        }
        let text = match metadata.and_then(|file| read(path, &file)) {
            Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => Ok(String::new()),
            text => text.map_err(|error| format!("{}: cannot be read: {error}", path.display())),
        };
        self.stamp = stamp.filter(|(.., changed)| text.is_ok() && (now_ms() - changed).abs() > SETTLED_MS);
        if text == self.text {
            return false;
        }
        let mut config = match &text {
            Ok(text) => parse(path, text),
            Err(mistake) => Config { mistakes: vec![mistake.clone()], ..(*self.sound).clone() },
        };
        if !config.mistakes.is_empty() {
            // A slip must neither record or send what the user wanted left out, nor delete anything.
            config.history.ignore.extend(self.sound.history.ignore.iter().cloned());
            config.history.sync_skip.extend(self.sound.history.sync_skip.iter().cloned());
            config.history.retention = Retention::default();
        }
        (self.text, self.current) = (text, Arc::new(config));
        // Editors empty or remove a file for a moment while they save it.
        if self.current.mistakes.is_empty() && self.text.as_ref().is_ok_and(|text| !text.is_empty()) {
            self.sound = self.current.clone();
        }
        true
    }
}

fn read(path: &Path, file: &Metadata) -> io::Result<String> {
    // Opening a pipe would wait for ever. A link to /dev/null is a common way to say "no settings".
    if !file.is_file() {
        let is_null = fs::canonicalize(path).is_ok_and(|real| real == Path::new("/dev/null"));
        return if is_null { Ok(String::new()) } else { Err(io::Error::other("it is not a regular file")) };
    }
    if file.len() > FILE_BYTES {
        return Err(io::Error::other(format!("it is {} bytes, over the limit of {FILE_BYTES}", file.len())));
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(FILE_BYTES).read_to_end(&mut bytes)?;
    Ok(Charset::from_env().decode_file(&bytes))
}
