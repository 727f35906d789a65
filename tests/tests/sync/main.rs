//! Several machines, each with its real daemon and syncer, around a folder or a real NATS server.

mod carrying;
mod faults;
mod nats;
mod rig;
mod server;
mod setting_up;
