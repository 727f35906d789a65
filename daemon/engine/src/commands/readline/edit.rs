//! The ways in which readline's commands change the line. Each edit is a step of undo, unless a group is open.

use std::ops::Range;

use editd_protocol::Until;

use crate::command::{CommandResult, Context, Flow, Stop};
use crate::line::{StepKind, graphemes};
use crate::state::{Kills, Mark, Variable};

/// Typing is undone in runs of at most this many bytes.
const TYPED_RUN_BYTES: usize = 20;

/// Undo puts the cursor after the text that it brings back.
pub fn replace(context: &mut Context<'_>, range: Range<usize>, text: &str) -> CommandResult {
    let line = &mut *context.line;
    if range.is_empty() && text.is_empty() {
        return go(context, range.start);
    }
    if !(line.readline.in_undo_group && line.buffer.has_open_step()) {
        line.buffer.begin_undo_step(range.end, StepKind::Whole);
    }
    line.buffer.replace(range.clone(), text)?;
    if let Some(insertion) = &mut line.readline.vi.insertion {
        let goes_on = range.end == insertion.end && range.start >= insertion.start;
        *insertion = if goes_on { insertion.start } else { range.start }..line.buffer.cursor();
    }
    if let Mark::Bytes(mark) = &mut line.mark {
        *mark = (*mark).min(line.buffer.len());
    }
    Ok(Flow::Done)
}

pub fn insert(context: &mut Context<'_>, text: &str) -> CommandResult {
    let (cursor, line) = (context.cursor(), &mut *context.line);
    if text.is_empty() {
        return Ok(Flow::Done);
    }
    if line.readline.in_undo_group {
        return replace(context, cursor..cursor, text);
    }
    if text.len() > 1 || !line.buffer.resume_insertion(TYPED_RUN_BYTES) {
        line.buffer.begin_undo_step(cursor, StepKind::Insertion);
    }
    context.insert(text)
}

pub fn delete(context: &mut Context<'_>, range: Range<usize>) -> CommandResult {
    replace(context, range, "")
}

/// Until `end_group`.
pub fn begin_group(context: &mut Context<'_>) {
    context.line.buffer.end_undo_step();
    context.line.readline.in_undo_group = true;
}

pub fn end_group(context: &mut Context<'_>) {
    context.line.buffer.end_undo_step();
    context.line.readline.in_undo_group = false;
}

/// Puts the text between two offsets in the kill ring. In emacs mode it joins what the last command killed: after it
/// if `from` comes first, else before it.
pub fn copy(context: &mut Context<'_>, from: usize, to: usize) {
    if context.options.secret || from == to {
        return;
    }
    let joins = context.line.readline.kills != Kills::None && !context.is_vi();
    let text = &context.line.buffer.text()[ordered(from, to)];
    let ring = &mut context.memory.kill_ring;
    if joins {
        ring.extend(text, from < to)
    } else {
        ring.add(text)
    }
    (context.memory.readline.yank_age, context.line.readline.kills) = (0, Kills::ByThisCommand);
}

pub fn kill(context: &mut Context<'_>, from: usize, to: usize) -> CommandResult {
    copy(context, from, to);
    delete(context, ordered(from, to))
}

pub fn ordered(one: usize, other: usize) -> Range<usize> {
    one.min(other)..one.max(other)
}

pub fn mark(context: &Context<'_>) -> usize {
    context.line.mark.offset(context.text())
}

pub fn set_mark(context: &mut Context<'_>, offset: usize) {
    context.line.mark = Mark::Bytes(offset);
}

/// Shows `range` as the active region, until the next command.
pub fn highlight(context: &mut Context<'_>, range: Range<usize>) {
    context.line.highlight = Some(range).filter(|_| context.variables.is_on(Variable::EnableActiveRegion));
}

/// Whether the program takes input of several rows. For any other, a newline is a character like the rest.
pub fn has_rows(context: &Context<'_>) -> bool {
    context.options.until != Until::Enter
}

/// What the commands for the start and end of the line reach.
pub fn row(context: &Context<'_>) -> Range<usize> {
    if has_rows(context) { graphemes::row(context.text(), context.cursor()) } else { 0..context.text().len() }
}

pub fn go(context: &mut Context<'_>, offset: usize) -> CommandResult {
    context.line.buffer.move_to(offset);
    Ok(Flow::Done)
}

pub fn done_if(is_fine: bool) -> CommandResult {
    if is_fine { Ok(Flow::Done) } else { Err(Stop::Bell) }
}
