//! `el_set` and `el_get`.

use std::ffi::{c_int, c_void};

use editd::Mode;
use editd_protocol::Setting;
use libc::wchar_t;

use super::call::Goal;
use super::commands::Capability;
use super::prompt::{Prompt, Side};
use super::{EditLine, Editor};
use crate::arguments::Arguments;
use crate::boundary::{status, store};
use crate::history::{Attachment, Source};
use crate::streams::Stream;
use crate::text::{self, Terminated, Unit, literal};

const EL_PROMPT: c_int = 0;
const EL_TERMINAL: c_int = 1;
const EL_EDITOR: c_int = 2;
const EL_SIGNAL: c_int = 3;
const EL_BIND: c_int = 4;
const EL_TELLTC: c_int = 5;
const EL_SETTC: c_int = 6;
const EL_ECHOTC: c_int = 7;
const EL_SETTY: c_int = 8;
const EL_ADDFN: c_int = 9;
const EL_HIST: c_int = 10;
const EL_EDITMODE: c_int = 11;
const EL_RPROMPT: c_int = 12;
const EL_GETCFN: c_int = 13;
const EL_CLIENTDATA: c_int = 14;
const EL_UNBUFFERED: c_int = 15;
const EL_PREP_TERM: c_int = 16;
const EL_GETTC: c_int = 17;
const EL_GETFP: c_int = 18;
const EL_SETFP: c_int = 19;
const EL_REFRESH: c_int = 20;
const EL_PROMPT_ESC: c_int = 21;
const EL_RPROMPT_ESC: c_int = 22;
const EL_RESIZE: c_int = 23;
const EL_ALIAS_TEXT: c_int = 24;
const EL_SAFEREAD: c_int = 25;
const EL_WORDCHARS: c_int = 26;
const EL_GETENV: c_int = 27;

/// libedit looks at no more than these, so a program may leave out the NULL after as many.
const COMMAND_WORDS: usize = 19;
/// What libedit gives for `EL_SAFEREAD` when it is on.
const SAFEREAD_ON: c_int = 0x100;

fn side_of(operation: c_int) -> Side {
    if matches!(operation, EL_PROMPT | EL_PROMPT_ESC) { Side::Left } else { Side::Right }
}

/// `el_set` and `el_wset`.
pub unsafe extern "C" fn set<U: Unit>(editor: Option<&EditLine>, operation: c_int, arguments: Arguments) -> c_int {
    let Some(editor) = editor else { return -1 };
    // SAFETY: by the interface, the arguments are those that the header gives for the operation.
    unsafe {
        let command = |name: &str| {
            let words = std::iter::from_fn(|| text::string::<U>(arguments.pointer())).take(COMMAND_WORDS);
            editor.parse(std::iter::once(name.to_owned()).chain(words).collect()) == 0
        };
        status(match operation {
            EL_BIND => command("bind"),
            EL_TELLTC => command("telltc"),
            EL_SETTC => command("settc"),
            EL_ECHOTC => command("echotc"),
            EL_SETTY => command("setty"),
            EL_REFRESH => {
                editor.drive(Goal::Refresh);
                true
            }
            EL_UNBUFFERED => {
                let on = arguments.int() != 0;
                if editor.with(false, |editor| editor.set_unbuffered(on)) {
                    editor.drive(Goal::Open);
                }
                true
            }
            _ => editor.with(None, |editor| editor.set::<U>(operation, arguments)).is_some(),
        })
    }
}

/// `el_get` and `el_wget`.
pub unsafe extern "C" fn get<U: Unit>(editor: Option<&EditLine>, operation: c_int, arguments: Arguments) -> c_int {
    // SAFETY: by the interface, the arguments are those that the header gives for the operation.
    status(editor.is_some_and(|editor| editor.with(false, |editor| unsafe { editor.get::<U>(operation, arguments) })))
}

impl Editor {
    /// Returns whether a read is to be opened.
    fn set_unbuffered(&mut self, on: bool) -> bool {
        let was_on = std::mem::replace(&mut self.is_unbuffered, on);
        if was_on && !on {
            self.close_read();
            self.raw_mode = None;
        }
        on && !was_on
    }

    /// # Safety
    /// The arguments are those that the header gives for the operation.
    unsafe fn set<U: Unit>(&mut self, operation: c_int, arguments: Arguments) -> Option<()> {
        // SAFETY: the caller's promise.
        unsafe {
            let text = || text::string::<U>(arguments.pointer());
            let function = || Some(arguments.pointer::<c_void>().cast_const()).filter(|function| !function.is_null());
            match operation {
                EL_PROMPT | EL_RPROMPT | EL_PROMPT_ESC | EL_RPROMPT_ESC => {
                    let (side, function) = (side_of(operation), arguments.pointer());
                    let marker = if matches!(operation, EL_PROMPT | EL_RPROMPT) { 0 } else { arguments.int() };
                    self.prompts[side as usize] = Prompt::new::<U>(side, function, marker as wchar_t);
                }
                EL_TERMINAL => {
                    if !self.set_terminal_type(text::string::<u8>(arguments.pointer())) {
                        self.streams
                            .errors
                            .complain(format_args!("terminfo has no entry for {:?}", self.terminal_type));
                        return None;
                    }
                }
                EL_EDITOR => {
                    let mode = match text()?.as_str() {
                        "emacs" => Mode::Emacs,
                        "vi" => Mode::Vi,
                        _ => return None,
                    };
                    self.backend.configure(Setting::Mode(mode));
                }
                EL_ADDFN => {
                    let (name, help, function) = (text()?, text()?, function()?);
                    self.backend.configure(Setting::Function { name: name.clone(), help }).then_some(())?;
                    self.functions.insert(name, function);
                }
                EL_HIST => {
                    let (function, list) = (arguments.function(), arguments.pointer::<c_void>());
                    let source = function.map(|function| Source { function, list, is_wide: U::IS_WIDE });
                    self.history = source.filter(|_| !list.is_null()).map(Attachment::new);
                    self.update_sharing();
                }
                EL_EDITMODE => {
                    self.run(vec!["edit".into(), if arguments.int() == 0 { "off" } else { "on" }.into()]).ok()?;
                }
                EL_PREP_TERM if arguments.int() == 0 => self.raw_mode = None,
                EL_PREP_TERM => _ = self.hold_raw_mode(),
                EL_SETFP => {
                    let stream = self.streams.numbered(arguments.int())?;
                    *stream = Some(Stream::of(arguments.pointer())).filter(|stream| !stream.file.is_null())?;
                    self.update_sharing();
                }
                EL_SIGNAL => self.manages_signals = arguments.int() != 0,
                EL_SAFEREAD => self.reads_safely = arguments.int() != 0,
                EL_GETCFN => self.character_source = arguments.pointer(),
                EL_GETENV => self.getenv = arguments.function(),
                EL_WORDCHARS => _ = self.run(vec!["wordchars".into(), text()?]).ok()?,
                EL_CLIENTDATA => self.client_data = arguments.pointer(),
                EL_RESIZE => self.on_move = arguments.function().zip(Some(arguments.pointer())),
                EL_ALIAS_TEXT => self.alias = function().zip(Some(arguments.pointer())),
                _ => return None,
            }
        }
        Some(())
    }

    /// # Safety
    /// The arguments are those that the header gives for the operation.
    unsafe fn get<U: Unit>(&mut self, operation: c_int, arguments: Arguments) -> bool {
        // SAFETY: the caller's promise.
        unsafe {
            let number = |value: c_int| store(arguments.pointer(), value);
            match operation {
                EL_PROMPT | EL_RPROMPT => {
                    store(arguments.pointer(), self.prompts[side_of(operation) as usize].function)
                }
                EL_PROMPT_ESC | EL_RPROMPT_ESC => {
                    let prompt = &self.prompts[side_of(operation) as usize];
                    let stored = store(arguments.pointer(), prompt.function);
                    store(arguments.pointer(), U::from_char(prompt.marker.to_char()));
                    stored
                }
                EL_TERMINAL => store(arguments.pointer(), self.keep(&self.terminal_type.clone())),
                EL_EDITOR => {
                    let is_vi = self.state().mode == Mode::Vi;
                    store(arguments.pointer(), if is_vi { literal!(U, "vi") } else { literal!(U, "emacs") })
                }
                EL_GETTC => match text::string::<u8>(arguments.pointer()).and_then(|name| self.capability(&name)) {
                    Some(Capability::Number(value)) => number(value),
                    Some(Capability::Text(text)) => store(arguments.pointer(), text),
                    None => false,
                },
                EL_GETFP => {
                    self.streams.numbered(arguments.int()).is_some_and(|stream| store(arguments.pointer(), stream.file))
                }
                EL_EDITMODE => number(self.state().editing.into()),
                EL_SIGNAL => number(self.manages_signals.into()),
                EL_UNBUFFERED => number(self.is_unbuffered.into()),
                EL_SAFEREAD => number(if self.reads_safely { SAFEREAD_ON } else { 0 }),
                EL_GETCFN => store(arguments.pointer(), self.character_source),
                EL_GETENV => store(arguments.pointer(), self.getenv.unwrap_or(libc::getenv)),
                EL_WORDCHARS => match self.run(vec!["wordchars".into()]) {
                    Ok(characters) if U::IS_WIDE => {
                        self.wide_word_characters = Terminated::new(wchar_t::encode(&characters));
                        store(arguments.pointer(), self.wide_word_characters.as_ptr())
                    }
                    characters => characters.is_ok_and(|characters| store(arguments.pointer(), self.keep(&characters))),
                },
                EL_CLIENTDATA => store(arguments.pointer(), self.client_data),
                _ => false,
            }
        }
    }
}
