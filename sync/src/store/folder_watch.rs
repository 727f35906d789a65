//! Notices changes in a folder: at once through inotify, and by polling where that is blind, as on NFS.

use std::fs::File;
use std::io::Read;
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::time::{Duration, Instant};

use rustix::fs::inotify::{self, CreateFlags, WatchFlags};

use crate::wakeups::Wakeups;

const POLL_INTERVAL: Duration = Duration::from_secs(2);
/// Files come in bursts, and one round serves a whole burst.
const SETTLING_TIME: Duration = Duration::from_millis(20);

pub fn run(folder: &Path, wakeups: &Wakeups) -> ! {
    let events = inotify::init(CreateFlags::CLOEXEC | CreateFlags::NONBLOCK).ok().map(File::from);
    let changes = WatchFlags::CLOSE_WRITE | WatchFlags::MOVE | WatchFlags::DELETE | WatchFlags::MOVE_SELF;
    let (mut seen, mut woken) = (None, false);
    loop {
        if let Some(mut events) = events.as_ref() {
            // The folder may have come back, or have been mounted, since the last look.
            let _ = inotify::add_watch(events, folder, changes);
            while events.read(&mut [0; 4096]).is_ok_and(|count| count > 0) {
                woken = true;
            }
        }
        // Unlike a bare `stat`, opening makes NFS ask its server.
        let metadata = File::open(folder).and_then(|folder| folder.metadata());
        let stamp = metadata.ok().map(|folder| (folder.ino(), folder.mtime(), folder.mtime_nsec()));
        if std::mem::take(&mut woken) | (std::mem::replace(&mut seen, stamp) != stamp) {
            wakeups.want_round();
        }
        let _ = editd_sys::wait_readable([events.as_ref().map(File::as_fd)], Some(Instant::now() + POLL_INTERVAL));
        std::thread::sleep(SETTLING_TIME);
    }
}
