//! atuin's history database, read without writing to it or beside it.

use std::fmt::Write;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use editd_protocol::history::NewEntry;
use rusqlite::config::DbConfig;
use rusqlite::{Connection, OpenFlags, Row};

use crate::Error;
use crate::decoding::Decoding;
use crate::found::Found;
use crate::source::Source;

/// After this many unreadable rows in a run, the rest of the file is taken to be gone.
const LONGEST_GAP: u64 = 10_000;
const ROWS_AT_ONCE: usize = 512;
/// The `author_kind` of a coding agent, and the `author`s that were agents before that column came.
const AGENT_KIND: i64 = 2;
const AGENTS: [&str; 5] = ["claude-code", "codex", "copilot", "opencode", "pi"];

pub(crate) struct Atuin {
    connection: Connection,
    /// The query for one row.
    select: String,
    /// The time and id of each row to read, oldest first.
    rows: Vec<(i64, i64)>,
    done: usize,
    unreadable: u64,
}

impl Atuin {
    pub fn open(path: &Path) -> rusqlite::Result<Self> {
        let connection = connect(path)?;
        // This lets SQLite open a file that is shorter than its header says. The transaction fixes one snapshot.
        connection.execute_batch("PRAGMA writable_schema = ON; BEGIN")?;
        let if_present =
            |column| connection.prepare(&format!("SELECT {column} FROM history")).map_or("NULL", |_| column);
        let (author, kind) = (if_present("author"), if_present("author_kind"));
        let columns = format!("command, timestamp, duration, exit, cwd, hostname, session, {author}, {kind}");
        let select = format!("SELECT {columns} FROM history WHERE rowid = ?1");
        connection.prepare_cached(&select)?;
        let mut atuin = Self { connection, select, rows: Vec::new(), done: 0, unreadable: 0 };
        atuin.list_rows()?;
        Ok(atuin)
    }

    /// Walks the table itself, stepping over damaged pages, since an index would be one more thing that can be broken.
    fn list_rows(&mut self) -> rusqlite::Result<()> {
        let all = "SELECT timestamp, rowid FROM history NOT INDEXED WHERE rowid > ?1";
        // Early versions could not delete.
        let mut statement = (self.connection.prepare(&format!("{all} AND deleted_at IS NULL")))
            .or_else(|_| self.connection.prepare(all))?;
        let (mut after, mut gap) = (0, 0);
        while gap < LONGEST_GAP {
            let mut rows = statement.query([after])?;
            let finished = loop {
                match rows.next() {
                    Ok(Some(row)) => {
                        let id: i64 = row.get(1)?;
                        if id <= after {
                            break false;
                        }
                        after = id;
                        self.rows.push((row.get(0).unwrap_or(0), id));
                        self.unreadable += std::mem::take(&mut gap);
                    }
                    outcome => break outcome.is_ok(),
                }
            };
            if finished {
                break;
            }
            after = after.saturating_add(1);
            gap += 1;
        }
        // How many rows a lost end held cannot be known.
        self.unreadable += if gap < LONGEST_GAP { gap } else { 1 };
        self.rows.sort_unstable();
        Ok(())
    }
}

impl Source for Atuin {
    fn advance(&mut self, found: &mut Found) -> Result<bool, Error> {
        found.skipped.damaged += std::mem::take(&mut self.unreadable);
        let mut statement =
            self.connection.prepare_cached(&self.select).map_err(|error| Error::Database(error.to_string()))?;
        for (_, id) in self.rows[self.done..].iter().take(ROWS_AT_ONCE) {
            self.done += 1;
            match statement.query_row([id], |row| Ok((is_by_agent(row), entry(row, &mut found.decoding)))) {
                Ok((true, _)) => found.skipped.by_agents += 1,
                Ok((_, Some(entry))) => found.add_entry(None, entry),
                _ => found.damaged(),
            }
        }
        Ok(self.done < self.rows.len())
    }

    fn progress(&self) -> Option<f64> {
        Some(self.done as f64 / self.rows.len().max(1) as f64)
    }
}

/// A person may be called `pi` too, and is then the user in `host:user`.
fn is_by_agent(row: &Row<'_>) -> bool {
    let text = |column: usize| row.get_ref(column).ok().and_then(|value| value.as_str().ok());
    let user = text(5).and_then(|both| both.rsplit(':').next());
    let is_agent = |author| AGENTS.contains(&author) && user != Some(author);
    row.get::<_, i64>(8).map_or_else(|_| text(7).is_some_and(is_agent), |kind| kind == AGENT_KIND)
}

/// atuin counts nanoseconds, and writes -1 or `unknown` for what it does not know.
fn entry(row: &Row<'_>, decoding: &mut Decoding) -> Option<NewEntry> {
    let mut read = |column: usize| decoding.decode(row.get_ref(column).ok()?.as_bytes().ok()?);
    let text = read(0)?;
    let mut known = |column| read(column).filter(|value| !value.is_empty() && value != "unknown");
    Some(NewEntry {
        text,
        time_ms: Some(row.get::<_, i64>(1).ok()?.div_euclid(1_000_000)),
        duration_ms: row
            .get::<_, i64>(2)
            .ok()
            .and_then(|nanos| u64::try_from(nanos).ok())
            .map(|nanos| nanos / 1_000_000),
        exit: row.get(3).ok().filter(|&exit| exit >= 0),
        cwd: known(4),
        host: known(5).map(|both| both.rsplit_once(':').map_or(both.as_str(), |(host, _user)| host).to_owned()),
        terminal: known(6),
    })
}

/// Even a read-only connection creates the log and its index when they are missing, so each case has its own way in.
fn connect(path: &Path) -> rusqlite::Result<Connection> {
    let path = path.canonicalize().map_err(|_| rusqlite::Error::InvalidPath(path.to_owned()))?;
    let has = |suffix: &str| {
        let mut name = path.clone().into_os_string();
        name.push(suffix);
        PathBuf::from(name).exists()
    };
    let (log, index) = (has("-wal"), has("-shm"));
    let mut uri = String::from("file:");
    for byte in path.as_os_str().as_bytes() {
        let _ = write!(uri, "%{byte:02x}");
    }
    uri += match (log, index) {
        (false, _) => "?immutable=1",
        (true, true) => "?readonly_shm=1",
        (true, false) => "?vfs=unix-none",
    };
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_URI | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    let connection = Connection::open_with_flags(uri, flags)?;
    connection.set_db_config(DbConfig::SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, true)?;
    if log && !index {
        // In this mode the log's index is built in memory.
        connection.pragma_update(None, "locking_mode", "EXCLUSIVE")?;
    }
    Ok(connection)
}
