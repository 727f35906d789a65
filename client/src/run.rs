//! `edclient run`: becomes a program, with our libraries in place of readline and libedit.

use std::env;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use elf::ElfStream;
use elf::abi::PT_INTERP;
use elf::endian::NativeEndian;

use crate::failure::{Failure, Outcome, warn};

/// `sdk/c/loader`, which lies beside the libraries and chooses between them and the system's.
const LOADER: &str = "libeditd_loader.so";
/// Where that is, from this executable: in a build, and once installed.
const FOLDERS: [&str; 2] = [".", "../lib/editd"];
/// A program that has one of these uses a library that we stand in for, or may load one later.
const SIGNS: [&str; 5] = ["dlopen", "readline", "rl_callback_handler_install", "el_init", "el_init_fd"];
/// Under an auditor glibc sizes each thread's storage before it has loaded the program's libraries, so one that has much
/// of its own, such as jemalloc, would not load. Small thread stacks must still have room for this.
const THREAD_STORAGE: &str = "glibc.rtld.optional_static_tls=16384";
/// These only start the program that they are given.
const LAUNCHERS: [&str; 4] = ["env", "nice", "nohup", "stdbuf"];

#[derive(clap::Args)]
pub struct Arguments {
    /// The program and its arguments
    #[arg(value_name = "PROGRAM", required = true, trailing_var_arg = true, value_hint = clap::ValueHint::CommandWithArguments)]
    command: Vec<OsString>,
}

pub fn run(arguments: Arguments) -> Outcome {
    let program = &arguments.command[0];
    let mut command = Command::new(program);
    command.args(&arguments.command[1..]);
    let own = editd::daemon::own_executable().unwrap_or_default();
    let mut places = FOLDERS.iter().filter_map(|folder| own.with_file_name(folder).join(LOADER).canonicalize().ok());
    match places.next() {
        None => warn(
            "running on the system's libraries, since ours are not installed; \
             `packaging/install.sh` in editd's source installs them, as do its Debian package and its wheel",
        ),
        Some(loader) if loader.as_os_str().as_bytes().contains(&b':') => {
            warn(format!("running on the system's libraries, since the path {loader:?} has a colon"));
        }
        Some(loader) => {
            let name = program.to_string_lossy();
            let is_launcher = LAUNCHERS.iter().any(|launcher| Path::new(program).ends_with(launcher));
            if !is_launcher && on_path(program).is_some_and(|file| links_neither(&file)) {
                warn(format!("{name} uses neither readline nor libedit; try `edclient wrap -- {name}`"));
            }
            command.env("LD_AUDIT", joined([Some(loader.into()), env::var_os("LD_AUDIT")]));
            command.env("GLIBC_TUNABLES", joined([Some(THREAD_STORAGE.into()), env::var_os("GLIBC_TUNABLES")]));
            command.env("EDITD_RUN_PID", std::process::id().to_string());
            // The libraries start the daemon by that name.
            if on_path("edclient".as_ref()).is_none() {
                command.env("PATH", joined([env::var_os("PATH"), own.parent().map(Into::into)]));
            }
        }
    }
    Err(Failure::cannot_run(&program.to_string_lossy(), &command.exec()))
}

fn joined(parts: [Option<OsString>; 2]) -> OsString {
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(OsStr::new(":"))
}

fn on_path(program: &OsStr) -> Option<PathBuf> {
    if program.as_bytes().contains(&b'/') {
        return Some(program.into());
    }
    env::split_paths(&env::var_os("PATH")?).map(|folder| folder.join(program)).find(|file| file.is_file())
}

/// False where it cannot be told, as for a script.
fn links_neither(program: &Path) -> bool {
    let open = |file: &Path| ElfStream::<NativeEndian, _>::open_stream(File::open(file).ok()?).ok();
    let is_free_of_signs = |file: &Path| {
        let Some(mut object) = open(file) else { return false };
        let Ok(Some((symbols, names))) = object.dynamic_symbol_table() else { return false };
        let imports = symbols.iter().filter(|symbol| symbol.is_undefined());
        !imports.filter_map(|symbol| names.get(symbol.st_name as usize).ok()).any(|name| SIGNS.contains(&name))
    };
    let libraries_are_too = || {
        let Ok(listed) = Command::new("ldd").arg(program).output() else { return false };
        let listed = String::from_utf8_lossy(&listed.stdout);
        let mut places = listed.lines().filter_map(|line| line.split_once(" => ")?.1.rsplit_once(" ("));
        places.all(|(file, _)| is_free_of_signs(Path::new(file)))
    };
    let is_static =
        open(program).is_some_and(|object| object.segments().iter().all(|segment| segment.p_type != PT_INTERP));
    is_static || is_free_of_signs(program) && libraries_are_too()
}
