//! Machines around a store in memory, where any step of a round can go wrong.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;
use std::time::Duration;

use editd_protocol::history::{HistoryReply, HistoryRequest};
use editd_protocol::sync::{SyncReply, SyncRequest};
use editd_sync::address::Address;
use editd_sync::segment::{self, MARKER};
use editd_sync::store::{Object, Store};
use editd_sync::{Database, Error, Key, Pace, Result, Rounds, Wakeups};

use crate::machine::Machine;

pub struct World {
    pub key: Key,
    pub machines: RefCell<Vec<Machine>>,
    pub objects: RefCell<BTreeMap<String, Vec<u8>>>,
}

#[derive(Default)]
pub struct Mishaps {
    /// The step, before or after any call to the store or the database, at which the syncer is killed.
    pub crash: Option<u64>,
    /// The step at which another machine runs a whole round.
    pub rival: Option<(u64, usize)>,
    /// The objects that have not arrived at this machine.
    pub late: BTreeSet<String>,
}

#[derive(Clone)]
struct Access {
    world: Rc<World>,
    machine: usize,
    mishaps: Rc<Mishaps>,
    steps: Rc<Cell<u64>>,
}

impl World {
    pub fn new(machines: usize) -> Rc<Self> {
        let key = Key::new(&[1; 32]);
        let objects = RefCell::new([(MARKER.to_owned(), segment::marker(&key))].into());
        Rc::new(Self { key, machines: RefCell::new((0..machines).map(|_| Machine::new()).collect()), objects })
    }

    pub fn ask(&self, machine: usize, request: HistoryRequest) -> HistoryReply {
        self.machines.borrow_mut()[machine].ask(request)
    }

    pub fn segments(&self) -> Vec<String> {
        self.objects.borrow().keys().filter(|name| *name != MARKER).cloned().collect()
    }

    pub fn round(self: &Rc<Self>, machine: usize, mishaps: Mishaps) {
        let may_fail = mishaps.crash.is_some();
        let access = Access { world: self.clone(), machine, mishaps: Rc::new(mishaps), steps: Rc::default() };
        match Rounds::new(self.key.clone(), Box::new(access.clone()), "memory".into(), Box::new(access), Pace::Now)
            .run()
        {
            Ok(summary) => assert_eq!(summary.skipped, None),
            Err(error) => assert!(may_fail && error.to_string() == "killed", "{error}"),
        }
    }
}

impl Access {
    fn step(&self) -> Result<()> {
        let step = self.steps.replace(self.steps.get() + 1);
        if let Some((_, rival)) = self.mishaps.rival.filter(|&(at, _)| at == step) {
            self.world.round(rival, Mishaps::default());
        }
        if self.mishaps.crash == Some(step) { Err(Error::Failed("killed".into())) } else { Ok(()) }
    }

    fn call<T>(&self, action: impl FnOnce(&World) -> T) -> Result<T> {
        self.step()?;
        let outcome = action(&self.world);
        self.step().map(|()| outcome)
    }
}

impl Database for Access {
    fn ask(&mut self, request: SyncRequest) -> Result<SyncReply> {
        match self.call(|world| world.ask(self.machine, HistoryRequest::Sync(request)))? {
            HistoryReply::Sync(reply) => Ok(reply),
            other => panic!("{other:?}"),
        }
    }
}

impl Store for Access {
    fn list(&mut self) -> Result<Vec<Object>> {
        let names = self.call(World::segments)?.into_iter().filter(|name| !self.mishaps.late.contains(name));
        Ok(names.map(|name| Object { name, bytes: None, stamp: 0 }).collect())
    }

    fn get(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        self.call(|world| world.objects.borrow().get(name).cloned())
    }

    fn put(&mut self, name: &str, sealed: &[u8]) -> Result<()> {
        self.call(|world| drop(world.objects.borrow_mut().insert(name.into(), sealed.into())))
    }

    fn delete(&mut self, name: &str) -> Result<()> {
        self.call(|world| drop(world.objects.borrow_mut().remove(name)))
    }

    fn lag(&self) -> Duration {
        Duration::ZERO
    }

    fn create(&mut self) -> Result<Address> {
        unreachable!("a round makes no store")
    }

    fn destroy(&mut self) -> Result<()> {
        unreachable!("a round removes no store")
    }

    fn neighbours(&mut self) -> Result<Vec<String>> {
        unreachable!("a round keeps to its own store")
    }

    fn watch(&mut self, _: Wakeups) {
        unreachable!("a round does not wait")
    }
}
