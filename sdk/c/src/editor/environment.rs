//! The environment, as `EL_GETENV`'s function gives it.

use std::ffi::{CString, OsStr, OsString, c_char};
use std::os::unix::ffi::OsStrExt;

use crate::text;

pub type Getenv = unsafe extern "C" fn(*const c_char) -> *mut c_char;

/// `None` also for an empty value. The program's function may not call back into the editor.
pub fn variable(getenv: Option<Getenv>, name: &str) -> Option<OsString> {
    let name = CString::new(name).ok()?;
    // SAFETY: by the interface, the function is like getenv.
    let value = unsafe { text::units::<u8>(getenv.unwrap_or(libc::getenv)(name.as_ptr()).cast()) }?;
    (!value.is_empty()).then(|| OsStr::from_bytes(value).into())
}
