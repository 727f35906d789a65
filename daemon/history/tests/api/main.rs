//! The history store through its public interface, on real files and threads.

mod adding;
mod amending;
mod deleting;
mod faults;
mod importing;
mod long_jobs;
mod machines;
mod recalling;
mod recovery;
mod replacing;
mod restoring;
mod retention;
mod rig;
mod searching;
mod storage;
mod syncing;
mod twins;
mod warnings;
