//! The variadic functions: program → exported name → `shim/variadic.c` → Rust, with a `va_list`.
//!
//! rustc exports no symbol of a C object, and exports every Rust symbol that has a fixed name. So each crossing is a
//! jump instruction, under a name that has the visibility we want.

use std::arch::{global_asm, naked_asm};
use std::ffi::{c_int, c_void};

use libc::wchar_t;

use crate::{editor, history};

#[cfg(any(target_arch = "x86_64", target_arch = "x86"))]
macro_rules! jump {
    () => {
        "jmp {}"
    };
}
#[cfg(any(target_arch = "aarch64", target_arch = "arm"))]
macro_rules! jump {
    () => {
        "b {}"
    };
}
#[cfg(target_arch = "riscv64")]
macro_rules! jump {
    () => {
        "tail {}"
    };
}

macro_rules! variadic {
    ($($name:ident: $shim:ident => $body:path;)*) => {$(
        unsafe extern "C" {
            fn $shim();
        }

        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            naked_asm!(jump!(), sym $shim)
        }

        global_asm!(
            ".pushsection .text",
            ".balign 4",
            concat!(".globl rust_", stringify!($name)),
            concat!(".hidden rust_", stringify!($name)),
            concat!("rust_", stringify!($name), ":"),
            jump!(),
            ".popsection",
            sym $body,
        );
    )*};
}

variadic! {
    el_set: shim_el_set => editor::set::<u8>;
    el_wset: shim_el_wset => editor::set::<wchar_t>;
    el_get: shim_el_get => editor::get::<u8>;
    el_wget: shim_el_wget => editor::get::<wchar_t>;
    history: shim_history => history::operate::<u8>;
    history_w: shim_history_w => history::operate::<wchar_t>;
}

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
