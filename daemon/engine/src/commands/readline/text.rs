//! Typing, deleting and rewriting text, and undoing that.

use editd_protocol::Mode;
use unicode_segmentation::UnicodeSegmentation;
use zeroize::Zeroizing;

use super::edit::{self, done_if, go};
use super::{completion, vi, words};
use crate::TooLarge;
use crate::command::{AwaitedKind, CommandResult, Context, Effect, Flow, Stop, await_character};
use crate::commands::libedit::{self, lower, upper};
use crate::limits::LINE_BYTES;
use crate::line::graphemes::{self, backward_while, erased, forward_while, next, previous};
use crate::line::motion::opening_bracket;
use crate::state::{Overwrite, Variable};

pub fn self_insert(context: &mut Context<'_>) -> CommandResult {
    let key = context.recent.current.key;
    type_character(context, key)?;
    let pair = [*b"()", *b"[]", *b"{}"].into_iter().find(|pair| char::from(pair[1]) == key);
    if let Some(pair) = pair.filter(|_| context.variables.is_on(Variable::BlinkMatchingParen)) {
        let partner = opening_bracket(context.text(), context.cursor().saturating_sub(1), pair);
        context.line.highlight = partner.map(|offset| offset..offset + 1);
    }
    Ok(Flow::Done)
}

pub fn type_character(context: &mut Context<'_>, character: char) -> CommandResult {
    let count = usize::try_from(context.argument()).unwrap_or(0);
    let mut bytes = Zeroizing::new([0; 4]);
    let typed = &*character.encode_utf8(&mut *bytes);
    // A combining mark belongs to the character before it.
    let overwrites = context.line.overwrite == Overwrite::On && editd_text::char_width(character) > 0;
    match count {
        _ if character == '\0' || count == 0 => Ok(Flow::Done),
        _ if overwrites => overwrite(context, &Zeroizing::new(typed.repeat(count))),
        1 => edit::insert(context, typed),
        _ => edit::insert(context, &Zeroizing::new(typed.repeat(count))),
    }
}

pub fn overwrite(context: &mut Context<'_>, typed: &str) -> CommandResult {
    let (cursor, row) = (context.cursor(), edit::row(context));
    let end = graphemes::forward(&context.text()[..row.end], cursor, typed.graphemes(true).count());
    if context.mode == Mode::Vi && !context.options.secret {
        let lost = context.text()[cursor..end].to_owned();
        context.line.readline.vi.overwritten.push(lost);
    }
    let starts_step = !context.line.buffer.has_open_step();
    edit::replace(context, cursor..end, typed)?;
    if starts_step {
        context.line.buffer.set_undo_cursor(cursor);
    }
    Ok(Flow::Done)
}

/// A negative argument quotes that many characters.
pub fn quoted_insert(context: &mut Context<'_>) -> CommandResult {
    let left = if context.line.negative { context.line.count.take().unwrap_or(1) } else { 1 };
    context.line.negative = false;
    quote(left)
}

fn quote(left: usize) -> CommandResult {
    await_character(AwaitedKind::Quoted, move |context, character| {
        type_character(context, character)?;
        if left > 1 { quote(left - 1) } else { Ok(Flow::Done) }
    })
}

pub fn paste(context: &mut Context<'_>, text: &str) -> CommandResult {
    let start = context.cursor();
    edit::set_mark(context, start);
    edit::replace(context, start..start, text)?;
    edit::highlight(context, start..context.cursor());
    Ok(Flow::Done)
}

/// `sign` is 1 for the character under the cursor, and -1 for the one before. With an argument the text is killed.
pub fn delete(context: &mut Context<'_>, sign: isize) -> CommandResult {
    let (text, cursor, count) = (context.text(), context.cursor(), sign * context.argument());
    let backward = count < 0 || count == 0 && sign < 0;
    if cursor == if backward { 0 } else { text.len() } {
        return Err(Stop::Bell);
    }
    let step = |offset| if backward { erased(text, offset) } else { next(text, offset) };
    let (other, arrived) = words::steps(cursor, count.unsigned_abs(), step);
    match context.line.overwrite {
        Overwrite::On if backward && context.mode == Mode::Vi => vi::take_back_overwrite(context),
        Overwrite::On if backward => blank_out(context, other),
        _ if context.line.count.is_some() => edit::kill(context, cursor, other).and_then(|_| done_if(arrived)),
        _ => edit::delete(context, edit::ordered(cursor, other)),
    }
}

/// In overwrite mode the text after the cursor stays where it is.
fn blank_out(context: &mut Context<'_>, start: usize) -> CommandResult {
    let (range, is_last) = (start..context.cursor(), context.line.buffer.at_end());
    let blanks = " ".repeat(if is_last { 0 } else { context.text()[range.clone()].graphemes(true).count() });
    if context.line.count.is_some() {
        edit::copy(context, range.end, start);
    }
    edit::replace(context, range, &blanks)?;
    go(context, start)
}

pub fn delete_either_way(context: &mut Context<'_>) -> CommandResult {
    delete(context, if context.line.buffer.at_end() { -1 } else { 1 })
}

pub fn delete_or_list(context: &mut Context<'_>) -> CommandResult {
    if context.line.buffer.at_end() && !context.text().is_empty() {
        completion::list(context)
    } else {
        delete(context, 1)
    }
}

pub fn delete_blanks(context: &mut Context<'_>) -> CommandResult {
    let (text, cursor) = (context.text(), context.cursor());
    let blanks = backward_while(text, cursor, words::is_blank)..forward_while(text, cursor, words::is_blank);
    edit::delete(context, blanks)
}

pub fn toggle_overwrite(context: &mut Context<'_>) -> CommandResult {
    let on =
        if context.line.count.is_some() { context.argument() > 0 } else { context.line.overwrite == Overwrite::Off };
    context.line.overwrite = if on { Overwrite::On } else { Overwrite::Off };
    Ok(Flow::Done)
}

/// Drags the character before the cursor to the right; at the end of the line, the one before that.
pub fn transpose_characters(context: &mut Context<'_>) -> CommandResult {
    let (text, cursor, count) = (context.text(), context.cursor(), context.argument());
    let (middle, count) =
        if cursor == text.len() && count != 0 { (previous(text, cursor), 1) } else { (cursor, count) };
    let Ok(count @ 1..) = usize::try_from(count) else { return Ok(Flow::Done) };
    done_if(middle > 0)?;
    let (start, end) = (previous(text, middle), graphemes::forward(text, middle, count));
    let dragged = Zeroizing::new([&text[middle..end], &text[start..middle]].concat());
    edit::replace(context, start..end, &dragged)?;
    context.line.buffer.set_undo_cursor(middle);
    Ok(Flow::Done)
}

pub fn transpose_words(context: &mut Context<'_>) -> CommandResult {
    let (text, count) = (context.text(), context.argument());
    if count == 0 {
        return Ok(Flow::Done);
    }
    let end = words::words(text, context.cursor(), count);
    let second = words::words(text, end, -1);
    let start = words::words(text, second, -count);
    let gap = words::words(text, start, 1);
    done_if(start < second && gap <= second)?;
    let swapped = Zeroizing::new([&text[second..end], &text[gap..second], &text[start..gap]].concat());
    edit::replace(context, start..end, &swapped)
}

/// `raises` is told whether a letter starts its word.
pub fn change_case(context: &mut Context<'_>, raises: fn(bool) -> bool) -> CommandResult {
    let range = context.between(words::words(context.text(), context.cursor(), context.argument()));
    let mut changed = Zeroizing::new(String::with_capacity(range.len() * 2));
    let mut starts_word = true;
    for character in context.text()[range.clone()].chars() {
        changed.push(if raises(starts_word) { upper(character) } else { lower(character) });
        // A combining mark does not end its word.
        starts_word = !character.is_alphanumeric() && (starts_word || editd_text::char_width(character) > 0);
    }
    edit::replace(context, range, &changed)
}

/// With an argument, a comment loses its mark. Where the program takes several rows, each gets one.
pub fn insert_comment(context: &mut Context<'_>) -> CommandResult {
    let comment = context.variables.get(Variable::CommentBegin);
    let removes = context.line.count.is_some() && context.text().starts_with(comment);
    let rows = if edit::has_rows(context) { usize::MAX } else { 1 };
    let rows: Vec<&str> = context.text().splitn(rows, '\n').collect();
    TooLarge::check("the line", rows.len().saturating_mul(comment.len()), LINE_BYTES)?;
    let change = |row: &&str| match removes {
        true => row.strip_prefix(comment).unwrap_or(row).to_owned(),
        false => [comment, row].concat(),
    };
    let changed = Zeroizing::new(rows.iter().map(change).collect::<Vec<_>>().join("\n"));
    edit::replace(context, 0..context.text().len(), &changed)?;
    Effect::Accept.into()
}

/// The word at the cursor gets a home folder in place of its `~` or `~user`.
pub fn expand_tilde(context: &mut Context<'_>) -> CommandResult {
    let text = context.text();
    let start = backward_while(text, context.cursor(), |character| !words::is_blank(character));
    let end = forward_while(text, start, |character| character != '/' && !words::is_blank(character));
    match text[start..end].strip_prefix('~').filter(|_| !context.options.secret) {
        Some(user) => Effect::ExpandHome { user: user.to_owned(), range: start..end, then: put_home }.into(),
        None => Ok(Flow::Done),
    }
}

fn put_home(context: &mut Context<'_>, range: std::ops::Range<usize>, home: &str) -> CommandResult {
    edit::replace(context, range, home)?;
    go(context, forward_while(context.text(), context.cursor(), |character| !words::is_blank(character)))
}

pub fn undo(context: &mut Context<'_>) -> CommandResult {
    if context.line.negative { Ok(Flow::Done) } else { libedit::retrace(context, false) }
}

pub fn revert_line(context: &mut Context<'_>) -> CommandResult {
    done_if(context.line.buffer.is_modified() || context.line.count == Some(usize::MAX))?;
    context.line.count = Some(usize::MAX);
    match libedit::retrace(context, false) {
        Err(Stop::Yield) => {
            context.line.count = Some(usize::MAX);
            Err(Stop::Yield)
        }
        _ if context.mode == Mode::Vi => go(context, 0),
        _ => Ok(Flow::Done),
    }
}
