//! Gathers what a read wants on the screen: prompts, line, suggestion, colours and the rows below.

use std::mem;
use std::sync::Arc;

use editd_protocol::limits::PROMPT_BYTES;
use editd_protocol::{Question, Size, Span, Style};
use unicode_segmentation::UnicodeSegmentation;

use super::{Activity, Events, Focus, MainPrompt, Read};
use crate::command::Overlay;
use crate::limits::{DECORATED_LINE_BYTES, LINE_BYTES};
use crate::line::Buffer;
use crate::screen::{CursorShape, Look, PLAIN, Prompt, Row, Screen, View};
use crate::settings::Settings;
use crate::state::{Overwrite, Variable};
use crate::{History, ReadOptions, TooLarge};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clear {
    Screen,
    Scrollback,
}

pub struct Display {
    pub screen: Screen,
    pub prompt: MainPrompt,
    pub right_prompt: Prompt,
    continuation: Prompt,
    pub toolbar: Prompt,
    final_prompt: Option<MainPrompt>,
    pub bell: bool,
    pub clear: Option<Clear>,
    /// Shown below the line until the next key.
    pub message: Option<String>,
    /// To be printed above the prompt.
    pub printed: String,
    /// That goes below a copy of the line.
    pub keeps_line: bool,
    /// Something else was drawn in the line's place.
    was_covered: bool,
    /// Whole lines that go on from the typed text: the client's, and the history's.
    hint: Option<Arc<str>>,
    suggestion: Option<Arc<str>>,
    /// The revisions of the buffer for which `suggestion` was looked up, and the client was last asked.
    suggested_for: Option<u64>,
    decorated_for: Option<u64>,
    question: Option<u64>,
    spans: Vec<Span>,
    /// The revision that `spans` fit.
    spans_for: u64,
}

impl Display {
    pub fn new(options: &mut ReadOptions, size: Size, look: Look) -> Result<Self, TooLarge> {
        let (prompt, right_prompt) = (mem::take(&mut options.prompt), mem::take(&mut options.right_prompt));
        TooLarge::check("the placeholder", options.placeholder.len(), PROMPT_BYTES)?;
        let shown = |text| Self::parse_prompt(if options.picker { "" } else { text });
        Ok(Self {
            screen: match &options.recover {
                Some(draft) => Screen::recover(size, draft.cursor_row, look),
                None => Screen::new(size, options.start, look),
            },
            prompt: MainPrompt::new(if options.picker { "" } else { &prompt })?,
            right_prompt: shown(&right_prompt)?,
            continuation: Self::parse_prompt(options.continuation_prompt.take().as_deref().unwrap_or("> "))?,
            toolbar: Self::parse_prompt(&mem::take(&mut options.toolbar))?,
            final_prompt: options.final_prompt.take().as_deref().map(MainPrompt::new).transpose()?,
            bell: false,
            clear: None,
            message: None,
            printed: String::new(),
            keeps_line: false,
            was_covered: false,
            hint: None,
            suggestion: None,
            suggested_for: None,
            decorated_for: None,
            question: None,
            spans: Vec::new(),
            spans_for: 0,
        })
    }

    pub fn parse_prompt(text: &str) -> Result<Prompt, TooLarge> {
        TooLarge::check("the prompt", text.len(), PROMPT_BYTES).map(|()| Prompt::parse(text))
    }

    pub fn forget_suggestion(&mut self, deleted: bool) {
        self.suggested_for = None;
        if deleted {
            self.suggestion = None;
        }
    }

    pub(super) fn withdraw_question(&mut self) -> Option<u64> {
        self.question.take()
    }
}

/// What `whole` adds to `text`, if it goes on from it.
fn rest_of<'a>(whole: &'a Option<Arc<str>>, text: &str) -> Option<&'a str> {
    whole.as_deref()?.strip_prefix(text).filter(|rest| !rest.is_empty())
}

/// A mark for each of the line's characters, and the cursor among them.
fn mask(buffer: &Buffer, mark: char) -> (String, usize) {
    let count = |text: &str| text.graphemes(true).count();
    (mark.to_string().repeat(count(buffer.text())), count(&buffer.text()[..buffer.cursor()]) * mark.len_utf8())
}

impl Read {
    /// An answer for a line that has changed since is dropped, and the next draw asks again.
    pub fn take_decoration(&mut self, id: u64, hint: Option<String>, spans: Vec<Span>) {
        let (display, revision) = (&mut self.display, self.line.buffer.revision());
        if display.question.take_if(|open| *open == id).is_some() && display.decorated_for == Some(revision) {
            let hint = hint.filter(|hint| self.line.buffer.len() + hint.len() <= LINE_BYTES);
            display.hint = hint.map(|hint| [self.line.buffer.text(), &hint].concat().into());
            (display.spans, display.spans_for) = (spans, revision);
        }
    }

    /// Looks up the suggestion and asks for colours, if the line has changed.
    pub fn decorate(&mut self, settings: &Settings, history: &mut dyn History, events: &mut Events) {
        let has_room = matches!(self.focus, Focus::Line)
            && self.picking.is_none()
            && self.line.has_room_for_offer()
            && !settings.terminal.is_dumb();
        let (display, text, revision) = (&mut self.display, self.line.buffer.text(), Some(self.line.buffer.revision()));
        self.line.offered = None;
        if self.options.secret || !settings.state.editing || text.len() > DECORATED_LINE_BYTES {
            return;
        }
        if self.options.complete && self.options.complete_while_typing {
            let is_free = matches!((&self.focus, &self.activity), (Focus::Line, Activity::Ready));
            let is_recalled = self.line.walk.entry.is_some() && self.line.walk.is_untouched(&self.line.buffer);
            self.preview.update(&self.line.buffer, is_free && !is_recalled && !self.line.command_mode, events);
        }
        if self.options.decorate && display.question.is_none() && display.decorated_for != revision {
            let question = Question::Decorate { line: text.to_owned(), cursor: self.line.buffer.cursor() as u32 };
            (display.question, display.decorated_for) = (Some(events.ask(question)), revision);
        }
        if has_room && rest_of(&display.hint, text).is_some() {
            self.line.offered = display.hint.clone();
        } else if has_room && self.options.suggest && !settings.preferences.no_suggestions && !text.is_empty() {
            if mem::replace(&mut display.suggested_for, revision) != revision {
                display.suggestion = history.suggest(text).map(Arc::from);
            }
            self.line.offered = display.suggestion.clone();
        }
    }

    pub fn draw(&mut self, settings: &Settings, out: &mut Vec<u8>) {
        self.paint(settings, None, out);
    }

    /// Draws the line for the last time, with `mark` after it, and leaves the terminal tidy for another program.
    pub fn leave(&mut self, settings: &Settings, mark: &str, out: &mut Vec<u8>) {
        if self.options.picker {
            self.erase(settings, out);
        } else {
            if self.is_finished()
                && let Some(prompt) = self.display.final_prompt.take()
            {
                (self.display.prompt, self.display.right_prompt) = (prompt, Prompt::default());
            }
            self.line.offered = None;
            self.paint(settings, Some(mark), out);
        }
    }

    pub fn erase(&mut self, settings: &Settings, out: &mut Vec<u8>) {
        self.display.screen.erase(&settings.terminal, out);
        self.display.screen.release(&settings.terminal, out);
    }

    fn paint(&mut self, settings: &Settings, last_mark: Option<&str>, out: &mut Vec<u8>) {
        if self.options.one_key {
            return;
        }
        if mem::take(&mut self.display.keeps_line) {
            let (printed, offered) = (mem::take(&mut self.display.printed), self.line.offered.take());
            self.paint(settings, Some(""), out);
            (self.display.printed, self.line.offered) = (printed, offered);
        }
        let ((indicator, shape), prefix) = (self.mode_signs(settings), self.prompt_prefix(settings));
        let overlay = self.focus.overlay().filter(|_| last_mark.is_none() && self.picking.is_none());
        let (display, terminal) = (&mut self.display, &settings.terminal);
        display.screen.set_bracketed_paste(settings.variables.is_on(Variable::EnableBracketedPaste));
        if let Some(clear) = display.clear.take() {
            display.screen.clear(terminal, out);
            if clear == Clear::Scrollback {
                display.screen.clear_scrollback(terminal, out);
            }
        }
        if !display.printed.is_empty() {
            display.screen.print_above(terminal, &mem::take(&mut display.printed), out);
        }
        if mem::take(&mut display.bell) && settings.variables.get(Variable::BellStyle) == "audible" {
            display.screen.bell(terminal, out);
        }
        let changed_from = self.line.buffer.take_changed_from();
        if mem::replace(&mut display.spans_for, self.line.buffer.revision()) != self.line.buffer.revision() {
            // The colours before the change stay until new ones come, so that typing does not flicker.
            display.spans.retain_mut(|span| {
                span.end = span.end.min(changed_from.try_into().unwrap_or(u32::MAX));
                span.start < span.end
            });
        }
        let (mut below, cursor_below) = match &mut self.picking {
            Some(picking) => {
                let (rows, cursor) = picking.picker.rows(display.screen.size(), settings.look());
                (rows, Some(cursor))
            }
            None => self.focus.rows(display.screen.size(), settings.look()),
        };
        below.extend(self.preview.rows(display.screen.size(), settings.look()));
        below.extend(self.chooser.iter_mut().flat_map(|chooser| chooser.rows(display.screen.size(), settings.look())));
        let message = display.message.iter().flat_map(|message| message.lines());
        below.extend(message.map(|row| Row { pieces: vec![(row.to_owned(), PLAIN)] }));
        let masked = self.options.mask.filter(|_| self.options.secret).map(|mark| mask(&self.line.buffer, mark));
        let (text, cursor, changed_from) = match &overlay {
            Some(Overlay::Line(text)) => (text.as_str(), text.len(), 0),
            _ if self.options.secret => {
                masked.as_ref().map_or(("", 0, usize::MAX), |(text, cursor)| (text, *cursor, 0))
            }
            _ => {
                (self.line.buffer.text(), self.line.buffer.cursor(), if display.was_covered { 0 } else { changed_from })
            }
        };
        display.was_covered = matches!(overlay, Some(Overlay::Line(_)));
        let last_row = if let Some(Overlay::Prompt(row)) = &overlay { Some(row.as_str()) } else { None };
        let region = self.line.highlight.clone().filter(|_| last_mark.is_none() && !self.options.secret);
        let highlighted =
            region.map(|region| [&display.spans[..], &[Span::new(region, Style { reverse: true, ..PLAIN })]].concat());
        let placeholder = if self.line.buffer.len() == 0 && overlay.is_none() { &self.options.placeholder } else { "" };
        let view = View {
            prompt: display.prompt.shown(&prefix, last_row),
            right_prompt: &display.right_prompt,
            continuation: &display.continuation,
            indicator,
            text,
            cursor,
            changed_from,
            spans: highlighted.as_deref().unwrap_or(&display.spans),
            suggestion: rest_of(&self.line.offered, text).unwrap_or(placeholder),
            toolbar: &display.toolbar,
            below: &below,
            cursor_below,
            shape,
        };
        match last_mark {
            Some(mark) => display.screen.finish(terminal, &view, mark, true, out),
            None => display.screen.draw(terminal, &view, out),
        }
    }

    /// What inputrc has asked for before the prompt's last row.
    fn prompt_prefix(&self, settings: &Settings) -> String {
        let (variables, line) = (&settings.variables, &self.line);
        let mode = match settings.is_vi() {
            _ if !variables.is_on(Variable::ShowModeInPrompt) || self.options.picker => "",
            false => variables.get(Variable::EmacsModeString),
            true if line.command_mode => variables.get(Variable::ViCmdModeString),
            true => variables.get(Variable::ViInsModeString),
        };
        let is_marked = variables.is_on(Variable::MarkModifiedLines) && line.walk.entry.is_some();
        [if is_marked && line.buffer.is_modified() { "*" } else { "" }, mode].concat()
    }

    /// How the user has asked to be shown vi's mode.
    fn mode_signs(&self, settings: &Settings) -> (&'static str, CursorShape) {
        let (indicator, shape) = match self.line.overwrite {
            _ if !settings.is_vi() || self.options.picker => return ("", CursorShape::Unchanged),
            _ if self.edited().command_mode => ("[N] ", CursorShape::Block),
            Overwrite::Off => ("[I] ", CursorShape::Bar),
            Overwrite::On | Overwrite::Once => ("[R] ", CursorShape::Underline),
        };
        let preferences = settings.preferences;
        (
            if preferences.vi_indicator { indicator } else { "" },
            if preferences.vi_cursor_shape { shape } else { CursorShape::Unchanged },
        )
    }
}
