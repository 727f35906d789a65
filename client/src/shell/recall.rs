//! Answers a shell's history keys.

use std::collections::{HashSet, VecDeque};
use std::time::SystemTime;

use editd::history::{Filter, Page, SearchOption};

use super::channel::Reply;
use super::connection::ShellConnection;
use super::merge::{DEPTH, Ran, merge};
use super::message::Question;
use super::walk::{EditedLine, Matching, Motion, Walk};

/// No entry starts with this.
const UNTYPABLE: &str = "\0";

pub struct Recall {
    began_ms: i64,
    /// How zsh would finish the line from its own list.
    pub suggestion: String,
    pub line: EditedLine,
    pub count: Option<i64>,
    walk: Option<Walk>,
    /// For the first release's scripts: the shell's own history has taken over, for the rest of this prompt.
    is_left_to_shell: bool,
}

/// The shell's own list.
#[derive(Default)]
pub struct OwnList {
    /// Newest first.
    pub lines: Vec<String>,
    /// How many of them were changed at a prompt and left so, as readline allows.
    pub edited: usize,
}

/// Where the lines come from.
pub struct Sources<'a> {
    pub connection: &'a mut ShellConnection,
    pub ran: &'a VecDeque<Ran>,
}

fn commands(page: Page) -> impl Iterator<Item = Ran> {
    page.matches.into_iter().map(|found| Ran { time_ms: found.entry.time_ms, text: found.entry.text })
}

impl Sources<'_> {
    /// The entries that Up would give at any other prompt, and older ones that a search for the text would find.
    fn shared(&mut self, typed: &str) -> Option<Vec<Ran>> {
        let limit = SearchOption::Limit(DEPTH as u32);
        let mut page = self.connection.search(None, vec![SearchOption::Recall(typed.into()), limit.clone()])?;
        let has_older = page.next.take().is_some();
        let mut shared: Vec<_> = commands(page).collect();
        if has_older && !typed.trim().is_empty() {
            let known: HashSet<_> = shared.iter().cloned().collect();
            let older = self.connection.search(Some(Filter::Substring(typed.into())), vec![SearchOption::Fold, limit]);
            shared.extend(commands(older?).filter(|command| !known.contains(command)));
        }
        Some(shared)
    }

    /// Whether the user's settings limit Up to lines that start with the typed text. Only the daemon reads them.
    fn is_up_by_prefix(&mut self) -> bool {
        let mut finds = |typed: &str| {
            let page = self.connection.search(None, vec![SearchOption::Recall(typed.into()), SearchOption::Limit(1)]);
            page.is_some_and(|page| !page.matches.is_empty())
        };
        !finds(UNTYPABLE) && finds("")
    }
}

impl Recall {
    pub fn new() -> Self {
        let began = SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default();
        let (suggestion, line, count, walk, is_left_to_shell) = Default::default();
        let began_ms = began.as_millis().try_into().unwrap_or_default();
        Self { began_ms, suggestion, line, count, walk, is_left_to_shell }
    }

    /// The line is a new one.
    pub fn reset(&mut self) {
        self.walk.take_if(|walk| !walk.awaits_next_prompt);
        self.is_left_to_shell = false;
    }

    /// `own` is empty unless the question comes with a list.
    pub fn answer(&mut self, question: Question, own: &OwnList, sources: &mut Sources<'_>) -> Reply {
        match question {
            Question::Begin | Question::BeginListed => {
                self.walk = self.merged(own, sources).map(|lines| Walk::new(&self.line.text, lines, self.walk.take()));
                if self.walk.is_some() { Reply::Stay } else { Reply::Own }
            }
            Question::List => self.merged(own, sources).map_or(Reply::Own, Reply::List),
            Question::Move(motion) => self.go(motion),
            Question::Arrow { older } => self.arrow(older, sources),
            Question::Suggest => self.suggest(sources).map_or(Reply::Own, Reply::Line),
        }
    }

    /// `None` if the shared history adds nothing, or the daemon does not answer.
    fn merged(&self, own: &OwnList, sources: &mut Sources<'_>) -> Option<Vec<String>> {
        let typed = &self.line.text;
        let shared = sources.shared(typed)?;
        let word = typed.split_whitespace().next().map(str::to_lowercase);
        let (newest, older) = own.lines.split_at(own.lines.len().min(DEPTH));
        let mut seen = HashSet::new();
        let is_wanted = |line: &&String| word.as_ref().is_some_and(|word| line.to_lowercase().contains(word));
        let older = older.iter().filter(is_wanted).filter(|&line| seen.insert(line));
        let reached: Vec<_> = newest.iter().chain(older).map(String::as_str).collect();
        let mut merged = merge(&shared, sources.ran, self.began_ms, &reached, own.edited);
        if !typed.is_empty() && sources.is_up_by_prefix() {
            merged.lines.retain(|line| line.starts_with(typed));
            merged.adds_lines = true;
        }
        merged.adds_lines.then_some(merged.lines)
    }

    fn go(&mut self, motion: Motion) -> Reply {
        let count = self.count.take().unwrap_or(1);
        let Some(walk) = &mut self.walk else { return Reply::Own };
        match (walk.go(motion, count, &self.line), walk.is_at_start()) {
            (Some(line), true) => Reply::Typed(line.text),
            (Some(line), false) if line.before_cursor != line.text => Reply::Match(line.text),
            (Some(line), false) => Reply::Line(line.text),
            (None, true) => Reply::Own,
            (None, false) => Reply::Stay,
        }
    }

    fn arrow(&mut self, older: bool, sources: &mut Sources<'_>) -> Reply {
        if !self.is_left_to_shell && self.walk.as_ref().is_none_or(Walk::is_at_start) {
            // The shell may be on a walk of its own, begun with Ctrl-P.
            if !older {
                return Reply::Own;
            }
            let shared = sources.shared(&self.line.text).unwrap_or_default();
            let mut lines: Vec<_> = shared.into_iter().map(|command| command.text).collect();
            lines.dedup();
            self.is_left_to_shell = lines.is_empty() && !sources.is_up_by_prefix();
            self.walk = Some(Walk::new(&self.line.text, lines, None));
        }
        let Some(walk) = self.walk.as_mut().filter(|_| !self.is_left_to_shell) else { return Reply::Own };
        let motion = if older { Motion::Older(Matching::Any) } else { Motion::Newer(Matching::Any) };
        walk.go(motion, 1, &self.line).map_or(Reply::Stay, |line| Reply::Line(line.text))
    }

    /// The newest shared entry that starts with the line, unless this shell has run its own suggestion since.
    fn suggest(&self, sources: &mut Sources<'_>) -> Option<String> {
        let filter = Filter::Prefix(self.line.text.clone());
        let shared = commands(sources.connection.search(Some(filter), vec![SearchOption::Limit(1)])?).next()?;
        let mut since = sources.ran.iter().take_while(|command| command.time_ms >= shared.time_ms);
        (!since.any(|command| *command == shared || command.text == self.suggestion)).then_some(shared.text)
    }
}
