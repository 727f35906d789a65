//! Does what a command has asked for.

use editd_protocol::limits::{FRAME_BYTES, LIST_ITEMS};
use editd_protocol::{Ending, Question, Until};
use editd_tokenizer::{Status, split_entered};

use super::{Dispatcher, Progress};
use crate::command::{Effect, ModalKind, Stop};
use crate::commands::libedit;
use crate::input::Piece;
use crate::limits::{COMPLETED_LINE_BYTES, REPORT_BYTES};
use crate::line::indent;
use crate::read::{Activity, Clear, Focus, Phase, Picking, Read, Wait};
use crate::state::Variable;
use crate::{CommandError, Event, TooLarge, completion, dialects, editrc, inputrc};

/// What a frame spends on each word besides its text, and on the rest of the message.
const WORD_OVERHEAD: usize = 8;
const MESSAGE_OVERHEAD: usize = 1024;

pub fn perform(dispatcher: &mut Dispatcher<'_>, effect: Effect) -> Result<Progress, Stop> {
    let read = &mut *dispatcher.read;
    let (text, cursor) = (read.line.buffer.text(), read.line.buffer.cursor());
    match effect {
        Effect::Accept => return accept(dispatcher),
        Effect::Finish(ending) => return finish(dispatcher, ending),
        Effect::Await(awaited) => {
            read.focus = Focus::Character(awaited);
            return Ok(Progress::Continue);
        }
        Effect::Open(modal) => {
            let is_prefix = modal.kind() == ModalKind::Prefix;
            read.focus = Focus::Modal(modal);
            return Ok(if is_prefix { Progress::Continue } else { Progress::Done });
        }
        Effect::PickHistory if read.options.secret || read.options.history.is_none() => return Err(Stop::Bell),
        Effect::PickHistory => {
            read.picking = Some(Picking::new(text, &read.options, dispatcher.settings.preferences.picker)?)
        }
        Effect::Complete(then) => {
            TooLarge::check("the line to complete", text.len(), COMPLETED_LINE_BYTES)?;
            let question = completion::question(text, cursor);
            ask(dispatcher, question, Wait::Completion(then))?;
        }
        Effect::Alias(name) => return ask(dispatcher, Question::Alias { name }, Wait::Alias),
        Effect::EditExternally { then_accept } => {
            let question = Question::ExternalEdit { line: text.to_owned() };
            return ask(dispatcher, question, Wait::ExternalEdit { then_accept });
        }
        Effect::ExpandHome { user, range, then } => {
            let wait = Wait::Home { range, revision: read.line.buffer.revision(), then };
            return ask(dispatcher, Question::Home { user }, wait);
        }
        Effect::ReadInputrc => return ask(dispatcher, Question::Inputrc, Wait::Inputrc),
        Effect::SwitchMode(mode) => dispatcher.settings.switch_mode(mode),
        Effect::Print { text, keeps_line, then } => {
            print(read, &text, keeps_line);
            read.focus = then.map_or(Focus::Line, Focus::Modal);
        }
        Effect::PrintKeyboardMacro => {
            let pieces = dispatcher.memory.readline.keyboard_macro.pieces.iter();
            let keys: String = pieces.map(|(Piece::Keys(text) | Piece::Text(text))| inputrc::show(text)).collect();
            print(read, &format!("{keys}\n"), true);
        }
        Effect::Dump(what) => {
            let keymap = dialects::active_keymap(dispatcher.settings, read.line.command_mode);
            print(read, &inputrc::dump(dispatcher.settings, keymap, what, read.line.count.is_some()), true);
        }
        Effect::ClearScreen { scrollback } => {
            read.display.clear = Some(if scrollback { Clear::Scrollback } else { Clear::Screen });
        }
        Effect::Redraw => read.display.screen.redraw(),
        Effect::Editrc(line) => run_editrc(dispatcher, &line)?,
    }
    Ok(Progress::Done)
}

fn print(read: &mut Read, text: &str, keeps_line: bool) {
    // A macro can ask for more than anyone would read before the next drawing.
    if read.display.printed.len() < REPORT_BYTES {
        read.display.printed.push_str(text);
        read.display.keeps_line |= keeps_line;
    }
}

pub fn ask(dispatcher: &mut Dispatcher<'_>, question: Question, wait: Wait) -> Result<Progress, Stop> {
    dispatcher.read.activity = Activity::Asked { id: dispatcher.events.ask(question), wait };
    Ok(Progress::Continue)
}

pub fn finish(dispatcher: &mut Dispatcher<'_>, ending: Ending) -> Result<Progress, Stop> {
    dispatcher.read.withdraw_questions(dispatcher.events);
    dispatcher.read.phase = Phase::Finished(match ending {
        _ if !dispatcher.settings.variables.is_on(Variable::EchoControlCharacters) => "",
        Ending::Interrupt => "^C",
        Ending::Quit => "^\\",
        _ => "",
    });
    dispatcher.events.push(Event::Finished(ending));
    Ok(Progress::Done)
}

pub fn accept(dispatcher: &mut Dispatcher<'_>) -> Result<Progress, Stop> {
    let read = &mut *dispatcher.read;
    if read.chooser.is_some() {
        return choose(dispatcher);
    }
    // Enter on a row that has only its indentation ends a block, as an empty row would.
    if let Some(row) = read.options.auto_indent.as_ref().and_then(|_| indent::bare_last_row(read.line.buffer.text())) {
        read.line.buffer.replace(row, "")?;
    }
    let line = dispatcher.read.line.buffer.text().to_owned();
    match dispatcher.read.options.until {
        Until::Enter => finish(dispatcher, Ending::Line(line)),
        Until::ClientAgrees => ask(dispatcher, Question::IsComplete { line }, Wait::IsComplete),
        Until::WordsComplete => {
            let tokens = split_entered(&line);
            if tokens.status != Status::Complete {
                return continue_line(dispatcher, true);
            }
            if tokens.argv.len() > LIST_ITEMS {
                return Err(Stop::Refused(format!("a line can have {LIST_ITEMS} words at most")));
            }
            let words: usize = tokens.argv.iter().map(|word| word.len() + WORD_OVERHEAD).sum();
            TooLarge::check("the line with its words", line.len() + words, FRAME_BYTES - MESSAGE_OVERHEAD)?;
            finish(dispatcher, Ending::Words { line, words: tokens.argv })
        }
    }
}

/// Ends a `Choose` read, and leaves what was chosen in the line.
fn choose(dispatcher: &mut Dispatcher<'_>) -> Result<Progress, Stop> {
    let read = &mut *dispatcher.read;
    let chooser =
        read.chooser.as_ref().filter(|chooser| chooser.is_settled(read.line.buffer.text())).ok_or(Stop::Busy)?;
    let (ids, texts): (Vec<_>, Vec<_>) = chooser.choice().into_iter().map(|item| (item.id, item.text.as_str())).unzip();
    if ids.is_empty() {
        return Err(Stop::Bell);
    }
    read.line.set_text(&texts.join(", "), usize::MAX)?;
    finish(dispatcher, Ending::Chosen(ids))
}

pub fn continue_line(dispatcher: &mut Dispatcher<'_>, at_end: bool) -> Result<Progress, Stop> {
    libedit::continue_line(&mut dispatcher.context(), at_end).map(|_| Progress::Done)
}

fn run_editrc(dispatcher: &mut Dispatcher<'_>, line: &str) -> Result<(), Stop> {
    let refused = |error: CommandError| Stop::Refused(error.to_string());
    let words = editrc::split(line).map_err(refused)?;
    let printed = if words == ["history"] || words == ["history", "list"] {
        libedit::list_history(&mut dispatcher.context())?
    } else {
        editrc::run(dispatcher.settings, &words, true).map_err(refused)?
    };
    print(dispatcher.read, &printed, false);
    dispatcher.read.line.command_mode &= dispatcher.settings.is_vi();
    Ok(())
}
