//! A small command shell: `cargo run -p editd --example shell`. It runs each line's words as a command, completes
//! commands and file names, and shows in red a command that it cannot find.

use std::env;
use std::process::Command;

use editd::{Candidate, Color, Completion, Editor, Error, ReadOptions, Span};

const BUILT_IN: [(&str, &str); 3] =
    [("cd", "change the folder"), ("exit", "leave the shell"), ("history", "search the earlier lines")];

fn main() -> editd::Result<()> {
    let mut editor = Editor::builder().history("shell-example").completer(complete).highlighter(highlight).build()?;
    let mut status = String::new();
    loop {
        let folder = env::current_dir()?;
        let prompt = format!("{} $ ", folder.file_name().unwrap_or("/".as_ref()).to_string_lossy().escape_debug());
        let words = match editor.read_argv(ReadOptions::new(prompt).right_prompt(&status)) {
            Ok(words) => words,
            Err(Error::Interrupted) => continue,
            Err(Error::Eof) => return Ok(()),
            Err(error) => return Err(error),
        };
        let outcome = match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [] => continue,
            ["exit"] => return Ok(()),
            ["cd", folder] => env::set_current_dir(folder).map(|()| None),
            ["history", ref query @ ..] => {
                let found = editor.history().search(&query.join(" "), 20)?;
                found.iter().rev().for_each(|entry| editor.handle().print(&entry.text));
                Ok(None)
            }
            [program, ref arguments @ ..] => Command::new(program).args(arguments).status().map(Some),
        };
        status = match outcome {
            Ok(Some(exit)) if !exit.success() => format!("\x1b[31m{exit}\x1b[m"),
            Ok(_) => String::new(),
            Err(error) => {
                eprintln!("{:?}: {error}", words[0]);
                String::new()
            }
        };
    }
}

fn complete(request: &Completion) -> Vec<Candidate> {
    if request.word_index > 0 || request.word.contains('/') {
        return editd::complete_file_name(&request.word);
    }
    let programs = path_folders().flat_map(|folder| folder.read_dir()).flatten().flatten();
    let names = programs.filter_map(|entry| entry.file_name().into_string().ok()).map(Candidate::from);
    BUILT_IN.map(|(name, help)| Candidate::described(name, help)).into_iter().chain(names).collect()
}

fn highlight(line: &str) -> Vec<Span> {
    let Some(name) = line.split_whitespace().next() else { return Vec::new() };
    let exists = BUILT_IN.iter().any(|(built_in, _)| *built_in == name)
        || path_folders().chain([".".into()]).any(|folder| folder.join(name).is_file());
    let start = line.len() - line.trim_start().len();
    vec![Span::new(start..start + name.len(), if exists { Color::GREEN } else { Color::RED }.into())]
}

fn path_folders() -> impl Iterator<Item = std::path::PathBuf> {
    env::split_paths(&env::var_os("PATH").unwrap_or_default()).collect::<Vec<_>>().into_iter()
}
