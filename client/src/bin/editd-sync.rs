//! `editd-sync`: the only part of editd that uses the network. The daemon and `edclient sync` start it.

use std::ffi::OsString;
use std::io;
use std::path::Path;
use std::process::{self, ExitCode};

use editd_sync::Files;
use nix::sys::resource::{Resource, setrlimit};

fn main() -> ExitCode {
    // A core file would hold the key, and a panic's message could quote an entry.
    let _ = setrlimit(Resource::RLIMIT_CORE, 0, 0);
    std::panic::set_hook(Box::new(|panic| {
        eprintln!("an internal error at {}", panic.location().map(ToString::to_string).unwrap_or_default());
        process::exit(3);
    }));
    match &std::env::args_os().skip(1).collect::<Vec<OsString>>()[..] {
        [role, data_dir, socket] if role == "serve" => {
            end_with_stdin();
            let Err(error) = editd_sync::serve(&Files(data_dir.into()), Path::new(socket));
            eprintln!("{error}");
            ExitCode::from(3)
        }
        [role, data_dir, socket] if role == "work" => {
            let job = io::stdin().lines().next().and_then(|line| serde_json::from_str(&line.ok()?).ok());
            let Some(job) = job else { return usage() };
            end_with_stdin();
            editd_sync::work(&Files(data_dir.into()), Path::new(socket), job);
            ExitCode::SUCCESS
        }
        _ => usage(),
    }
}

fn usage() -> ExitCode {
    eprintln!(
        "editd-sync {} is run by the edclient of that version; see `edclient sync --help`",
        env!("CARGO_PKG_VERSION")
    );
    ExitCode::from(2)
}

/// Whoever started this process keeps its stdin open for as long as it is wanted. A round may be cut short anywhere.
fn end_with_stdin() {
    std::thread::spawn(|| {
        let _ = io::copy(&mut io::stdin(), &mut io::sink());
        process::exit(0);
    });
}
