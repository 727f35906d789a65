//! Where a history's entries are: in the built-in list, or behind the functions that `H_FUNC` gave.

use std::cell::{Cell, RefCell, RefMut};
use std::ffi::{c_int, c_void};

use super::event::{Event, Failure, Reply};
use super::list::List;
use crate::arguments::Arguments;
use crate::text::{self, Unit};

/// In the order of `H_FUNC`'s arguments. The first entry is the newest, and the next is older.
#[derive(Clone, Copy)]
pub enum Move {
    First,
    Next,
    Last,
    Previous,
    Current,
}

/// Each text is followed by its terminator, for the program's functions.
#[derive(Clone, Copy)]
pub enum Action<'a, U> {
    Move(Move),
    Select(c_int),
    Clear,
    Enter(&'a [U]),
    Add(&'a [U]),
    Delete(c_int),
}

type Mover<U> = unsafe extern "C" fn(*mut c_void, *mut Event<U>) -> c_int;
type Taking<U, Argument> = unsafe extern "C" fn(*mut c_void, *mut Event<U>, Argument) -> c_int;

#[derive(Clone, Copy)]
pub struct Functions<U> {
    data: *mut c_void,
    movers: [Mover<U>; 5],
    select: Taking<U, c_int>,
    clear: unsafe extern "C" fn(*mut c_void, *mut Event<U>),
    enter: Taking<U, *const U>,
    add: Taking<U, *const U>,
    /// libedit takes it, but its manual leaves it out.
    delete: Option<Taking<U, c_int>>,
}

impl<U: Unit> Functions<U> {
    /// # Safety
    /// The arguments are those of `H_FUNC`.
    pub unsafe fn take(arguments: Arguments) -> Option<Self> {
        // SAFETY: the caller's promise.
        unsafe {
            let mover = || arguments.function();
            Some(Self {
                data: arguments.pointer(),
                movers: [mover()?, mover()?, mover()?, mover()?, mover()?],
                select: arguments.function()?,
                clear: arguments.function()?,
                enter: arguments.function()?,
                add: arguments.function()?,
                delete: arguments.function(),
            })
        }
    }

    fn apply(self, action: Action<'_, U>) -> Reply<U> {
        let (data, mut event) = (self.data, Event::fine());
        // SAFETY: by the interface, each function takes these arguments.
        let result = unsafe {
            match action {
                Action::Move(to) => self.movers[to as usize](data, &raw mut event),
                Action::Select(number) => (self.select)(data, &raw mut event, number),
                Action::Clear => {
                    (self.clear)(data, &raw mut event);
                    0
                }
                Action::Enter(text) => (self.enter)(data, &raw mut event, text.as_ptr()),
                Action::Add(text) => (self.add)(data, &raw mut event, text.as_ptr()),
                Action::Delete(number) => self.delete.ok_or(Failure::MissingParameter)?(data, &raw mut event, number),
            }
        };
        if result == -1 { Err(event) } else { Ok((result, event)) }
    }
}

/// No borrow is held while one of the program's functions runs.
#[derive(Default)]
pub struct Store<U: Unit> {
    list: RefCell<List<U>>,
    functions: Cell<Option<Functions<U>>>,
}

impl<U: Unit> Store<U> {
    pub fn apply(&self, action: Action<'_, U>) -> Reply<U> {
        match self.functions.get() {
            Some(functions) => functions.apply(action),
            None => self.list.borrow_mut().apply(action),
        }
    }

    pub fn go(&self, to: Move) -> Reply<U> {
        self.apply(Action::Move(to))
    }

    pub fn own_list(&self) -> Result<RefMut<'_, List<U>>, Failure> {
        if self.functions.get().is_some() { Err(Failure::NotOwnList) } else { Ok(self.list.borrow_mut()) }
    }

    /// `None` goes back to the built-in list.
    pub fn use_functions(&self, functions: Option<Functions<U>>) {
        if functions.is_some() {
            self.list.take();
        }
        self.functions.set(functions);
    }

    /// The entries from `start` on. The cursor follows.
    pub fn walk(&self, start: Move, step: Move) -> impl Iterator<Item = Event<U>> {
        let moves = std::iter::once(start).chain(std::iter::repeat(step));
        moves.map_while(|to| self.go(to).ok()).map(|(_, event)| event)
    }

    /// Looks from the current entry on.
    pub fn find(&self, step: Move, is_wanted: impl Fn(&Event<U>) -> bool) -> Reply<U> {
        Ok((0, self.walk(Move::Current, step).find(is_wanted).ok_or(Failure::NotFound)?))
    }
}

impl<U: Unit> Event<U> {
    /// Valid until the history changes.
    pub fn units(&self) -> &[U] {
        // SAFETY: an event's text is a list's, a literal, or by the interface a string of the program's.
        unsafe { text::units(self.text) }.unwrap_or_default()
    }
}
