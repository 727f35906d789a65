//! A store in a folder that something else carries between the machines: a file for each object.

use std::fs::{self, DirEntry, File, Permissions};
use std::io::{self, Read};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::time::Duration;

use editd_sys::paths::make_private_folder;

use super::{Object, Store, folder_watch};
use crate::address::Address;
use crate::error::{Error, Result};
use crate::files::{self, unless_missing};
use crate::key::{hex, is_store, random};
use crate::segment::SEALED_BYTES;
use crate::wakeups::Wakeups;

const LAG: Duration = Duration::from_secs(600);
/// Starts the name of a file that is being written. Dropbox leaves such files alone.
const TEMPORARY: &str = ".~";

pub struct Folder {
    parent: PathBuf,
    path: PathBuf,
}

impl Folder {
    pub fn new(parent: &Path, name: &str) -> Self {
        Self { parent: parent.to_owned(), path: parent.join(name) }
    }
}

fn entries(folder: &Path) -> Result<Vec<(String, DirEntry)>> {
    let entries = fs::read_dir(folder).and_then(|entries| entries.collect::<io::Result<Vec<_>>>());
    let entries = entries.map_err(|error| Error::file("read", folder, error))?;
    Ok(entries.into_iter().filter_map(|entry| Some((entry.file_name().into_string().ok()?, entry))).collect())
}

impl Store for Folder {
    fn create(&mut self) -> Result<Address> {
        make_private_folder(&self.path).map_err(|error| Error::file("make a store in", &self.parent, error))?;
        // What carries the folder may run as another user, and all in it is sealed.
        let _ = fs::metadata(&self.parent)
            .and_then(|parent| fs::set_permissions(&self.path, Permissions::from_mode(parent.mode() & 0o2775 | 0o700)));
        Ok(Address::Folder(self.parent.clone()))
    }

    fn destroy(&mut self) -> Result<()> {
        let removed = unless_missing(fs::remove_dir_all(&self.path));
        removed.map(drop).map_err(|error| Error::file("remove", &self.path, error))
    }

    fn neighbours(&mut self) -> Result<Vec<String>> {
        let found = if self.parent.exists() { entries(&self.parent)? } else { Vec::new() };
        Ok(found.into_iter().map(|(name, _)| name).filter(|name| is_store(name)).collect())
    }

    fn list(&mut self) -> Result<Vec<Object>> {
        let mut objects = Vec::new();
        for (name, entry) in entries(&self.path)? {
            let Some(file) = entry.metadata().ok().filter(|file| file.is_file()) else { continue };
            if !name.starts_with(TEMPORARY) {
                let stamp = file.ctime().wrapping_mul(1_000_000_000).wrapping_add(file.ctime_nsec());
                objects.push(Object { name, bytes: Some(file.len()), stamp });
            } else if file.modified().is_ok_and(|time| time.elapsed().is_ok_and(|age| age > LAG)) {
                // A crash left it, and it may hold what has been deleted since. Failing here only delays that.
                let _ = fs::remove_file(entry.path());
            }
        }
        Ok(objects)
    }

    fn get(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        let (path, mut sealed) = (self.path.join(name), Vec::new());
        let read = fs::metadata(&path).and_then(|file| match file.is_file() {
            true => File::open(&path)?.take(SEALED_BYTES as u64 + 1).read_to_end(&mut sealed),
            // Opening a pipe would wait for ever.
            false => Ok(0),
        });
        Ok(unless_missing(read).map_err(|error| Error::file("read", &path, error))?.map(|_| sealed))
    }

    fn put(&mut self, name: &str, sealed: &[u8]) -> Result<()> {
        let temporary = self.path.join(format!("{TEMPORARY}{}.tmp", hex(&random::<8>())));
        let mode = fs::metadata(&self.path).map_err(|error| Error::file("write in", &self.path, error))?.mode();
        files::replace_through(&temporary, &self.path.join(name), sealed, mode & 0o664, true)
    }

    fn delete(&mut self, name: &str) -> Result<()> {
        files::remove(&self.path.join(name))
    }

    fn watch(&mut self, wakeups: Wakeups) {
        let path = self.path.clone();
        std::thread::spawn(move || folder_watch::run(&path, &wakeups));
    }

    fn lag(&self) -> Duration {
        LAG
    }
}
