//! The prompt, and what may be shown in its place.

use std::ffi::c_int;

use crate::boundary::count;
use crate::locale;
use crate::readline::cells::{Global, Var, variables};
use crate::readline::memory::{Owned, Str};

variables! {
    rl_prompt: Str = Str::NULL;
    rl_display_prompt: Str = Str::NULL;
    rl_already_prompted: c_int = 0;
    rl_visible_prompt_length: c_int = 0;
}

#[derive(Default)]
struct Prompts {
    /// What is drawn for `rl_prompt`. It is empty while that is saved.
    expanded: String,
    saved: String,
    message: Owned,
}

static PROMPTS: Global<Prompts> = Global::new();
/// The value that the library gave `rl_prompt`, and may free.
static OWN: Var<Str> = Var::new(Str::NULL);

/// What is to be drawn, with `\001` and `\002` around what takes no room.
pub fn shown() -> String {
    match rl_display_prompt.get() {
        other if other != rl_prompt.get() => other.text(),
        _ => PROMPTS.with(|prompts| prompts.expanded.clone()),
    }
}

/// For writing to the terminal directly.
pub fn plain() -> String {
    shown().replace(['\u{1}', '\u{2}'], "")
}

pub fn set_message(message: Owned) {
    rl_display_prompt.set(message.lend());
    PROMPTS.with(|prompts| prompts.message = message);
}

#[unsafe(no_mangle)]
pub extern "C" fn rl_set_prompt(prompt: Str) -> c_int {
    let copy = Owned::maybe(prompt.get()).leak();
    let old = OWN.replace(copy);
    if rl_prompt.replace(copy) == old {
        // SAFETY: it was the library's own, and the program has not put it aside.
        drop(unsafe { old.adopt() });
    }
    rl_display_prompt.set(if copy == Str::NULL { Str::of(c"") } else { copy });
    rl_visible_prompt_length.set(rl_expand_prompt(copy));
    0
}

/// Returns how many bytes of its last row are visible.
#[unsafe(no_mangle)]
extern "C" fn rl_expand_prompt(prompt: Str) -> c_int {
    let text = prompt.text();
    let length = locale::encode(&visible(text.rsplit('\n').next().unwrap_or_default())).len();
    PROMPTS.with(|prompts| prompts.expanded = text);
    count(length)
}

pub fn visible(prompt: &str) -> String {
    let mut is_hidden = false;
    let is_visible = |&character: &char| {
        is_hidden = character == '\u{1}' || is_hidden && character != '\u{2}';
        !is_hidden && character != '\u{2}'
    };
    prompt.chars().filter(is_visible).collect()
}

#[unsafe(no_mangle)]
extern "C" fn rl_save_prompt() {
    PROMPTS.with(|prompts| prompts.saved = std::mem::take(&mut prompts.expanded));
}

#[unsafe(no_mangle)]
extern "C" fn rl_restore_prompt() {
    PROMPTS.with(|prompts| prompts.expanded = std::mem::take(&mut prompts.saved));
}
