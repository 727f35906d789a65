//! vi's changes of mode, and the commands that come with them.

use super::Operator;
use crate::focus::Awaited;
use crate::line::graphemes::{ends_row, next, previous, starts_row};
use crate::line::motion::Motion;
use crate::line::text_object::Extent;
use crate::read::{Context, Flow, Overwrite, Step, Stop};

impl Context<'_> {
    /// Steps over the character under the cursor, if there is one in this row.
    pub fn step_past_cursor(&mut self) {
        if !ends_row(self.text(), self.cursor()) {
            self.read.buffer.move_to(next(self.text(), self.cursor()));
        }
    }

    fn begin_insertion(&mut self) -> Step {
        self.begin_change();
        self.read.command_mode = false;
        Ok(Flow::Done)
    }
}

pub fn command_mode(context: &mut Context<'_>) -> Step {
    (context.read.command_mode, context.read.overwrite) = (true, Overwrite::Off);
    if !starts_row(context.text(), context.cursor()) {
        context.read.buffer.move_to(previous(context.text(), context.cursor()));
    }
    Ok(Flow::Done)
}

pub fn insert(context: &mut Context<'_>) -> Step {
    if context.read.operator.is_some() {
        return context.await_character(Awaited::Object(Extent::Inner));
    }
    context.begin_insertion()
}

pub fn append(context: &mut Context<'_>) -> Step {
    if context.read.operator.is_some() {
        return context.await_character(Awaited::Object(Extent::Around));
    }
    context.step_past_cursor();
    context.begin_insertion()
}

pub fn insert_at(context: &mut Context<'_>, motion: Motion) -> Step {
    context.read.buffer.move_to(context.target(motion)?.offset);
    context.begin_insertion()
}

pub fn open_row(context: &mut Context<'_>) -> Step {
    insert_at(context, Motion::RowEnd)?;
    context.insert("\n")
}

pub fn replace_mode(context: &mut Context<'_>) -> Step {
    context.read.overwrite = Overwrite::On;
    context.begin_insertion()
}

/// The next key goes through the insert keymap, so that Esc gives up.
pub fn replace_character(context: &mut Context<'_>) -> Step {
    if context.read.buffer.at_end() {
        return Err(Stop::Bell);
    }
    context.read.overwrite = Overwrite::Once;
    context.begin_insertion()?;
    Ok(Flow::Continue)
}

pub fn substitute_character(context: &mut Context<'_>) -> Step {
    context.operate(Operator::Change, context.reach(Motion::Right).unwrap_or(context.between(context.cursor())))
}

pub fn change_to_row_end(context: &mut Context<'_>) -> Step {
    context.operate(Operator::Change, context.reach(Motion::RowEnd)?)
}

pub fn operator(context: &mut Context<'_>, operator: Operator) -> Step {
    match context.read.operator.replace(operator) {
        None => Ok(Flow::Continue),
        Some(waiting) if waiting == operator => context.operate_on_row(operator),
        Some(_) => Err(Stop::Bell),
    }
}

/// As in libedit, the cursor stays on the first character of the text, and a count is ignored.
pub fn put(context: &mut Context<'_>, after: bool) -> Step {
    if context.memory.kill_ring.get(0).is_empty() {
        return Err(Stop::Bell);
    }
    context.begin_change();
    if after {
        context.step_past_cursor();
    }
    let start = context.cursor();
    context.read.buffer.insert(context.memory.kill_ring.get(0))?;
    context.read.buffer.move_to(start);
    Ok(Flow::Done)
}

pub fn undo(context: &mut Context<'_>) -> Step {
    context.read.buffer.swap_with_checkpoint().map(|()| Flow::Done).ok_or(Stop::Bell)
}

pub fn alias(context: &mut Context<'_>) -> Step {
    if context.read.options.aliases { context.await_character(Awaited::Alias) } else { Err(Stop::Bell) }
}
