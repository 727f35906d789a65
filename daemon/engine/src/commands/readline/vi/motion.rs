//! vi's motions: which command is which, and where each leads.

use super::super::edit::{self, done_if, go};
use super::super::{table, words};
use crate::command::{AwaitedKind, Command, CommandResult, Context, Flow, Stop, await_character};
use crate::line::graphemes::{self, forward_while, next, previous};
use crate::line::motion::{self, Find, Motion, Word};
use crate::state::ViMotion;

/// Goes on with the motion that `command` makes on the present key, after asking for any character that it needs.
pub fn with_motion(
    context: &mut Context<'_>,
    command: &Command,
    then: impl FnOnce(&mut Context<'_>, ViMotion) -> CommandResult + Send + 'static,
) -> CommandResult {
    let key = context.recent.current.key;
    if *command == table::VI_GOTO_MARK {
        return await_character(AwaitedKind::Argument, |context, name| then(context, ViMotion::Mark(name)));
    }
    if *command == table::VI_CHAR_SEARCH && !matches!(key, ';' | ',') {
        let find = Find { forward: !key.is_uppercase(), stop_short: key.eq_ignore_ascii_case(&'t') };
        return await_character(AwaitedKind::Argument, move |context, wanted| {
            context.memory.find = Some((find, wanted));
            then(context, ViMotion::Find(find, wanted))
        });
    }
    let by_key = if key.is_uppercase() { Word::Big } else { Word::Ascii };
    let motions: [(&[&Command], ViMotion); 17] = [
        (&[&table::BACKWARD_CHAR, &table::BACKWARD_BYTE], ViMotion::Left),
        (&[&table::FORWARD_CHAR, &table::FORWARD_BYTE], ViMotion::Right),
        (&[&table::BEGINNING_OF_LINE], ViMotion::Start),
        (&[&table::END_OF_LINE], ViMotion::End),
        (&[&table::VI_FIRST_PRINT, &table::VI_BACK_TO_INDENT], ViMotion::FirstPrint),
        (&[&table::VI_COLUMN], ViMotion::Column),
        (&[&table::VI_MATCH], ViMotion::Bracket),
        (&[&table::VI_CHAR_SEARCH], ViMotion::FindAgain { reversed: key == ',' }),
        (&[&table::VI_NEXT_WORD], ViMotion::NextWord(by_key)),
        (&[&table::VI_FORWARD_WORD, &table::VI_FWORD], ViMotion::NextWord(Word::Ascii)),
        (&[&table::VI_FORWARD_BIGWORD, &table::VI_FBIGWORD], ViMotion::NextWord(Word::Big)),
        (&[&table::VI_PREV_WORD], ViMotion::PreviousWord(by_key)),
        (&[&table::VI_BACKWARD_WORD, &table::VI_BWORD], ViMotion::PreviousWord(Word::Ascii)),
        (&[&table::VI_BACKWARD_BIGWORD, &table::VI_BBIGWORD], ViMotion::PreviousWord(Word::Big)),
        (&[&table::VI_END_WORD], ViMotion::WordEnd(by_key)),
        (&[&table::VI_EWORD], ViMotion::WordEnd(Word::Ascii)),
        (&[&table::VI_END_BIGWORD, &table::VI_EBIGWORD], ViMotion::WordEnd(Word::Big)),
    ];
    let (_, motion) = motions.into_iter().find(|(commands, _)| commands.contains(&command)).ok_or(Stop::Bell)?;
    then(context, motion)
}

/// The body of every command that is only a motion.
pub fn move_cursor(context: &mut Context<'_>) -> CommandResult {
    with_motion(context, context.recent.current.command, |context, motion| {
        let (offset, arrived) = reach(context, motion, context.count());
        go(context, offset)?;
        done_if(arrived)
    })
}

/// How far `motion` gets, and whether that is all the way.
pub fn reach(context: &Context<'_>, motion: ViMotion, count: usize) -> (usize, bool) {
    let (cursor, row) = (context.cursor(), edit::row(context));
    let text = context.text();
    let shared = |motion| motion::resolve(text, cursor, motion, count).map(|target| target.offset);
    let offset = match motion {
        ViMotion::Left => return words::steps(cursor, count, |offset| previous(text, offset).max(row.start)),
        ViMotion::Right => Some(graphemes::forward(&text[..row.end], cursor, count)),
        ViMotion::Start => Some(row.start),
        ViMotion::FirstPrint => Some(forward_while(text, row.start, words::is_blank)),
        ViMotion::End => Some(row.end),
        ViMotion::Column => Some(graphemes::forward(&text[..row.end], row.start, count.saturating_sub(1))),
        ViMotion::NextWord(word) => shared(Motion::ViForward(word)).or(Some(text.len())),
        ViMotion::PreviousWord(word) => shared(Motion::ViBack(word)),
        ViMotion::WordEnd(word) => shared(Motion::ViEnd(word)),
        ViMotion::Find(find, wanted) => return find_character(text, cursor, find, wanted, count),
        ViMotion::FindAgain { reversed } => match context.memory.find {
            Some((find, wanted)) => {
                return find_character(text, cursor, Find { forward: find.forward != reversed, ..find }, wanted, count);
            }
            None => None,
        },
        ViMotion::Bracket => shared(Motion::Bracket),
        ViMotion::Mark('`') => Some(edit::mark(context)),
        ViMotion::Mark(name) => {
            context.line.readline.vi.marks.get(&name).map(|&at| editd_text::floor_boundary(text, at))
        }
    };
    (offset.unwrap_or(cursor), offset.is_some())
}

fn find_character(text: &str, cursor: usize, find: Find, wanted: char, count: usize) -> (usize, bool) {
    let (found, arrived) = words::find(text, cursor, wanted, if find.forward { 1 } else { -1 } * count as isize);
    match find {
        Find { stop_short: true, forward } if found != cursor => {
            (if forward { previous(text, found) } else { next(text, found) }, arrived)
        }
        _ => (found, arrived),
    }
}

pub fn set_mark() -> CommandResult {
    await_character(AwaitedKind::Argument, |context, name| {
        done_if(name.is_ascii_lowercase())?;
        let cursor = context.cursor();
        context.line.readline.vi.marks.insert(name, cursor);
        Ok(Flow::Done)
    })
}
