//! Runs random requests against the store and against a plain list. Blocks are tiny here, so a few entries split, merge
//! and index them.

#[allow(dead_code)]
#[path = "../tests/api/rig.rs"]
mod rig;

use editd_protocol::history::*;
use proptest::collection::vec;
use proptest::option;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};
use rig::{Rig, name};

use crate::Pattern;

#[derive(Clone, Debug)]
enum Step {
    Add(&'static str, NewEntry),
    Import(Vec<NewEntry>, usize),
    Delete(Vec<Filter>),
    Search { filters: Vec<Filter>, order: Order, fold: bool, own_first: bool, limit: u32, offset: u64 },
    Recall(String),
    Restart,
}

const TEXT: &str = "(long start )?[abAé]{1,2}( [aÉ])?";
const QUERY: &str = "(long st|long start )?[abAéÉ ]{0,1}[abé]";
const OWN: &str = "x";

fn entry() -> impl Strategy<Value = NewEntry> {
    let label = || option::of("[xy]");
    (TEXT, -20..20_i64, label(), label(), option::of(-1..2), option::of(any::<u64>())).prop_map(
        |(text, seconds, cwd, terminal, exit, duration_ms)| NewEntry {
            text,
            time_ms: Some(seconds * 1000),
            cwd,
            host: None,
            terminal,
            exit,
            duration_ms,
        },
    )
}

fn filter() -> impl Strategy<Value = Filter> {
    prop_oneof![
        Just(Filter::History(name())),
        QUERY.prop_map(Filter::Substring),
        QUERY.prop_map(Filter::Containing),
        QUERY.prop_map(Filter::Prefix),
        QUERY.prop_map(Filter::Fuzzy),
        TEXT.prop_map(Filter::Exact),
        "[xy]".prop_map(Filter::Terminal),
        "[xy]".prop_map(Filter::Directory),
        (-20..20_i64).prop_map(|seconds| Filter::Since(seconds * 1000)),
        (-20..20_i64).prop_map(|seconds| Filter::Before(seconds * 1000)),
        (-1..2).prop_map(Filter::Exit),
        Just(Filter::Failed),
        vec(0..60_u64, 0..20).prop_map(Filter::Ids),
    ]
}

fn step() -> impl Strategy<Value = Step> {
    let order = prop_oneof![Just(Order::Newest), Just(Order::Oldest), Just(Order::Rank)];
    let search = (vec(filter(), 0..3), order, any::<[bool; 2]>(), 1..9_u32, 0..3_u64);
    prop_oneof![
        6 => (prop_oneof![Just("default"), Just("other")], entry()).prop_map(|(history, entry)| Step::Add(history, entry)),
        2 => (vec(entry(), 0..40), 1..30_usize).prop_map(|(entries, batch)| Step::Import(entries, batch)),
        1 => vec(filter(), 1..3).prop_map(Step::Delete),
        6 => search.prop_map(|(filters, order, [fold, own_first], limit, offset)| {
            Step::Search { filters, order, fold, own_first, limit, offset }
        }),
        2 => QUERY.prop_map(Step::Recall),
        1 => Just(Step::Restart),
    ]
}

fn passes(entry: &Entry, filter: &Filter) -> bool {
    let cased =
        |query: &str| if query.to_lowercase() == query { entry.text.to_lowercase() } else { entry.text.clone() };
    match filter {
        Filter::History(history) => entry.history == *history,
        Filter::Substring(query) => cased(query).contains(query),
        Filter::Containing(query) => entry.text.contains(query),
        Filter::Prefix(query) => entry.text.starts_with(query),
        Filter::Exact(query) => entry.text == *query,
        Filter::Fuzzy(query) => query.split_whitespace().all(|word| {
            let text = cased(word);
            let mut rest = text.chars();
            word.chars().all(|wanted| rest.any(|had| had == wanted))
        }),
        Filter::Terminal(terminal) => entry.terminal.as_ref() == Some(terminal),
        Filter::Directory(directory) => entry.cwd.as_ref() == Some(directory),
        Filter::Since(time) => entry.time_ms >= *time,
        Filter::Before(time) => entry.time_ms < *time,
        Filter::Exit(status) => entry.exit == Some(*status),
        Filter::Failed => entry.exit.is_some_and(|status| status != 0),
        Filter::Ids(ids) => ids.contains(&entry.id),
        _ => unreachable!(),
    }
}

#[derive(Default)]
struct Model {
    entries: Vec<Entry>,
    last_id: u64,
}

impl Model {
    fn add(&mut self, history: &str, entry: NewEntry) {
        let NewEntry { text, time_ms, cwd, host, terminal, exit, duration_ms } = entry;
        self.last_id += 1;
        let (id, history, time_ms) = (self.last_id, history.parse().unwrap(), time_ms.unwrap());
        self.entries.push(Entry { id, history, text, time_ms, cwd, host, terminal, exit, duration_ms });
    }

    /// Newest first.
    fn matching(&self, filters: &[Filter], own_first: bool) -> Vec<Entry> {
        let mut found = self.entries.clone();
        found.retain(|entry| filters.iter().all(|filter| passes(entry, filter)));
        found.sort_by_key(|entry| (own_first && entry.terminal.as_deref() == Some(OWN), entry.time_ms, entry.id));
        found.reverse();
        found
    }

    fn take(&mut self, rig: &mut Rig, step: Step) {
        rig.caller.terminal = matches!(step, Step::Search { .. } | Step::Recall(_)).then(|| OWN.to_owned());
        match step {
            Step::Add(history, entry) => {
                self.add(history, entry.clone());
                assert_eq!(rig.add_to(history, entry), self.last_id);
            }
            Step::Import(entries, batch) => {
                let (mut known, before) = (self.matching(&[Filter::History(name())], false), self.last_id);
                for entry in &entries {
                    match known.iter().position(|had| had.text == entry.text && Some(had.time_ms) == entry.time_ms) {
                        Some(index) => drop(known.remove(index)),
                        None => self.add("default", entry.clone()),
                    }
                }
                assert_eq!(rig.import(&entries, batch).added, self.last_id - before);
            }
            Step::Delete(filters) => {
                let doomed = self.matching(&filters, false);
                assert_eq!(rig.delete(&filters, false), doomed.len() as u64);
                self.entries.retain(|entry| !doomed.contains(entry));
            }
            Step::Search { filters, order, fold, own_first, limit, offset } => {
                let mut wanted: Vec<(Entry, u32)> = Vec::new();
                for entry in self.matching(&filters, own_first) {
                    match wanted.iter_mut().find(|(newer, _)| fold && newer.text == entry.text) {
                        Some((_, count)) => *count += 1,
                        None => wanted.push((entry, 1)),
                    }
                }
                let mut options = vec![SearchOption::Order(order), SearchOption::Limit(limit)];
                options.extend(fold.then_some(SearchOption::Fold));
                options.extend(own_first.then_some(SearchOption::Recall(String::new())));
                check_search(rig, &filters, options, offset, wanted);
            }
            Step::Recall(query) => self.check_recall(rig, &query),
            Step::Restart => rig.close(),
        }
    }

    fn check_recall(&self, rig: &mut Rig, query: &str) {
        let texts = |filter, own_first| -> Vec<String> {
            self.matching(&[Filter::History(name()), filter], own_first).into_iter().map(|entry| entry.text).collect()
        };
        assert_eq!(rig.walk(true, Pattern::Contains(query)), texts(Filter::Containing(query.into()), true));
        let mut starting = texts(Filter::Prefix(query.into()), true);
        starting.reverse();
        assert_eq!(rig.walk(false, Pattern::Prefix(query)), starting);
        let starting = texts(Filter::Prefix(query.into()), false);
        assert_eq!(rig.suggest(query).as_ref(), starting.iter().find(|text| *text != query));
        assert_eq!(rig.until(|rig| rig.histories().contains(&name(), query)), starting.contains(&query.to_owned()));
    }
}

/// `wanted` is newest first.
fn check_search(
    rig: &mut Rig,
    filters: &[Filter],
    mut options: Vec<SearchOption>,
    offset: u64,
    mut wanted: Vec<(Entry, u32)>,
) {
    let all = rig.search(filters, &options);
    let mut got: Vec<_> = all.iter().map(|found| (found.entry.clone(), found.count)).collect();
    match options[0] {
        SearchOption::Order(Order::Oldest) => wanted.reverse(),
        SearchOption::Order(Order::Rank)
            if options.len() > 2 && matches!(options.last(), Some(SearchOption::Recall(_))) =>
        {
            // Ranking takes no notice of terminals, so another of some equal lines may stand for them.
            return assert_eq!(got.len(), wanted.len());
        }
        SearchOption::Order(Order::Rank) => {
            [&mut got, &mut wanted].into_iter().for_each(|list| list.sort_by_key(|(entry, _)| entry.id))
        }
        _ => {}
    }
    assert_eq!(got, wanted);
    for Match { entry, matched, .. } in &all {
        assert!(
            matched.iter().all(|&(start, end)| start < end && entry.text.get(start as usize..end as usize).is_some())
        );
    }
    options.push(SearchOption::Offset(offset));
    assert_eq!(rig.search(filters, &options), all[all.len().min(offset as usize)..]);
}

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..Config::default() }
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_store_agrees_with_a_list(steps in vec(step(), 0..60)) {
        let (mut rig, mut model) = (Rig::new(), Model::default());
        rig.configure(crate::Config { own_first: true, ..crate::Config::default() });
        for step in steps {
            model.take(&mut rig, step);
        }
        rig.close();
        let stored: Vec<_> = rig.entries().into_iter().rev().collect();
        assert_eq!(stored, model.matching(&[], false));
    }

    #[test]
    fn importing_a_file_again_adds_nothing(files in vec(vec("[abc]", 0..8), 1..6), batch in 1..9_usize) {
        let mut rig = Rig::new();
        for file in files {
            let entries: Vec<_> = file.iter().map(|text| rig::line(text)).collect();
            rig.import(&entries, batch);
            assert_eq!(rig.import(&entries, batch).added, 0);
        }
    }
}
