//! Whatever happens to the machines and the store, the histories end equal, and the store keeps nothing deleted.
//!
//! `EDITD_SYNC_SEEDS=0..5000` runs more seeds, or one again.

mod machine;
mod world;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use editd_protocol::history::{Filter, HistoryReply, HistoryRequest, NewEntry};
use editd_sync::segment::Segment;

use crate::machine::Machine;
use crate::world::{Mishaps, World};

const STEPS: usize = 70;
const MOST_MACHINES: usize = 5;
const YEAR_MS: i64 = 365 * 86_400_000;
/// The lines of each file that may be imported. Two of them are equal, in the same second.
const FILE: [(&str, i64); 5] = [("a", 1000), ("b", 2000), ("b", 2000), ("c", 2000), ("a", 3000)];

struct Random(u64);

impl Random {
    fn below(&mut self, limit: usize) -> usize {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 33) as usize % limit
    }

    fn some(&mut self, names: Vec<String>, one_in: usize) -> BTreeSet<String> {
        names.into_iter().filter(|_| self.below(one_in) == 0).collect()
    }
}

struct Run {
    world: Rc<World>,
    random: Random,
    backup: Option<Machine>,
    /// How often each text must be there in the end. None for an imported text that was deleted, since importing it
    /// again rightly brings it back.
    expected: BTreeMap<String, Option<usize>>,
    /// The texts whose command has ended.
    finished: BTreeSet<String>,
}

impl Run {
    fn step(&mut self) {
        let count = self.world.machines.borrow().len();
        let machine = self.random.below(count);
        let other = (machine + 1 + self.random.below(count - 1)) % count;
        match self.random.below(40) {
            0..10 => self.add(machine),
            10..14 => self.delete(machine),
            14..17 => self.import(machine),
            17..31 => self.troubled_round(machine, other),
            31..33 => {
                let one_in = 1 + self.random.below(4);
                let lost = self.random.some(self.world.segments(), one_in);
                self.world.objects.borrow_mut().retain(|name, _| !lost.contains(name));
            }
            33 if count < MOST_MACHINES => {
                let clone = self.world.machines.borrow_mut()[machine].copy();
                self.world.machines.borrow_mut().push(clone);
            }
            34..36 => self.backup = Some(self.world.machines.borrow_mut()[machine].copy()),
            36..38 if self.backup.is_some() => {
                // What only the replaced disk knew would be lost by right.
                [machine, other].into_iter().for_each(|machine| self.world.round(machine, Mishaps::default()));
                self.world.machines.borrow_mut()[machine] = self.backup.take().unwrap();
            }
            _ => self.world.machines.borrow_mut()[machine].stop(),
        }
    }

    fn add(&mut self, machine: usize) {
        let (token, history) = (self.expected.len() as u64, ["one", "two"][self.random.below(2)].parse().unwrap());
        let wrong_clock = [-30 * YEAR_MS, YEAR_MS].get(self.random.below(8)).map(|by| editd_history::now_ms() + by);
        let text = format!("typed {token}");
        let entry = NewEntry { text: text.clone(), time_ms: wrong_clock, cwd: Some("/".into()), ..NewEntry::default() };
        self.world.ask(machine, HistoryRequest::Add { history, entry, token: Some(token) });
        if self.random.below(3) == 0 {
            self.world.round(machine, Mishaps::default());
            self.world.ask(machine, HistoryRequest::Finish { token, exit: Some(1), duration_ms: Some(token) });
            self.finished.insert(text.clone());
        }
        self.expected.insert(text, Some(1));
    }

    fn delete(&mut self, machine: usize) {
        let entries = self.world.machines.borrow_mut()[machine].entries();
        let Some(entry) = entries.get(self.random.below(entries.len() + 1)) else { return };
        let request = HistoryRequest::Delete { filters: vec![Filter::Exact(entry.text.clone())], dry_run: false };
        assert!(matches!(self.world.ask(machine, request), HistoryReply::Deleted { count: 1.. }));
        self.expected.insert(entry.text.clone(), entry.text.starts_with("typed").then_some(0));
    }

    fn import(&mut self, machine: usize) {
        let kind = ["dated", "undated"][self.random.below(2)];
        let entries = FILE.map(|(line, time_ms)| {
            let text = format!("{kind} {line}");
            self.expected.entry(text.clone()).or_insert(Some(FILE.iter().filter(|(other, _)| *other == line).count()));
            NewEntry { text, time_ms: (kind == "dated").then_some(time_ms), ..NewEntry::default() }
        });
        let request = HistoryRequest::Import { history: kind.parse().unwrap(), entries: entries.into(), last: true };
        self.world.ask(machine, request);
    }

    fn troubled_round(&mut self, machine: usize, other: usize) {
        let random = &mut self.random;
        let mishaps = Mishaps {
            crash: (random.below(3) == 0).then(|| random.below(40) as u64),
            rival: (random.below(3) == 0).then(|| (random.below(40) as u64, other)),
            late: if random.below(4) == 0 { random.some(self.world.segments(), 3) } else { BTreeSet::new() },
        };
        self.world.round(machine, mishaps);
    }

    fn settle_and_check(&mut self) {
        self.world.machines.borrow_mut().push(Machine::new());
        let count = self.world.machines.borrow().len();
        (0..3 * count).for_each(|turn| self.world.round(turn % count, Mishaps::default()));
        let settled = self.world.objects.borrow().clone();
        (0..count).for_each(|machine| self.world.round(machine, Mishaps::default()));
        assert!(*self.world.objects.borrow() == settled, "the machines go on writing");

        let entries = self.world.machines.borrow_mut()[0].entries();
        for machine in self.world.machines.borrow_mut().iter_mut() {
            assert_eq!(machine.entries(), entries);
        }
        for (text, expected) in &self.expected {
            let found = entries.iter().filter(|entry| entry.text == *text).count();
            assert!(expected.is_none_or(|expected| found == expected), "{text} is there {found} times");
        }
        assert!(entries.iter().all(|entry| entry.exit.is_some() == self.finished.contains(&entry.text)));

        let opened = settled.into_iter().map(|(name, sealed)| Segment::open(&self.world.key, name, sealed).unwrap());
        let stored: BTreeSet<_> = opened.flat_map(|it| it.batch.entries).map(|entry| (entry.text, entry.uid)).collect();
        assert_eq!(
            stored.into_iter().map(|(text, _)| text).collect::<Vec<_>>(),
            entries.into_iter().map(|entry| entry.text).collect::<Vec<_>>(),
        );
    }
}

fn run(seed: u64) {
    let (expected, finished) = Default::default();
    let mut run = Run { world: World::new(3), random: Random(seed), backup: None, expected, finished };
    // Some runs start near the number of small segments at which they are merged.
    for _ in 0..if seed.is_multiple_of(4) { 58 } else { 0 } {
        run.add(0);
        run.world.round(0, Mishaps::default());
    }
    (0..STEPS).for_each(|_| run.step());
    run.settle_and_check();
}

#[test]
fn histories_converge_and_nothing_deleted_stays() {
    let seeds = std::env::var("EDITD_SYNC_SEEDS").unwrap_or("0..12".into());
    let (first, end) = seeds.split_once("..").expect("FIRST..END");
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        println!("seed {seed}");
        run(seed);
    }
}
