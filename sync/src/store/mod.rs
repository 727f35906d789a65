//! Where sealed objects are kept. A store knows nothing of keys or entries.

mod folder;
mod folder_watch;
mod nats;
mod nats_connection;

use std::time::Duration;

use crate::address::Address;
use crate::error::Result;
use crate::wakeups::Wakeups;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Object {
    pub name: String,
    /// Its size, if the listing gives that.
    pub bytes: Option<u64>,
    /// Differs once the object has changed, if the store can tell.
    pub stamp: i64,
}

/// The objects of one key at one address. The address is first reached by the first call that needs it.
pub trait Store {
    /// Makes the empty store unless it is there. Gives the address to use from now on.
    fn create(&mut self) -> Result<Address>;

    /// Removes the store, with all that it holds.
    fn destroy(&mut self) -> Result<()>;

    /// The names of all stores at the address, whatever their keys.
    fn neighbours(&mut self) -> Result<Vec<String>>;

    fn list(&mut self) -> Result<Vec<Object>>;

    /// None if it, or the whole store, is not there. An oversized object may be cut, but stays oversized.
    fn get(&mut self, name: &str) -> Result<Option<Vec<u8>>>;

    /// Returns once the object is stored whole. It replaces one of the same name.
    fn put(&mut self, name: &str, sealed: &[u8]) -> Result<()>;

    fn delete(&mut self, name: &str) -> Result<()>;

    /// Tells of what other machines do, from now on.
    fn watch(&mut self, wakeups: Wakeups);

    /// How long one machine's change may take to show in another's listing.
    fn lag(&self) -> Duration;
}

/// The store of this name, from [`Key::store`](crate::Key::store).
pub fn open(address: &Address, name: &str) -> Box<dyn Store> {
    match address {
        Address::Folder(parent) => Box::new(folder::Folder::new(parent, name)),
        Address::Nats(address) => Box::new(nats::Stream::new(address, name)),
    }
}
