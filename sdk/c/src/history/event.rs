//! `HistEvent`, the operations' numbers, and the failures with libedit's numbers and texts, which programs print.

use std::ffi::c_int;

use crate::text::{Unit, literal};

pub const H_FUNC: c_int = 0;
pub const H_SETSIZE: c_int = 1;
pub const H_GETSIZE: c_int = 2;
pub const H_FIRST: c_int = 3;
pub const H_LAST: c_int = 4;
pub const H_PREV: c_int = 5;
pub const H_NEXT: c_int = 6;
pub const H_SET: c_int = 7;
pub const H_CURR: c_int = 8;
pub const H_ADD: c_int = 9;
pub const H_ENTER: c_int = 10;
pub const H_APPEND: c_int = 11;
pub const H_END: c_int = 12;
pub const H_NEXT_STR: c_int = 13;
pub const H_PREV_STR: c_int = 14;
pub const H_NEXT_EVENT: c_int = 15;
pub const H_PREV_EVENT: c_int = 16;
pub const H_LOAD: c_int = 17;
pub const H_SAVE: c_int = 18;
pub const H_CLEAR: c_int = 19;
pub const H_SETUNIQUE: c_int = 20;
pub const H_GETUNIQUE: c_int = 21;
pub const H_DEL: c_int = 22;
pub const H_NEXT_EVDATA: c_int = 23;
pub const H_DELDATA: c_int = 24;
pub const H_REPLACE: c_int = 25;
pub const H_SAVE_FP: c_int = 26;
pub const H_NSAVE_FP: c_int = 27;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Event<U> {
    pub number: c_int,
    pub text: *const U,
}

impl<U: Unit> Event<U> {
    /// What an operation leaves when it has no entry to give.
    pub fn fine() -> Self {
        Self { number: 0, text: literal!(U, "OK") }
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Failure {
    Unknown = 1,
    NoFirst = 3,
    NoLast = 4,
    Empty = 5,
    NoNext = 6,
    NoPrevious = 7,
    NoCurrent = 8,
    NotFound = 9,
    CannotRead = 10,
    CannotWrite = 11,
    MissingParameter = 12,
    NotOwnList = 14,
    BadParameter = 15,
}

impl<U: Unit> From<Failure> for Event<U> {
    fn from(failure: Failure) -> Self {
        let text = match failure {
            Failure::Unknown => literal!(U, "unknown error"),
            Failure::NoFirst => literal!(U, "first event not found"),
            Failure::NoLast => literal!(U, "last event not found"),
            Failure::Empty => literal!(U, "empty list"),
            Failure::NoNext => literal!(U, "no next event"),
            Failure::NoPrevious => literal!(U, "no previous event"),
            Failure::NoCurrent => literal!(U, "current event is invalid"),
            Failure::NotFound => literal!(U, "event not found"),
            Failure::CannotRead => literal!(U, "can't read history from file"),
            Failure::CannotWrite => literal!(U, "can't write history"),
            Failure::MissingParameter => literal!(U, "required parameter(s) not supplied"),
            Failure::NotOwnList => literal!(U, "function not allowed with other history-functions-set the default"),
            Failure::BadParameter => literal!(U, "bad parameters"),
        };
        Self { number: failure as c_int, text }
    }
}

/// What `history` returns and the event that it leaves; or the event that goes with -1.
pub type Reply<U> = Result<(c_int, Event<U>), Event<U>>;

/// A success with no entry to give.
pub fn done<U: Unit>() -> Reply<U> {
    Ok((0, Event::fine()))
}
