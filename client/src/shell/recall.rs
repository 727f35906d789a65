//! Answers a shell's history keys.

use std::collections::{HashSet, VecDeque};
use std::time::SystemTime;

use editd::history::{Filter, Page, SearchOption};

use super::channel::Reply;
use super::connection::ShellConnection;
use super::merge::{DEPTH, Merged, Ran, merge};
use super::message::Question;
use super::walk::{EditedLine, Matching, Motion, Walk};

/// No entry starts with this.
const UNTYPABLE: &str = "\0";

pub struct Recall {
    began_ms: i64,
    /// The shell's own list, newest first.
    pub own: Vec<String>,
    pub line: EditedLine,
    pub count: Option<i64>,
    walk: Option<Walk>,
    /// For the first release's scripts: the shell's own history has taken over, for the rest of this prompt.
    is_left_to_shell: bool,
    /// What the shell said its own list was when the walk began.
    own_at_start: Vec<String>,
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
        let (own, line, count, walk, is_left_to_shell, own_at_start) = Default::default();
        let began_ms = began.as_millis().try_into().unwrap_or_default();
        Self { began_ms, own, line, count, walk, is_left_to_shell, own_at_start }
    }

    /// The line is a new one.
    pub fn reset(&mut self) {
        self.walk.take_if(|walk| !walk.awaits_next_prompt);
        self.own.clear();
        self.is_left_to_shell = false;
    }

    pub fn answer(&mut self, question: Question, sources: &mut Sources<'_>) -> Reply {
        let own = std::mem::take(&mut self.own);
        match question {
            Question::Begin | Question::List => {
                (self.own_at_start, self.walk) = (own, None);
                let Some(merged) = self.merged(sources).filter(|merged| merged.adds_lines) else { return Reply::Own };
                if question == Question::List {
                    return Reply::List(merged.lines);
                }
                self.walk = Some(Walk::new(&self.line.text, merged.lines));
                Reply::Stay
            }
            Question::Move(motion) => self.go(motion, sources),
            Question::Arrow { older } => self.arrow(older, sources),
            Question::Suggest => self.suggest(own.first(), sources).map_or(Reply::Own, Reply::Line),
        }
    }

    /// `None` if the daemon does not answer.
    fn merged(&self, sources: &mut Sources<'_>) -> Option<Merged> {
        let typed = &self.line.text;
        let shared = sources.shared(typed)?;
        let word = typed.split_whitespace().next().map(str::to_lowercase);
        let (newest, older) = self.own_at_start.split_at(self.own_at_start.len().min(DEPTH));
        let mut seen = HashSet::new();
        let is_wanted = |line: &&String| word.as_ref().is_some_and(|word| line.to_lowercase().contains(word));
        let older = older.iter().filter(is_wanted).filter(|&line| seen.insert(line));
        let own: Vec<_> = newest.iter().chain(older).map(String::as_str).collect();
        let mut merged = merge(&shared, sources.ran, self.began_ms, &own);
        if !typed.is_empty() && sources.is_up_by_prefix() {
            merged.lines.retain(|line| line.starts_with(typed));
            merged.adds_lines = true;
        }
        Some(merged)
    }

    fn go(&mut self, motion: Motion, sources: &mut Sources<'_>) -> Reply {
        let count = self.count.take().unwrap_or(1);
        // Back at the typed line, a new walk takes in what has arrived meanwhile.
        if matches!(motion, Motion::Older(_))
            && self.walk.as_ref().is_none_or(Walk::has_returned)
            && let Some(merged) = self.merged(sources)
        {
            self.walk = Some(Walk::new(&self.line.text, merged.lines));
        }
        let Some(walk) = &mut self.walk else { return Reply::Own };
        walk.awaits_next_prompt = false;
        match walk.go(motion, count, &self.line) {
            Some(line) if line.before_cursor != line.text => Reply::Match(line.text),
            Some(line) if walk.is_at_start() => Reply::Typed(line.text),
            Some(line) => Reply::Line(line.text),
            None => Reply::Stay,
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
            self.walk = Some(Walk::new(&self.line.text, lines));
        }
        let Some(walk) = self.walk.as_mut().filter(|_| !self.is_left_to_shell) else { return Reply::Own };
        let motion = if older { Motion::Older(Matching::Any) } else { Motion::Newer(Matching::Any) };
        walk.go(motion, 1, &self.line).map_or(Reply::Stay, |line| Reply::Line(line.text))
    }

    /// The newest shared entry that starts with the line, unless this shell has run its own suggestion since.
    fn suggest(&self, own: Option<&String>, sources: &mut Sources<'_>) -> Option<String> {
        let filter = Filter::Prefix(self.line.text.clone());
        let shared = commands(sources.connection.search(Some(filter), vec![SearchOption::Limit(1)])?).next()?;
        let mut since = sources.ran.iter().take_while(|command| command.time_ms >= shared.time_ms);
        (!since.any(|command| *command == shared || Some(&command.text) == own)).then_some(shared.text)
    }
}
