//! Tells a file's format from what it holds.

use std::io::Read;

use crate::found::is_noise;
use crate::lines::{Lines, Next, after_hole};
use crate::syntax::{bash, fish, json, libedit, psql, zsh};
use crate::{Error, Format};

/// With this many lines that only one format writes, the rest of the file need not be looked at.
const ENOUGH: u64 = 1000;
/// Files in which a final backslash or a `<<` is not a shell's.
const PLAIN_FILES: [&str; 7] = [
    "sqlite_history",
    "mysql_history",
    "mariadb_history",
    "gdb_history",
    "php_history",
    "rediscli_history",
    "nft.history",
];
const COMPRESSORS: [(&[u8], &str); 5] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zXZ\0", "xz"),
    (b"BZh91AY&SY", "bzip2"),
    (b"PK\x03\x04", "zip"),
];

/// The format to read `lines` in. What was `asked` for stands, unless it could only give rubbish.
pub(crate) fn choose(mut lines: Lines<impl Read>, asked: Option<Format>, file_name: &str) -> Result<Format, Error> {
    let head = lines.head();
    if let Some((_, compressor)) = COMPRESSORS.iter().find(|(magic, _)| head.starts_with(magic)) {
        return Err(Error::Compressed(compressor));
    }
    match (head.starts_with(b"SQLite format 3\0"), asked) {
        (true, None | Some(Format::Atuin)) => Ok(Format::Atuin),
        (true, Some(asked)) => Err(Error::WrongFormat { asked, found: Format::Atuin }),
        (false, Some(Format::Atuin)) => Err(Error::Database("it is not an SQLite file".to_owned())),
        (false, Some(asked)) => Ok(asked),
        (false, None) => {
            // Shells gain time stamps when a setting changes, so the first may be far into the file.
            let mut signs = Signs::default();
            while !signs.are_enough() {
                match lines.next()? {
                    Next::Line(line) => signs.note(line.bytes),
                    Next::TooLong => {}
                    Next::End => break,
                }
            }
            signs.verdict(file_name)
        }
    }
}

/// How many lines look like the work of each program.
#[derive(Default)]
struct Signs {
    lines: u64,
    binary: u64,
    libedit: bool,
    bash_stamps: u64,
    zsh_stamps: u64,
    zsh_bytes: u64,
    continued: u64,
    here_documents: u64,
    fish_commands: u64,
    json_texts: u64,
    json_punctuation: u64,
    starts_as_json: bool,
    indented: u64,
    psql_newlines: u64,
}

impl Signs {
    fn note(&mut self, line: &[u8]) {
        let trimmed = line.trim_ascii();
        if trimmed.is_empty() || json::is_fence(trimmed) {
            return;
        }
        self.lines += 1;
        self.libedit |= self.lines == 1 && trimmed == libedit::HEADER;
        self.bash_stamps +=
            u64::from(bash::stamp(line).is_some() || self.lines == 1 && bash::any_stamp(line).is_some());
        self.zsh_stamps += u64::from(zsh::stamp(line).is_some());
        self.continued += u64::from(line.ends_with(b"\\"));
        self.here_documents += u64::from(bash::may_open_here_document(line));
        self.fish_commands += u64::from(line.starts_with(fish::COMMAND));
        self.indented += u64::from(line.starts_with(b"  "));
        self.psql_newlines += u64::from(psql::is_statement_of_several_rows(line));
        if matches!(trimmed[0], b'{' | b'}' | b'[' | b']' | b'"') {
            self.json_punctuation += 1;
            // No command starts so, although `[[ -e file ]]` comes close.
            self.starts_as_json |=
                self.lines == 1 && ["[[[", "[{\""].iter().any(|start| trimmed.starts_with(start.as_bytes()));
            self.json_texts += u64::from(json::has_text_key(line));
        }
        let is_text = line.is_ascii() || std::str::from_utf8(line).is_ok();
        self.zsh_bytes += u64::from(!is_text && zsh::is_metafied(line));
        let has_zeros = memchr::memchr(0, line).is_some() && after_hole(line).is_none();
        self.binary += u64::from(has_zeros || !is_text && line.iter().any(|&byte| is_noise(byte)));
    }

    fn are_enough(&self) -> bool {
        self.libedit || self.bash_stamps.max(self.zsh_stamps).max(self.fish_commands).max(self.json_texts) >= ENOUGH
    }

    fn verdict(&self, file_name: &str) -> Result<Format, Error> {
        // A shell's history can hold some pasted YAML or JSON, so those two must make up much of the file.
        let much = |count: u64| count * 2 >= self.lines && self.bash_stamps + self.zsh_stamps == 0;
        let named = |parts: &[&str]| parts.iter().any(|part| file_name.contains(part));
        Ok(if named(&["psql_history"]) {
            Format::Psql
        } else if self.libedit {
            Format::Libedit
        } else if named(&["python_history"]) {
            Format::Python
        } else if named(&PLAIN_FILES) {
            Format::Plain
        } else if self.fish_commands > 0 && much(self.fish_commands + self.indented) {
            Format::Fish
        } else if (self.json_texts > 0 || self.starts_as_json) && much(self.json_punctuation) {
            Format::Json
        } else if self.zsh_stamps > self.bash_stamps {
            Format::Zsh
        } else if self.bash_stamps > 0 {
            Format::Bash
        } else if self.binary * 2 > self.lines {
            return Err(Error::Binary);
        } else if self.zsh_bytes > 0 || named(&["zsh", "zhistory", ".histfile"]) {
            Format::Zsh
        } else if named(&["bash"]) {
            Format::Bash
        } else if self.psql_newlines > self.continued && self.binary == 0 {
            Format::Psql
        } else if self.continued > 0 {
            Format::Zsh
        } else if self.here_documents > 0 {
            Format::Bash
        } else {
            Format::Plain
        })
    }
}
