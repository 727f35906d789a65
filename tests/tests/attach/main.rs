//! `edclient attach`, as a program in any language sees it.

mod examples;
mod faults;
mod messages;

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::sync::mpsc;

use editd_tests::{PROMPT, Sandbox, TIMEOUT, Terminal};
use nix::sys::stat::Mode;
use serde_json::{Value, json};

/// The test in the place of a program: `attach --json` runs on a terminal, and is reached through two named pipes.
struct Program {
    terminal: Terminal,
    requests: Option<File>,
    events: mpsc::Receiver<Value>,
}

impl Program {
    fn start(sandbox: &Sandbox, arguments: &[&str]) -> Self {
        let [requests, events] = ["requests", "events"].map(|name| sandbox.home().join(name));
        for path in [&requests, &events] {
            let _ = std::fs::remove_file(path);
            nix::unistd::mkfifo(path, Mode::S_IRWXU).unwrap();
        }
        let script = r#"exec edclient attach --json "$@" <requests >events"#;
        let terminal = Terminal::spawn(sandbox.command("sh").args(["-c", script, "sh"]).args(arguments));
        let requests = File::options().write(true).open(requests).unwrap();
        let lines = BufReader::new(File::open(events).unwrap()).lines();
        let (sender, events) = mpsc::channel();
        std::thread::spawn(move || {
            lines.map_while(Result::ok).try_for_each(|line| sender.send(serde_json::from_str(&line).unwrap()))
        });
        Self { terminal, requests: Some(requests), events }
    }

    fn write(&self, bytes: impl AsRef<[u8]>) {
        self.requests.as_ref().unwrap().write_all(bytes.as_ref()).unwrap();
    }

    fn send(&self, request: Value) {
        self.write(format!("{request}\n"));
    }

    #[track_caller]
    fn next(&self) -> Value {
        self.events.recv_timeout(TIMEOUT).unwrap_or_else(|_| panic!("no event came:\n{:#?}", self.terminal.rows()))
    }

    #[track_caller]
    fn call(&self, request: Value) -> Value {
        self.send(request);
        self.next()
    }

    /// Starts a read with these options, and waits for its prompt.
    #[track_caller]
    fn read(&self, mut options: Value) {
        options.as_array_mut().unwrap().push(json!({"Prompt": PROMPT}));
        self.send(json!({"Read": options}));
        self.terminal.wait_for_prompt(PROMPT);
    }

    /// Types the keys, and gives the event that they lead to.
    #[track_caller]
    fn press(&self, keys: &str) -> Value {
        self.terminal.type_keys(keys);
        self.next()
    }
}

fn finished(line: &str) -> Value {
    json!({"Finished": {"Line": line}})
}
