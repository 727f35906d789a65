//! History expansion (`!!`, `!$`, `^old^new`) and the splitting of lines into words, as history(3) describes them.
//! Text is bytes, in any encoding that has ASCII in it.

mod event;
mod expand;
mod modifiers;
mod scanner;
mod syntax;
mod words;

pub use event::{Events, find_event};
pub use expand::{Expansion, Outcome, expand};
pub use syntax::{Error, Memory, RESULT_BYTES, Syntax};
pub use words::{LAST_WORD, extract, tokenize};
