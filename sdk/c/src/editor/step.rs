//! What `shim/drive.c` is to do next, and what came of it.

use std::ffi::{c_int, c_void};

use libc::{pollfd, sigset_t, wchar_t};

use super::EditLine;
use crate::boundary::deferred_signals;

pub const READ_BYTES: usize = 1024;

/// All but `Wait` are taken with the program's own signal mask.
#[derive(Clone, Copy)]
#[repr(C)]
pub enum Kind {
    Done,
    /// Polls `sources` for up to `timeout`.
    Wait,
    /// Lets pending signals through, and calls `function(data)` if there is one.
    Perform,
    /// Reads from `descriptor` up to a line end or `wanted` bytes. `result` is the last `read`'s.
    Read,
    /// `text = function(editor)`
    Prompt,
    /// `result = function(editor, character)`
    Function,
    /// `text = function(data, name)`
    Alias,
    /// `result = function(editor, &character)`
    Character,
}

#[repr(C)]
pub struct Step {
    pub kind: Kind,
    pub function: *const c_void,
    pub data: *mut c_void,
    pub name: *const u8,
    pub character: wchar_t,
    pub sources: [pollfd; 5],
    pub timeout: c_int,
    pub descriptor: c_int,
    pub wanted: usize,
    pub taken: usize,
    pub bytes: [u8; READ_BYTES],
    pub text: *const c_void,
    pub result: c_int,
    /// `errno` after the step.
    pub error: c_int,
    blocked: sigset_t,
    pub program_mask: sigset_t,
}

pub type Decide = unsafe extern "C" fn(&mut Step, *mut c_void);

unsafe extern "C" {
    pub fn editd_drive(editor: *const c_void, step: *mut Step, decide: Decide, call: *mut c_void);
}

impl Step {
    pub fn new() -> Self {
        // SAFETY: every field is a number or a pointer, and `Kind` starts at 0.
        Self { blocked: *deferred_signals().as_ref(), ..unsafe { std::mem::zeroed() } }
    }

    pub fn call(&mut self, kind: Kind, function: *const c_void) {
        (self.kind, self.function) = (kind, function);
    }

    pub fn perform(&mut self, function: extern "C" fn(&EditLine), editor: &EditLine) {
        self.call(Kind::Perform, function as *const c_void);
        self.data = std::ptr::from_ref(editor).cast_mut().cast();
    }

    pub fn read(&mut self, descriptor: c_int, wanted: usize) {
        (self.kind, self.descriptor, self.wanted) = (Kind::Read, descriptor, wanted);
    }
}
