//! Weaves the shared history into a shell's own list.
//!
//! The own list has no times, holds what the daemon refused, and lacks the repeats that the shell drops. All of it is
//! kept, in its order, and the shared history only says where other terminals' lines go in between.

use std::collections::{HashMap, HashSet, VecDeque};

/// How many of the newest entries of each list a walk reaches, and how many older ones that hold the typed text.
pub const DEPTH: usize = 1000;

/// How many own entries may follow a command without having been seen to run, as after `print -s` or `history -s`.
const UNSEEN_ENTRIES: usize = 8;

/// A command and its start.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ran {
    pub time_ms: i64,
    pub text: String,
}

#[derive(Debug, Default)]
pub struct Merged {
    /// Newest first.
    pub lines: Vec<String>,
    /// If not, the shell's own keys give the same lines by themselves.
    pub adds_lines: bool,
}

/// A shell may tidy the spaces of what it keeps.
fn key(text: &str) -> String {
    text.split_whitespace().collect()
}

/// The shared entries, with those of this shell's commands that were not recorded.
fn timeline<'a>(shared: &'a [Ran], ran: &'a VecDeque<Ran>) -> Vec<&'a Ran> {
    let recorded: HashSet<_> = shared.iter().collect();
    let mut unrecorded = ran.iter().filter(|command| !recorded.contains(command)).peekable();
    let mut timeline = Vec::new();
    for entry in shared {
        timeline.extend(std::iter::from_fn(|| unrecorded.next_if(|command| command.time_ms >= entry.time_ms)));
        timeline.push(entry);
    }
    timeline.extend(unrecorded);
    timeline
}

/// Each list is newest first. `ran` is what this shell has run since it began, at `began_ms`. `edited` own
/// entries no longer have the text that was recorded.
pub fn merge(shared: &[Ran], ran: &VecDeque<Ran>, began_ms: i64, own: &[&str], edited: usize) -> Merged {
    let timeline: Vec<_> = timeline(shared, ran).into_iter().map(|command| (command, key(&command.text))).collect();
    let own_keys: Vec<_> = own.iter().map(|text| key(text)).collect();
    let (ran, in_own): (HashSet<_>, HashSet<_>) = (ran.iter().collect(), own_keys.iter().collect());
    let last_place: HashMap<_, _> = timeline.iter().enumerate().map(|(place, (_, key))| (key, place)).collect();
    let (mut merged, mut shown) = (Merged::default(), HashSet::new());
    // The first own entry that is not merged yet, and the first from there that the rest of the timeline has.
    let (mut next, mut awaited) = (0, 0);
    let mut missing = 0;
    for (place, (command, key)) in timeline.iter().enumerate() {
        while own_keys.get(awaited).is_some_and(|key| last_place.get(key) < Some(&place)) {
            awaited += 1;
        }
        let reach = if ran.contains(command) && !shown.contains(key) { UNSEEN_ENTRIES } else { 0 };
        if let Some(unseen) = own_keys[awaited..].iter().take(reach + 1).position(|own| own == key) {
            awaited += unseen + 1;
            merged.lines.extend(own[next..awaited].iter().map(|&text| text.into()));
            shown.extend(&own_keys[next..awaited]);
            next = awaited;
        } else if ran.contains(command) {
            if in_own.contains(key) && shown.insert(key) {
                merged.lines.push(command.text.clone());
            }
        } else if merged.lines.last() != Some(&command.text) {
            // An old repeat may be one that the shell erased from its file.
            missing += usize::from(shown.insert(key));
            merged.adds_lines |= missing > edited || command.time_ms >= began_ms;
            merged.lines.push(command.text.clone());
        }
    }
    merged.lines.extend(own[next..].iter().map(|&text| text.into()));
    merged
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Commands are words, newest first, each with its time as a last digit. The shell began at 5.
    fn merged(shared: &str, ran: &str, own: &str) -> Option<String> {
        let commands = |words: &str| -> Vec<_> {
            let parts = words.split_whitespace().map(|word| word.split_at(word.len() - 1));
            parts.map(|(text, time)| Ran { time_ms: time.parse().unwrap(), text: text.into() }).collect()
        };
        let own: Vec<_> = own.split_whitespace().collect();
        let merged = merge(&commands(shared), &commands(ran).into(), 5, &own, 0);
        merged.adds_lines.then(|| merged.lines.join(" "))
    }

    #[test]
    fn one_terminal_adds_nothing() {
        assert_eq!(merged("", "", "b a"), None);
        assert_eq!(merged("c7 c6 b2 a1", "c7 c6", "c b secret a older"), None);
        assert_eq!(merged("a3 b2 a1", "", "a b"), None);
        assert_eq!(merged("b7 a6", "b7 a6", ""), None);
    }

    #[test]
    fn other_terminals_go_in_by_time() {
        assert_eq!(merged("make8 ls7 make6", "make8 make6", "make old").unwrap(), "make ls old");
        assert_eq!(merged("ls7 a6", "secret8 a6", "secret a").unwrap(), "secret ls a");
        assert_eq!(merged("a8 b7 a6", "b7 a6", "b a").unwrap(), "a b a");
        assert_eq!(merged("theirs1", "", "never imported").unwrap(), "theirs never imported");
    }

    #[test]
    fn an_own_entry_out_of_order_holds_no_command_back() {
        assert_eq!(merged("mine7 x3 y2 ls1", "mine7", "ls mine").unwrap(), "ls mine x y ls");
    }
}
