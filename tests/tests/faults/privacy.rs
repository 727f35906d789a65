//! What the daemon must not keep: stray descriptors, text in its log, and secrets in its memory.

use std::fs::{self, File};
use std::io::{IoSlice, Read, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::os::unix::fs::FileExt;

use editd::Error;
use editd_protocol::{ErrorKind, Request};
use editd_sys::paths;
use editd_sys::{self as sys, socket};
use editd_tests::{BOTH_MODES, Sandbox, Terminal, wait_until};
use nix::sys::socket::{ControlMessage, MsgFlags, sendmsg};

use crate::support::*;

#[test]
fn stray_descriptors_are_closed() {
    let sandbox = Sandbox::new();
    sandbox.connect();
    let whole = framed(&Request::GetState);
    for (bytes, copies) in [(&whole[..], 1), (&whole[..], 200), (&whole[..3], 1), (&whole[..3], 200)] {
        let (stream, (pipe, its_input)) = (raw_connection(&sandbox), std::io::pipe().unwrap());
        let rights = vec![its_input.as_raw_fd(); copies];
        let control = [ControlMessage::ScmRights(&rights)];
        sendmsg::<()>(stream.as_raw_fd(), &[IoSlice::new(bytes)], &control, MsgFlags::empty(), None).unwrap();
        drop(its_input);
        wait_until("the pipe has no writer", || sys::has_hung_up(pipe.as_fd()));
    }
    let (stream, terminal) = (raw_connection(&sandbox), Terminal::spawn(sandbox.command("sleep").arg("600")));
    socket::send(stream.as_fd(), &whole, Some(terminal.slave())).unwrap();
    (&stream).read_exact(&mut [0; 13]).unwrap();
    wait_until("the terminal is closed", || !daemon_files(&sandbox).iter().any(|file| file.contains("/pts/")));
}

#[test]
fn a_descriptor_that_is_no_terminal_is_not_read_or_written() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("file", "contents\n");
    let mut connection = sandbox.connect();
    connection.queue(&Request::Read(Vec::new())).unwrap();
    connection.send_some(Some(File::options().read(true).write(true).open(&path).unwrap().as_fd()));
    assert!(matches!(connection.reply(|_| true), Err(Error::Refused { kind: ErrorKind::NeedRelay, .. })));
    assert_eq!(fs::read_to_string(path).unwrap(), "contents\n");
}

#[test]
fn no_text_reaches_the_log() {
    const TEXT: &str = "zebra";
    let sandbox = Sandbox::new();
    sandbox.write(".editrc", format!("bind -s {TEXT}\n{TEXT}\n"));
    for mode in BOTH_MODES {
        for (options, keys) in [(&[][..], "\r"), (&["--secret"], "\r"), (&[], "\x03"), (&["--argv"], "\t\r")] {
            let mut terminal = sandbox.readline(&[mode, options].concat());
            terminal.type_keys(format!("{TEXT}{keys}"));
            terminal.finish();
        }
    }
    let mut undecodable = framed(&add_request(&format!("{TEXT}!"), None));
    undecodable.iter_mut().filter(|byte| **byte == b'!').for_each(|byte| *byte = 0xff);
    raw_connection(&sandbox).write_all(&undecodable).unwrap();
    let lock = database(&sandbox);
    lock.execute_batch("BEGIN IMMEDIATE").unwrap();
    complaint(sandbox.run(&["history", "add", &format!("{TEXT} refused")]));
    drop(lock);
    sandbox.run(&["history", "search", TEXT]).success();
    sandbox.run(&["daemon", "stop"]).success();
    File::options().write(true).open(sandbox.data_dir().join("history.db")).unwrap().write_all(&[0xff; 200]).unwrap();
    sandbox.run(&["history", "delete", "--containing", TEXT, "--yes"]).success();
    sandbox.run(&["daemon", "stop"]).success();
    let log = fs::read_to_string(paths::log_file(&sandbox.data_dir())).unwrap();
    assert_mentions(&log, &["started", "damaged"]);
    assert!(!log.contains(TEXT), "{log}");
}

/// All that a process can write to; `None` where the system lets no process read another's.
fn memory_of(pid: u32) -> Option<Vec<u8>> {
    let (memory, mut all) = (File::open(format!("/proc/{pid}/mem")).ok()?, Vec::new());
    for region in fs::read_to_string(format!("/proc/{pid}/maps")).ok()?.lines().filter(|line| line.contains(" rw-p ")) {
        let (start, end) = region.split_once(' ')?.0.split_once('-')?;
        let [start, end] = [start, end].map(|address| u64::from_str_radix(address, 16).unwrap());
        let mut bytes = vec![0; (end - start) as usize];
        if memory.read_exact_at(&mut bytes, start).is_ok() {
            all.extend(bytes.chunks(4096).filter(|page| **page != [0; 4096]).flatten());
        }
    }
    Some(all)
}

#[test]
fn no_secret_stays_in_the_daemons_memory() {
    // The allocator overwrites the start of what is freed, so any part of the secret counts.
    const PART: &str = "Qz7#Xw";
    let secret = PART.repeat(12);
    let sandbox = Sandbox::new();
    let holds = |text: &str| {
        let memory = memory_of(status(&sandbox).pid)?;
        let wide: Vec<u8> = text.chars().flat_map(|character| u32::from(character).to_ne_bytes()).collect();
        Some([text.as_bytes(), &wide].iter().any(|sought| memory.windows(sought.len()).any(|bytes| bytes == *sought)))
    };
    sandbox.add("default", &["an ordinary line"]);
    let Some(finds_what_is_there) = holds("an ordinary line") else {
        has("to read the daemon's memory", false);
        return;
    };
    assert!(finds_what_is_there);
    let ways: [(&[&str], _); 7] = [
        (&[], format!("{secret}\r")),
        (&[], format!("\x1b[200~{secret}\x1b[201~\r")),
        (&[], format!("{secret}\x15{secret}\x17\x19{secret}\r")),
        (&[], format!("{secret}\x03")),
        (&["--match", ".*!"], format!("{secret}\r!\r")),
        (&["--mask", "--keys", "readline"], format!("{secret}\x17\x19\x1b[200~{secret}\x1b[201~\r")),
        (&["--mode", "vi"], format!("{secret}\x1b0y$Pu\r")),
    ];
    for mode in BOTH_MODES {
        for (options, keys) in &ways {
            let mut terminal = sandbox.readline(&[mode, options, &["--secret"]].concat());
            terminal.type_keys(keys);
            terminal.finish();
            assert_eq!(holds(PART), Some(false), "after {keys:?} with {mode:?} {options:?}");
        }
    }
}
