//! The arguments of a variadic function, which `shim/variadic.c` has taken.

use std::ffi::{c_int, c_void};

unsafe extern "C" {
    fn editd_next_int(arguments: Arguments) -> c_int;
    fn editd_next_size(arguments: Arguments) -> usize;
    fn editd_next_pointer(arguments: Arguments) -> *mut c_void;
}

/// A `va_list *`. Each method is safe only if the program passed such an argument next.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Arguments(*mut c_void);

impl Arguments {
    pub unsafe fn int(self) -> c_int {
        // SAFETY: the caller's promise.
        unsafe { editd_next_int(self) }
    }

    pub unsafe fn size(self) -> usize {
        // SAFETY: the caller's promise.
        unsafe { editd_next_size(self) }
    }

    pub unsafe fn pointer<T>(self) -> *mut T {
        // SAFETY: the caller's promise.
        unsafe { editd_next_pointer(self).cast() }
    }

    /// `F` is the function pointer's type.
    pub unsafe fn function<F>(self) -> Option<F> {
        const { assert!(size_of::<Option<F>>() == size_of::<*mut c_void>()) };
        // SAFETY: the caller's promise; under POSIX, pointers to functions and to data are alike.
        unsafe { std::mem::transmute_copy(&self.pointer::<c_void>()) }
    }
}
