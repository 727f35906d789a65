//! vi's changes, each of which `.` can make again, and its changes of mode.

mod motion;
mod operator;

use editd_protocol::{Ending, Mode};
pub use motion::{move_cursor, set_mark};
pub use operator::{operator, substitute};
use unicode_segmentation::UnicodeSegmentation;
use zeroize::Zeroizing;

use super::edit::{self, done_if, go};
use super::{completion, history, kill, text, words};
use crate::TooLarge;
use crate::command::{AwaitedKind, CommandResult, Context, Effect, Flow, Stop, await_character};
use crate::commands::libedit::{lower, upper};
use crate::input::{ESCAPE, Key};
use crate::limits::LINE_BYTES;
use crate::line::graphemes::{self, forward_while, next, previous};
use crate::state::{Overwrite, Series, ViAction, ViChange, ViMotion};

/// Makes a change, and remembers it.
pub fn change(context: &mut Context<'_>, action: ViAction) -> CommandResult {
    let before = context.line.readline.vi.last_change.clone();
    context.line.readline.vi.last_change = ViChange { action, count: context.line.count, text: String::new() };
    let result = make(context, action);
    if matches!(result, Err(Stop::Busy | Stop::Yield)) {
        context.line.readline.vi.last_change = before;
    }
    result
}

fn make(context: &mut Context<'_>, action: ViAction) -> CommandResult {
    let (cursor, count, row) = (context.cursor(), context.count(), edit::row(context));
    let right = graphemes::forward(&context.text()[..row.end], cursor, count);
    match action {
        ViAction::Insert(place) => {
            go(context, place.map_or(cursor, |place| motion::reach(context, place, 1).0))?;
            begin_insertion(context)
        }
        ViAction::Overwrite => {
            context.line.overwrite = Overwrite::On;
            begin_insertion(context)
        }
        ViAction::Operate(operator, span) => operator::apply(context, operator, span),
        ViAction::Delete { backward } => {
            let other =
                if backward { graphemes::backward(context.text(), cursor, count).max(row.start) } else { right };
            done_if(other != cursor)?;
            edit::kill(context, cursor, other)
        }
        ViAction::Put { after } => {
            go(context, if after { next(context.text(), cursor).min(row.end) } else { cursor })?;
            let text = repeated(&kill::top(context)?, count)?;
            context.line.readline.series = Series::Yank;
            edit::set_mark(context, context.cursor());
            edit::insert(context, &text)?;
            step_back(context)
        }
        ViAction::Replace(with) => {
            done_if(right > cursor)?;
            edit::copy(context, previous(context.text(), right), right);
            let replaced = context.text()[cursor..right].graphemes(true).map(|_| with);
            edit::replace(context, cursor..right, &Zeroizing::new(replaced.collect::<String>()))?;
            context.line.buffer.set_undo_cursor(cursor);
            step_back(context)
        }
        ViAction::ToggleCase => {
            let toggle = |letter: char| if letter.is_uppercase() { lower(letter) } else { upper(letter) };
            let toggled = Zeroizing::new(context.text()[cursor..right].chars().map(toggle).collect::<String>());
            if *toggled == context.text()[cursor..right] {
                go(context, right)
            } else {
                edit::replace(context, cursor..right, &toggled)
            }
        }
        ViAction::AppendArgument => {
            let number = context.line.count.map(|_| context.argument() - 1);
            let word = history::word_of(context, 1, number)?.ok_or(Stop::Bell)?;
            make(context, ViAction::Insert(Some(ViMotion::Right)))?;
            edit::insert(context, &format!(" {word}"))?;
            context.line.readline.vi.insertion = None;
            Ok(Flow::Done)
        }
    }
}

fn repeated(text: &str, count: usize) -> Result<String, TooLarge> {
    TooLarge::check("the line", text.len().saturating_mul(count), LINE_BYTES).map(|()| text.repeat(count))
}

fn step_back(context: &mut Context<'_>) -> CommandResult {
    go(context, previous(context.text(), context.cursor()).max(edit::row(context).start))
}

pub fn begin_insertion(context: &mut Context<'_>) -> CommandResult {
    if !context.line.readline.in_undo_group {
        edit::begin_group(context);
    }
    context.line.command_mode = false;
    context.line.readline.vi.insertion = Some(context.cursor()..context.cursor());
    context.line.readline.vi.overwritten.clear();
    Ok(Flow::Done)
}

/// What was typed before the first Esc cannot be undone.
pub fn command_mode(context: &mut Context<'_>) -> CommandResult {
    let line = &mut *context.line;
    let inserted = line.readline.vi.insertion.take().and_then(|range| line.buffer.text().get(range));
    if let Some(text) = inserted.filter(|_| !context.options.secret) {
        text.clone_into(&mut line.readline.vi.last_change.text);
    }
    if !std::mem::replace(&mut line.readline.vi.has_left_insert_mode, true) {
        line.buffer.forget_undo();
    }
    (line.command_mode, line.overwrite) = (true, Overwrite::Off);
    edit::end_group(context);
    step_back(context)
}

pub fn redo(context: &mut Context<'_>) -> CommandResult {
    let ViChange { action, count, text } = context.line.readline.vi.last_change.clone();
    context.line.count = context.line.count.or(count);
    context.line.readline.vi.last_change.count = context.line.count;
    let was_in_command_mode = context.line.command_mode;
    let result = make(context, action);
    if was_in_command_mode && !context.line.command_mode {
        let times = if matches!(action, ViAction::Insert(_) | ViAction::Overwrite) { context.count() } else { 1 };
        let put = if action == ViAction::Overwrite { text::overwrite } else { edit::insert };
        let inserted = repeated(&text, times).map_err(Stop::from).and_then(|text| put(context, &text));
        context.line.readline.vi.insertion = None;
        command_mode(context)?;
        inserted?;
    }
    result
}

pub fn replace_character() -> CommandResult {
    await_character(AwaitedKind::Argument, |context, with| {
        if with == ESCAPE { Ok(Flow::Done) } else { change(context, ViAction::Replace(with)) }
    })
}

pub fn overstrike(context: &mut Context<'_>) -> CommandResult {
    let typed = repeated(context.recent.current.key.encode_utf8(&mut [0; 4]), context.count())?;
    text::overwrite(context, &Zeroizing::new(typed))
}

pub fn take_back_overwrite(context: &mut Context<'_>) -> CommandResult {
    let (cursor, typed) = (context.cursor(), context.line.readline.vi.insertion.clone().unwrap_or_default());
    done_if(cursor == typed.end && !typed.is_empty())?;
    let lost = context.line.readline.vi.overwritten.pop().unwrap_or_default();
    let start = previous(context.text(), cursor);
    edit::replace(context, start..cursor, &lost)?;
    context.line.readline.vi.insertion = Some(typed.start.min(start)..start);
    go(context, start)
}

/// Kills back over blanks, and then over letters and digits or over anything else.
pub fn rub_out_word(context: &mut Context<'_>) -> CommandResult {
    done_if(context.cursor() > 0)?;
    let text = context.text();
    let start = graphemes::repeat(context.cursor(), context.count().max(1), |offset| {
        let end = graphemes::backward_while(text, offset, words::is_blank);
        let in_word = graphemes::at(text, previous(text, end)).is_some_and(char::is_alphanumeric);
        graphemes::backward_while(text, end, |character| character.is_alphanumeric() == in_word)
    });
    kill::up_to(context, start)
}

pub fn end_or_accept(context: &mut Context<'_>) -> CommandResult {
    if context.text().is_empty() { Effect::Finish(Ending::EndOfFile) } else { Effect::Accept }.into()
}

/// Completes the word under the cursor: `=` lists the matches, and `*` puts them all in.
pub fn complete(context: &mut Context<'_>) -> CommandResult {
    go(context, forward_while(context.text(), context.cursor(), |character| !words::is_blank(character)))?;
    let key = context.recent.current.key;
    if key == '=' {
        return completion::list(context);
    }
    change(context, ViAction::Insert(None))?;
    if key == '*' { completion::insert_all(context) } else { completion::complete(context) }
}

pub fn expand_tilde(context: &mut Context<'_>) -> CommandResult {
    change(context, ViAction::Insert(None))?;
    text::expand_tilde(context)
}

/// The next key is the last of an arrow's sequence.
pub fn arrow_key_prefix() -> CommandResult {
    await_character(AwaitedKind::Argument, |context, last| {
        done_if(matches!(last.to_ascii_uppercase(), 'A'..='D'))?;
        context.input.put_back(Key::Sequence(format!("\x1b[{}", last.to_ascii_uppercase())));
        Ok(Flow::Continue)
    })
}

pub fn switch_mode(context: &mut Context<'_>, mode: Mode) -> CommandResult {
    edit::end_group(context);
    (context.line.command_mode, context.line.overwrite) = (false, Overwrite::Off);
    if mode == Mode::Vi {
        change(context, ViAction::Insert(None))?;
    }
    Effect::SwitchMode(mode).into()
}
