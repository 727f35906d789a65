//! The real programs load what we write.

use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};

use editd_formats::Format;
use tempfile::TempDir;

use crate::common::{entries, export};

const TEXTS: [&str; 8] = [
    "ls -la",
    "echo 日本語 テスト café 🦀",
    "echo 'a: b' \"#1700000000\"",
    "printf '%s\\n' 'back\\\\slash'",
    "for x in 1 2; do\n\techo $x \\\n  y\ndone",
    "echo end\\",
    ": colon",
    "echo \x1b[1m",
];

/// Prints each entry of the file with a zero byte after it, oldest first.
const LIBEDIT_LOADER: &str = r#"
#include <histedit.h>
#include <locale.h>
#include <stdio.h>
int main(void) {
    HistEvent event;
    History *list = history_init();
    setlocale(LC_ALL, "");
    history(list, &event, H_SETSIZE, 100);
    history(list, &event, H_LOAD, "file");
    for (int status = history(list, &event, H_LAST); status == 0; status = history(list, &event, H_PREV))
        printf("%s%c", event.str, 0);
}
"#;

fn home_with(name: &str, format: Format) -> TempDir {
    let home = TempDir::new().unwrap();
    let (path, (file, altered)) = (home.path().join(name), export(&entries(&TEXTS), format));
    assert_eq!(altered, 0);
    std::fs::create_dir_all(path.parent().unwrap()).unwrap();
    std::fs::write(path, file).unwrap();
    home
}

fn skip(what: &str) {
    assert!(std::env::var_os("CI").is_none(), "{what} is missing");
    // Unlike eprintln!, this is not captured.
    let _ = writeln!(std::io::stderr(), "skipped loading an export: {what} is missing");
}

/// The zero-terminated items that a program prints; None if it is not installed.
fn run(home: &TempDir, program: &str, arguments: &[&str]) -> Option<Vec<String>> {
    let mut command = Command::new(program);
    command.args(arguments).current_dir(home).stdin(Stdio::null()).env_clear();
    command.env("PATH", std::env::var_os("PATH")?).env("HOME", home.path()).env("LC_ALL", "C.UTF-8");
    match command.output() {
        Err(error) if error.kind() == ErrorKind::NotFound => {
            skip(program);
            None
        }
        output => {
            Some(String::from_utf8(output.unwrap().stdout).unwrap().split_terminator('\0').map(Into::into).collect())
        }
    }
}

fn stamped() -> Vec<String> {
    entries(&TEXTS).iter().map(|entry| format!("{} {}", entry.time_ms / 1000, entry.text)).collect()
}

#[test]
fn bash_loads_our_export() {
    let script = "HISTTIMEFORMAT='%s '; HISTFILE=file; set -o history; history; HISTFILE=";
    let Some(listing) = run(&home_with("file", Format::Bash), "bash", &["--norc", "-c", script]) else { return };
    let numbered = stamped().into_iter().zip(1..).map(|(entry, number)| format!("{number:5}  {entry}\n"));
    assert_eq!(listing.concat(), numbered.collect::<String>());
}

#[test]
fn zsh_loads_our_export() {
    let script = "HISTSIZE=99; fc -R file; print -s end; for n in {1..8}; \
                  printf '%s %s\\0' ${${=$(fc -ln -t %s $n $n)}[1]} \"$history[$n]\"";
    let Some(loaded) = run(&home_with("file", Format::Zsh), "zsh", &["-f", "-c", script]) else { return };
    assert_eq!(loaded, stamped());
}

#[test]
fn fish_loads_our_export() {
    let home = home_with(".local/share/fish/fish_history", Format::Fish);
    let script = "builtin history search --reverse --null --show-time='%s '";
    let Some(loaded) = run(&home, "fish", &["-c", script]) else { return };
    assert_eq!(loaded, stamped());
}

#[test]
fn libedit_loads_our_export() {
    let home = home_with("file", Format::Libedit);
    std::fs::write(home.path().join("load.c"), LIBEDIT_LOADER).unwrap();
    let loader = home.path().join("load");
    if run(&home, "cc", &["load.c", "-ledit", "-o", "load"]).is_none() || !loader.exists() {
        return skip("libedit-dev");
    }
    assert_eq!(run(&home, loader.to_str().unwrap(), &[]).unwrap(), TEXTS);
}
