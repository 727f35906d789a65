//! The editor, driven through its public API.

mod recordings;
mod rig;
