//! An auditor for glibc's dynamic linker, as rtld-audit(7) describes, which `edclient run` names in `LD_AUDIT`.
//!
//! Unlike a search path, it follows the program through a wrapper's `exec` and a late `dlopen`, leaves the program's
//! children alone, and can look at what asks for a library before it decides.

#![allow(unsafe_code)]

mod symbols;

use std::ffi::{CStr, CString, OsStr, c_char, c_uint, c_void};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::parent_id;
use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

/// `edclient run` sets it to its own process id, which the program takes over.
const PID_VARIABLE: &str = "EDITD_RUN_PID";
/// The first search for a library, under the name that was asked for.
const LA_SER_ORIG: c_uint = 1;
/// Each name that programs ask for, and our library's file once it is installed and in a build.
const LIBRARIES: [(&str, [&str; 2]); 3] = [
    ("libreadline.so.8", ["libreadline.so.8", "libreadline.so"]),
    ("libedit.so.2", ["libedit.so.2", "libedit.so"]),
    ("libedit.so.0", ["libedit.so.2", "libedit.so"]),
];

/// The start of `struct link_map`.
#[repr(C)]
pub struct LinkMap {
    address: usize,
    name: *const c_char,
}

/// Zero has the dynamic linker drop this auditor.
#[unsafe(no_mangle)]
pub extern "C" fn la_version(version: c_uint) -> c_uint {
    if is_the_program() { version.min(2) } else { 0 }
}

/// # Safety
/// Only the dynamic linker calls it. A cookie is the address of its object's link map, since we never change it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn la_objsearch(
    name: *const c_char,
    cookie: *const *const LinkMap,
    flag: c_uint,
) -> *const c_char {
    if flag != LA_SER_ORIG {
        return name;
    }
    // SAFETY: by the contract above, both are strings.
    let (wanted, asker) = unsafe { (path(name), path((**cookie).name)) };
    let asker = if asker.as_os_str().is_empty() { Path::new("/proc/self/exe") } else { asker };
    let Some(ours) = substitute(wanted, asker).and_then(|ours| CString::new(ours.as_os_str().as_bytes()).ok()) else {
        return name;
    };
    leave_environment();
    ours.into_raw()
}

/// The process that `run` became, or the child of a wrapper script that does not `exec`.
fn is_the_program() -> bool {
    let Some(pid) = env::var(PID_VARIABLE).ok().and_then(|pid| pid.parse().ok()) else { return false };
    let is_shell = |program: PathBuf| ["sh", "dash", "bash", "ksh", "zsh"].iter().any(|shell| program.ends_with(shell));
    process::id() == pid || parent_id() == pid && fs::read_link(format!("/proc/{pid}/exe")).is_ok_and(is_shell)
}

/// Our library for this name, unless it lacks something that the asker takes from the system's.
fn substitute(wanted: &Path, asker: &Path) -> Option<PathBuf> {
    let (_, files) = LIBRARIES.iter().find(|(name, _)| wanted == Path::new(name))?;
    let own = file_of(la_version as *const c_void)?;
    let ours = files.iter().map(|file| own.with_file_name(file)).find(|file| file.exists())?;
    let systems = file_of(libc::malloc as *const c_void)?.with_file_name(wanted);
    let Some(missing) = symbols::missing(asker, &systems, &ours) else { return Some(ours) };
    let note = format!(
        "editd: this program needs {missing:?}, which our {} lacks; it runs on the system's\n",
        wanted.display()
    );
    let _ = io::stderr().write_all(note.as_bytes());
    None
}

/// Takes this auditor, which is the first, out of `LD_AUDIT`, so that the program's children do not even load it.
fn leave_environment() {
    // SAFETY: the program's C library is another copy, with a list of its own, but the strings are shared and
    // writable. The value only gets shorter.
    unsafe {
        let value = libc::getenv(c"LD_AUDIT".as_ptr());
        if value.is_null() {
            return;
        }
        let all = CStr::from_ptr(value).to_bytes();
        let first = all.split(|&byte| byte == b':').next().unwrap_or_default();
        if first.ends_with(b"/libeditd_loader.so") {
            let (skipped, length) = (all.len().min(first.len() + 1), all.len());
            value.copy_from(value.add(skipped), length - skipped + 1);
        }
    }
}

/// The file of the loaded object that holds this address.
fn file_of(address: *const c_void) -> Option<PathBuf> {
    // SAFETY: all zeros are a valid `Dl_info`, and on success it has the file's name.
    unsafe {
        let mut info = std::mem::zeroed();
        (libc::dladdr(address, &raw mut info) != 0).then(|| path(info.dli_fname).to_owned())
    }
}

/// # Safety
/// `name` is null or a string that outlives the result.
unsafe fn path<'a>(name: *const c_char) -> &'a Path {
    // SAFETY: the caller's promise.
    let bytes = if name.is_null() { &[] } else { unsafe { CStr::from_ptr(name) }.to_bytes() };
    Path::new(OsStr::from_bytes(bytes))
}
