//! Variadic functions: program → exported name → a C shim → Rust.
//!
//! rustc exports no symbol of a C object, and exports every Rust symbol that has a fixed name. So each crossing is a
//! jump instruction, under a name that has the visibility we want.

#[cfg(any(target_arch = "x86_64", target_arch = "x86"))]
#[macro_export]
macro_rules! jump {
    () => {
        "jmp {}"
    };
}
#[cfg(any(target_arch = "aarch64", target_arch = "arm"))]
#[macro_export]
macro_rules! jump {
    () => {
        "b {}"
    };
}
#[cfg(target_arch = "riscv64")]
#[macro_export]
macro_rules! jump {
    () => {
        "tail {}"
    };
}

/// Exports `name` as the C function `shim`, which calls `body` as `rust_NAME`.
#[macro_export]
macro_rules! variadic {
    ($($name:ident: $shim:ident => $body:path;)*) => {$(
        unsafe extern "C" {
            fn $shim();
        }

        #[unsafe(naked)]
        #[unsafe(no_mangle)]
        unsafe extern "C" fn $name() {
            std::arch::naked_asm!($crate::jump!(), sym $shim)
        }

        std::arch::global_asm!(
            ".pushsection .text",
            ".balign 4",
            concat!(".globl rust_", stringify!($name)),
            concat!(".hidden rust_", stringify!($name)),
            concat!("rust_", stringify!($name), ":"),
            $crate::jump!(),
            ".popsection",
            sym $body,
        );
    )*};
}
