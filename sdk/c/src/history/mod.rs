//! `history` and its kin: a list in the program's memory, with libedit's semantics.

mod attachment;
mod event;
mod file;
mod list;
mod store;

use std::cell::Cell;
use std::ffi::{c_int, c_void};

use libc::wchar_t;

use self::attachment::Change;
pub use self::attachment::{Attachment, Source};
use self::event::*;
pub use self::event::{H_SETSIZE, H_SETUNIQUE};
use self::store::{Action, Functions, Move, Store};
use crate::arguments::Arguments;
use crate::boundary::{contained, count, store};
use crate::text::{self, Unit};

/// It starts with its store, which is all that an attachment looks at.
#[derive(Default)]
#[repr(C)]
pub struct History<U: Unit> {
    store: Store<U>,
    /// The number of the entry that `H_APPEND` extends.
    entered: Cell<Option<c_int>>,
}

macro_rules! export {
    ($unit:ty: $init:ident $end:ident) => {
        #[unsafe(no_mangle)]
        extern "C" fn $init() -> Box<History<$unit>> {
            Box::default()
        }

        #[unsafe(no_mangle)]
        unsafe extern "C" fn $end(history: Option<Box<History<$unit>>>) {
            history.into_iter().for_each(end);
        }
    };
}

export!(u8: history_init history_end);
export!(wchar_t: history_winit history_wend);

fn end<U: Unit>(history: Box<History<U>>) {
    attachment::detach(history.address());
}

/// `history` and `history_w`.
pub unsafe extern "C" fn operate<U: Unit>(
    history: *mut History<U>,
    event: *mut Event<U>,
    operation: c_int,
    arguments: Arguments,
) -> c_int {
    // SAFETY: by the interface.
    let reply = contained(Err(Failure::Unknown.into()), || unsafe {
        match history.as_ref() {
            None => Err(Failure::BadParameter.into()),
            Some(_) if operation == H_END => {
                end(Box::from_raw(history));
                done()
            }
            Some(history) => history.operate(operation, arguments),
        }
    });
    let (result, left) = reply.unwrap_or_else(|failure| (-1, failure));
    // SAFETY: by the interface.
    unsafe { store(event, left) };
    result
}

impl<U: Unit> History<U> {
    fn address(&self) -> *const c_void {
        std::ptr::from_ref(self).cast()
    }

    /// # Safety
    /// The arguments are those that the header gives for the operation.
    unsafe fn operate(&self, operation: c_int, arguments: Arguments) -> Reply<U> {
        let entries = &self.store;
        let giving = |number| Ok((0, Event { number, ..Event::fine() }));
        let numbered = |step, number| entries.find(step, |event| event.number == number);
        let starting = |step, prefix| entries.find(step, |event| event.units().starts_with(prefix));
        // SAFETY: the caller's promise.
        unsafe {
            let text = || text::units::<U>(arguments.pointer()).ok_or(Failure::BadParameter);
            let path = |failure| text::units::<u8>(arguments.pointer()).ok_or(failure);
            match operation {
                H_FIRST => entries.go(Move::First),
                H_LAST => entries.go(Move::Last),
                H_PREV => entries.go(Move::Previous),
                H_NEXT => entries.go(Move::Next),
                H_CURR => entries.go(Move::Current),
                H_SET => entries.apply(Action::Select(arguments.int())),
                H_DEL => entries.apply(Action::Delete(arguments.int())),
                H_CLEAR => entries.apply(Action::Clear),
                H_ENTER => self.enter(text()?),
                H_ADD => self.add(text()?),
                H_APPEND => {
                    entries.apply(Action::Select(self.entered.get().unwrap_or(-1)))?;
                    self.add(text()?)
                }
                H_NEXT_STR => starting(Move::Previous, text()?),
                H_PREV_STR => starting(Move::Next, text()?),
                H_NEXT_EVENT => numbered(Move::Next, arguments.int()),
                H_PREV_EVENT => numbered(Move::Previous, arguments.int()),
                H_GETSIZE => giving(count(entries.own_list()?.len())),
                H_GETUNIQUE => giving(entries.own_list()?.unique.into()),
                H_SETSIZE => {
                    let mut list = entries.own_list()?;
                    list.capacity = arguments.int().try_into().map_err(|_| Failure::BadParameter)?;
                    done()
                }
                H_SETUNIQUE => {
                    entries.own_list()?.unique = arguments.int() != 0;
                    done()
                }
                H_LOAD => file::load(entries, path(Failure::CannotRead)?),
                H_SAVE => file::save(entries, path(Failure::CannotWrite)?),
                H_SAVE_FP => file::save_to_stream(entries, arguments.pointer(), usize::MAX),
                H_NSAVE_FP => {
                    let steps_back = arguments.size();
                    file::save_to_stream(entries, arguments.pointer(), steps_back)
                }
                H_FUNC => {
                    let functions = Functions::take(arguments);
                    entries.use_functions(functions);
                    self.entered.set(None);
                    functions.map_or(Err(Failure::MissingParameter.into()), |_| done())
                }
                H_NEXT_EVDATA => {
                    let found = numbered(Move::Previous, arguments.int())?;
                    store(arguments.pointer(), entries.own_list()?.current_data());
                    Ok(found)
                }
                H_DELDATA => {
                    let mut list = entries.own_list()?;
                    list.select_position(arguments.int())?;
                    let data = arguments.pointer::<*mut c_void>();
                    // In libedit, (void **)-1 asks only for the move.
                    if data.addr() == usize::MAX {
                        return done();
                    }
                    store(data, list.current_data());
                    list.remove_current()
                }
                H_REPLACE => entries.own_list()?.replace_current(text()?, arguments.pointer()),
                _ => Err(Failure::Unknown.into()),
            }
        }
    }

    fn enter(&self, text: &[U]) -> Reply<U> {
        let (result, event) = self.store.apply(Action::Enter(text))?;
        self.entered.set(Some(event.number));
        let is_repeat = result == 0 && self.store.own_list().is_ok();
        if !is_repeat {
            attachment::publish(self.address(), Change::Entered, event.number, text);
        }
        Ok((result, event))
    }

    fn add(&self, text: &[U]) -> Reply<U> {
        let (result, event) = self.store.apply(Action::Add(text))?;
        let change = if result == 0 { Change::Extended } else { Change::Entered };
        attachment::publish(self.address(), change, event.number, event.units());
        Ok((result, event))
    }
}
