//! The program that the tests of the Rust SDK type at. Its argument names the scenario; it prints how each read ended.

use std::io::{Read, Write};
use std::time::Duration;

use editd::history::{Filter, HistoryChange};
use editd::{
    Builder, Candidate, Color, Completion, Completions, Editor, Error, Handle, Keys, Matching, Mode, Outcome,
    ReadOptions, Span, Verdict,
};
use editd_sys as sys;
use editd_tests::PROMPT;

fn main() -> editd::Result<()> {
    let scenario = std::env::args().nth(1).unwrap_or_default();
    let mut editor = with_callbacks(&scenario, Editor::builder().history("demo")).build()?;
    let before = signal_dispositions();
    match scenario.as_str() {
        "argv" => println!("{:?}", editor.read_argv(PROMPT)),
        "key" => println!("{:?}", editor.read_key()),
        "timeout" => println!("{:?}", editor.readline(ReadOptions::new(PROMPT).timeout(Duration::from_millis(50)))),
        "loop" => loop {
            match editor.readline(PROMPT) {
                Err(Error::Eof) => break,
                ending => println!("{ending:?}"),
            }
        },
        "control" => {
            editor.set_mode(Mode::Vi)?;
            editor.command("bind -s ^O 'two words'")?;
            println!("{:?} {}", editor.state()?.mode, editor.bind("^T", "no-such-command").is_err());
            editor.push("one ")?;
            println!("{:?}", editor.readline(PROMPT));
        }
        "event-loop" => {
            let mut reading = editor.start_readline(PROMPT)?;
            reading.handle().print("from the loop");
            let line = loop {
                if let Some(line) = reading.poll()? {
                    break line;
                }
                let deadline = reading.deadline();
                let _ = sys::wait_readable([Some(reading.fd()?)], deadline);
            };
            println!("{line:?}");
        }
        "featured" => {
            let validate = |text: &str| match text.starts_with(|first: char| first.is_ascii_digit()) {
                true => Verdict::Invalid { message: "no digits, please".into(), cursor: Some(0) },
                false => (!text.ends_with(':')).into(),
            };
            let options = ReadOptions::new(PROMPT).placeholder("type here").toolbar("the toolbar").final_prompt("$ ");
            let handle = editor.handle();
            std::thread::spawn(move || steer(&handle));
            println!("{:?}", editor.readline(options.indent("    ").validator(validate)));
        }
        "masked" => {
            let validate = |text: &str| if text.len() > 2 { Ok(()) } else { Err("too short") };
            println!("{:?}", editor.readline(ReadOptions::new(PROMPT).mask('*').validator(validate)));
        }
        "owned-completion" => {
            let unquoted = |asked: &Completion| Completions::replacing_from(asked.word_start, ["my file", "select"]);
            let reads = [
                ReadOptions::new("prefix> ").completer(unquoted),
                ReadOptions::new("fuzzy> ").completer(unquoted).matching(Matching::Fuzzy),
                ReadOptions::new("all> ").completer(|_| ["other"]).matching(Matching::All),
                ReadOptions::new("typing> ").completer(|_| ["alpha", "also"]).complete_while_typing(),
            ];
            println!("{:?}", reads.map(|options| editor.readline(options).unwrap()));
        }
        "two-keys" => println!("{:?}", (editor.read_key()?, editor.readline(PROMPT)?)),
        "plain" => {
            let words = editor.read_argv(ReadOptions::new(PROMPT).continuation_prompt("more> "))?;
            println!("{:?} {words:?} {:?}", editor.backend()?, editor.readline(ReadOptions::new("pw: ").secret(true)));
        }
        "unnamed" => println!("{:?}", Editor::new()?.readline(PROMPT)),
        "no-history" => println!("{:?}", Editor::builder().no_history().build()?.history().clear()),
        "history" => use_history(&mut editor)?,
        _ => {
            let handle = editor.handle();
            std::thread::spawn(move || steer(&handle));
            println!("{:?}", editor.readline(PROMPT));
        }
    }
    assert_eq!(signal_dispositions(), before, "a signal handler was left changed");
    Ok(())
}

fn with_callbacks(scenario: &str, builder: Builder) -> Builder {
    match scenario {
        "complete" => {
            builder.completer(|_| [Candidate::described("select", "rows"), Candidate::described("set", "a value")])
        }
        "hint" => builder.hinter(|line, _| (line == "sel").then(|| "ect".into())),
        "highlight" => builder.highlighter(|line| vec![Span::new(0..line.len().min(3), Color::RED.into())]),
        "stuck-highlighter" => builder.highlighter(|_| {
            loop {
                std::thread::park();
            }
        }),
        "validate" => builder.validator(|text| text.ends_with(';')),
        "function" => builder.bind("^O", "shout").function("shout", "Capitals", |line| {
            line.text = line.text.to_uppercase();
            line.insert("!");
            Outcome::Newline
        }),
        "panic-in-completer" => builder.completer(|_| -> Vec<String> { panic!("no candidates today") }),
        "panic-in-validator" => builder.validator(|_| panic!("no verdict today")),
        "indented" => builder.ignore_space(false),
        "plain" => builder.validator(|text| !text.ends_with(',')),
        "insisting" => builder.fallback(false),
        "readline-keys" => builder.keys(Keys::Readline),
        "unrecorded" => builder.record(false),
        _ => builder,
    }
}

/// Obeys the commands that the test writes to the FIFO `steer`, if it has made one.
fn steer(handle: &Handle) {
    while let Ok(mut fifo) = std::fs::File::open("steer") {
        let mut commands = String::new();
        fifo.read_to_string(&mut commands).unwrap();
        for command in commands.lines() {
            match command.split_once(' ') {
                Some(("print", text)) => handle.print(text),
                Some(("prompt", text)) => assert!(handle.set_prompt(text)),
                Some(("write", text)) => writeln!(handle.printer(), "{text} {}", text.len()).unwrap(),
                Some(("look", label)) => {
                    let (text, cursor) = handle.text().unwrap();
                    assert!(handle.set_toolbar(format!("{label} {text} {cursor}")));
                }
                _ => assert!(handle.cancel()),
            }
        }
    }
}

fn use_history(editor: &mut Editor) -> editd::Result<()> {
    let history = editor.history();
    let mut watch = history.watch()?;
    for line in ["make all", "git status", "make test", " private"] {
        println!("{}", matches!(history.add(line)?, editd::history::Added::Stored(_)));
    }
    let texts = |entries: Vec<editd::history::Entry>| entries.into_iter().map(|entry| entry.text).collect::<Vec<_>>();
    println!("{:?}", texts(history.search("make", 10)?));
    println!("{}", history.delete(&[Filter::Containing("git".into())])?);
    println!("{:?}", texts(history.list()?));
    if let Some(HistoryChange::Added(entry)) = watch.next().transpose()? {
        println!("{}", entry.text);
    }
    Ok(())
}

/// Which of the ordinary signals are caught, and which ignored.
fn signal_dispositions() -> Vec<u64> {
    let status = std::fs::read_to_string("/proc/self/status").unwrap();
    let masks = status.lines().filter_map(|line| line.strip_prefix("SigCgt:").or(line.strip_prefix("SigIgn:")));
    masks.map(|mask| u64::from_str_radix(mask.trim(), 16).unwrap() & 0x7fff_ffff).collect()
}
