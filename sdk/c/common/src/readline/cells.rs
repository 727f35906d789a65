//! The interface is made of global variables, and is not for several threads at once. These hold them.

use std::cell::UnsafeCell;
use std::sync::{LazyLock, Mutex, PoisonError};

use crate::boundary::shielded;

/// A C variable, which the program and signal handlers may change between any two looks.
#[repr(transparent)]
pub struct Var<T>(UnsafeCell<T>);

// SAFETY: by the interface, one thread at a time uses the library.
unsafe impl<T> Sync for Var<T> {}

impl<T: Copy> Var<T> {
    pub const fn new(value: T) -> Self {
        Self(UnsafeCell::new(value))
    }

    pub fn get(&self) -> T {
        // SAFETY: no reference to the value is ever made.
        unsafe { self.0.get().read_volatile() }
    }

    pub fn set(&self, value: T) {
        // SAFETY: as above.
        unsafe { self.0.get().write_volatile(value) }
    }

    pub fn replace(&self, value: T) -> T {
        let old = self.get();
        self.set(value);
        old
    }

    pub fn update<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let mut value = self.get();
        let result = change(&mut value);
        self.set(value);
        result
    }
}

/// Defines exported variables. An executable may have its own copy of one, which the loader makes these names refer to.
macro_rules! variables {
    ($($name:ident: $type:ty = $value:expr;)*) => {$(
        #[unsafe(no_mangle)]
        #[allow(non_upper_case_globals)]
        pub static $name: $crate::readline::Var<$type> = $crate::readline::Var::new($value);
    )*};
}
pub(super) use variables;

/// State of the library's own, which is made at first use.
pub struct Global<T>(LazyLock<Mutex<T>>);

// SAFETY: the lock guards it, and its pointers are to memory that no thread owns.
unsafe impl<T> Sync for Global<T> {}

impl<T: Default> Global<T> {
    pub const fn new() -> Self {
        Self(LazyLock::new(Mutex::default))
    }

    /// `action` must not run the program's code. Signals wait until it is over, and a panic gives the default result.
    pub fn with<R: Default>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        shielded(R::default(), || action(&mut self.0.lock().unwrap_or_else(PoisonError::into_inner)))
    }
}
