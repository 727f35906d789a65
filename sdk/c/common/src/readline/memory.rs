//! Strings and arrays that cross the boundary. All are `malloc`'s, since the other side frees them.

use std::ffi::{CStr, OsStr, c_int, c_void};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::ptr::null_mut;

use crate::locale;

/// A `char *` that is someone else's: by the interface, NULL or a terminated string that lasts while it is used.
#[derive(Clone, Copy, PartialEq)]
#[repr(transparent)]
pub struct Str(pub(super) *mut u8);

impl Default for Str {
    fn default() -> Self {
        Self::NULL
    }
}

impl Str {
    pub const NULL: Self = Self(null_mut());

    pub const fn of(text: &'static CStr) -> Self {
        Self(text.as_ptr().cast_mut().cast())
    }

    pub fn get<'a>(self) -> Option<&'a [u8]> {
        // SAFETY: the type's promise.
        (!self.0.is_null()).then(|| unsafe { CStr::from_ptr(self.0.cast()) }.to_bytes())
    }

    /// Empty for NULL.
    pub fn bytes<'a>(self) -> &'a [u8] {
        self.get().unwrap_or_default()
    }

    pub fn text(self) -> String {
        locale::decode(self.bytes())
    }

    pub fn has(self, byte: u8) -> bool {
        self.bytes().contains(&byte)
    }

    /// # Safety
    /// It is NULL or `malloc`'s, and nobody else frees it.
    pub unsafe fn adopt(self) -> Owned {
        Owned(self)
    }
}

/// A `char *` that its holder must free, or NULL.
#[derive(Default)]
#[repr(transparent)]
pub struct Owned(Str);

impl Owned {
    pub fn new(bytes: &[u8]) -> Self {
        let copy = allocate::<u8>(bytes.len() + 1);
        // SAFETY: the new block has room for the bytes, and a zero after them.
        unsafe { copy.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) };
        Self(Str(copy))
    }

    pub fn maybe(bytes: Option<impl AsRef<[u8]>>) -> Self {
        bytes.map(|bytes| Self::new(bytes.as_ref())).unwrap_or_default()
    }

    pub fn lend(&self) -> Str {
        self.0
    }

    pub fn into_vec(self) -> Option<Vec<u8>> {
        self.0.get().map(<[u8]>::to_vec)
    }

    pub fn leak(self) -> Str {
        std::mem::ManuallyDrop::new(self).0
    }
}

impl Drop for Owned {
    fn drop(&mut self) {
        // SAFETY: the type's promise.
        unsafe { libc::free(self.0.0.cast()) }
    }
}

/// A `char **` that ends in NULL, and whose holder must free it and its strings; or NULL.
#[derive(Default)]
#[repr(transparent)]
pub struct Strings(*mut Str);

impl Strings {
    /// NULL when there are none.
    pub fn new(strings: impl IntoIterator<Item = impl AsRef<[u8]>>) -> Self {
        let strings: Vec<_> = strings.into_iter().map(|string| Owned::new(string.as_ref()).leak()).collect();
        if strings.is_empty() { Self::default() } else { Self(array(&strings)) }
    }

    pub fn lend(&self) -> *mut Str {
        self.0
    }

    pub fn to_vec(&self) -> Vec<Vec<u8>> {
        // SAFETY: the type's promise.
        unsafe { items(self.0) }.map(|string| string.bytes().to_vec()).collect()
    }
}

impl Drop for Strings {
    fn drop(&mut self) {
        // SAFETY: the type's promise.
        unsafe {
            items(self.0).for_each(|string| drop(string.adopt()));
            libc::free(self.0.cast());
        }
    }
}

/// # Safety
/// `array` is NULL, or ends in NULL and outlives the result.
unsafe fn items(array: *mut Str) -> impl Iterator<Item = Str> {
    // SAFETY: the caller's promise.
    let item = move |index| (!array.is_null()).then(|| unsafe { *array.add(index) });
    (0..).map_while(item).take_while(|&string| string != Str::NULL)
}

/// Zeroed room for `count` values.
pub fn allocate<T>(count: usize) -> *mut T {
    // SAFETY: calloc takes any size.
    or_end(unsafe { libc::calloc(count.max(1), size_of::<T>()) }).cast()
}

/// A copy of the items, followed by a zeroed one.
pub fn array<T: Copy>(items: &[T]) -> *mut T {
    let copy = allocate::<T>(items.len() + 1);
    // SAFETY: the new block has room for them.
    unsafe { copy.copy_from_nonoverlapping(items.as_ptr(), items.len()) };
    copy
}

/// # Safety
/// `block` is NULL or `malloc`'s, and is not used again.
pub unsafe fn resize<T>(block: *mut T, count: usize) -> *mut T {
    // SAFETY: the caller's promise.
    or_end(unsafe { libc::realloc(block.cast(), count.max(1).saturating_mul(size_of::<T>())) }).cast()
}

/// The interface has no way to report that memory ran out.
fn or_end(block: *mut c_void) -> *mut c_void {
    if block.is_null() {
        std::alloc::handle_alloc_error(std::alloc::Layout::new::<u8>());
    }
    block
}

/// An offset from the program; 0 in place of a negative one.
pub fn offset(number: c_int) -> usize {
    number.try_into().unwrap_or(0)
}

pub fn path(bytes: &[u8]) -> &Path {
    Path::new(OsStr::from_bytes(bytes))
}

// Some programs borrow these from the library, and others export their own, so the library never calls them.

#[unsafe(no_mangle)]
extern "C" fn xmalloc(size: usize) -> *mut u8 {
    allocate(size)
}

#[unsafe(no_mangle)]
unsafe extern "C" fn xrealloc(block: *mut u8, size: usize) -> *mut u8 {
    // SAFETY: by the interface.
    unsafe { resize(block, size) }
}

#[unsafe(no_mangle)]
extern "C" fn xfree(_: Owned) {}

#[unsafe(no_mangle)]
extern "C" fn rl_free(_: Owned) {}
