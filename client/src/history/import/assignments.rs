//! Finds the paths that a start-up file gives to a variable, without running the file.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use editd_text::Charset;

const FILE_BYTES: u64 = 1 << 20;

/// The values of lines such as `NAME=~/x`, `export NAME="${A:-$HOME}/x"` and `name = "~/x"`.
pub fn assigned_paths(file: &Path, name: &str) -> Vec<PathBuf> {
    let mut bytes = Vec::new();
    if file.is_file() {
        // A file that cannot be read has nothing to offer.
        let _ = File::open(file).and_then(|file| file.take(FILE_BYTES).read_to_end(&mut bytes));
    }
    let text = Charset::from_env().decode_file(&bytes);
    text.lines().filter_map(|line| assigned_path(line, name)).collect()
}

fn assigned_path(line: &str, name: &str) -> Option<PathBuf> {
    let (target, value) = line.split_once('=')?;
    if target.split_whitespace().next_back() != Some(name) || target.contains('#') {
        return None;
    }
    let word = editd_tokenizer::split_entered(value).argv.into_iter().next()?;
    let word = word.trim_end_matches(';');
    let path = expand(&word.strip_prefix("~/").map_or_else(|| word.to_owned(), |rest| format!("$HOME/{rest}")))?;
    Some(PathBuf::from(path)).filter(|path| path.is_absolute())
}

/// Fills in `$A`, `${A}` and `${A:-other}` from the environment. `None` if a value is not to be had.
fn expand(word: &str) -> Option<String> {
    let Some((before, rest)) = word.split_once('$') else { return Some(word.to_owned()) };
    let (reference, after) = match rest.strip_prefix('{') {
        Some(braced) => braced.split_once('}')?,
        None => {
            rest.split_at(rest.find(|next: char| !next.is_ascii_alphanumeric() && next != '_').unwrap_or(rest.len()))
        }
    };
    let (name, fallback) = reference.split_once(":-").map_or((reference, None), |(name, other)| (name, Some(other)));
    let value = std::env::var(name).ok().filter(|value| !value.is_empty()).or_else(|| expand(fallback?))?;
    Some(format!("{before}{value}{}", expand(after)?))
}
