//! What happens when things go wrong: processes that die or hang, bad neighbours, bad disks and other users.

mod client_dies;
mod connecting;
mod daemon_dies;
mod daemon_hangs;
mod durability;
mod limits;
mod neighbours;
mod privacy;
mod storage;
mod support;
mod users;
