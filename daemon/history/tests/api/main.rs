//! The history store through its public interface, on real files and threads.

mod adding;
mod deleting;
mod faults;
mod importing;
mod recalling;
mod recovery;
mod retention;
mod rig;
mod searching;
mod storage;
