//! A batch as plain bytes. Like fields lie together, which halves the compressed size.

use editd_protocol::history::{ENTRY_BYTES, HistoryName};
use editd_protocol::sync::{BATCH_ITEMS, Batch, SyncEntry, Uid};

/// Neither byte occurs in UTF-8.
const END_OF_TEXT: u8 = 0xff;
const NO_TEXT: u8 = 0xfe;

const UNDATED: u8 = 1;
const HAS_OCCURRENCE: u8 = 2;
const HAS_EXIT: u8 = 4;
const HAS_DURATION: u8 = 8;

/// Gives the bytes, and how many of them come before the entries' texts.
pub fn encode(batch: &Batch) -> (Vec<u8>, usize) {
    let (entries, mut out) = (&batch.entries, Writer(Vec::new()));
    out.uids(batch.tombstones.iter().copied());
    out.uids(entries.iter().map(|entry| entry.uid));
    out.0.extend(entries.iter().map(flags));
    entries.iter().filter_map(|entry| entry.occurrence).for_each(|occurrence| out.unsigned(occurrence.into()));
    entries.iter().filter_map(|entry| entry.exit).for_each(|exit| out.signed(exit.into()));
    entries.iter().filter_map(|entry| entry.duration_ms).for_each(|duration| out.unsigned(duration));
    entries.iter().for_each(|entry| out.text(Some(entry.history.as_str())));
    entries.iter().for_each(|entry| out.text(entry.cwd.as_deref()));
    entries.iter().for_each(|entry| out.text(entry.host.as_deref()));
    entries.iter().for_each(|entry| out.text(entry.terminal.as_deref()));
    let before_texts = out.0.len();
    entries.iter().for_each(|entry| out.text(Some(&entry.text)));
    (out.0, before_texts)
}

fn flags(entry: &SyncEntry) -> u8 {
    let flag = |set: bool, bit: u8| if set { bit } else { 0 };
    flag(entry.undated, UNDATED)
        | flag(entry.occurrence.is_some(), HAS_OCCURRENCE)
        | flag(entry.exit.is_some(), HAS_EXIT)
        | flag(entry.duration_ms.is_some(), HAS_DURATION)
}

/// None unless the bytes are exactly one batch.
pub fn decode(bytes: &[u8]) -> Option<Batch> {
    let mut input = Reader(bytes);
    let tombstones = input.uids(BATCH_ITEMS)?;
    let uids = input.uids(BATCH_ITEMS - tombstones.len())?;
    let flags = input.0.split_off(..uids.len())?;
    let occurrences = input.numbers(flags, HAS_OCCURRENCE, |input| input.unsigned()?.try_into().ok())?;
    let exits = input.numbers(flags, HAS_EXIT, |input| input.signed()?.try_into().ok())?;
    let durations = input.numbers(flags, HAS_DURATION, Reader::unsigned)?;
    let mut column = || uids.iter().map(|_| input.text()).collect::<Option<Vec<_>>>();
    let (histories, cwds, hosts, terminals, texts) = (column()?, column()?, column()?, column()?, column()?);
    let entries = uids.iter().enumerate().map(|(row, &uid)| {
        Some(SyncEntry {
            uid,
            history: histories[row]?.parse::<HistoryName>().ok()?,
            text: texts[row].filter(|text| text.len() <= ENTRY_BYTES)?.to_owned(),
            undated: flags[row] & UNDATED != 0,
            occurrence: occurrences[row],
            cwd: cwds[row].map(str::to_owned),
            host: hosts[row].map(str::to_owned),
            terminal: terminals[row].map(str::to_owned),
            exit: exits[row],
            duration_ms: durations[row],
        })
    });
    let entries = entries.collect::<Option<_>>()?;
    input.0.is_empty().then_some(Batch { entries, tombstones })
}

struct Writer(Vec<u8>);

impl Writer {
    fn unsigned(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.0.push(number as u8 | 0x80);
            number >>= 7;
        }
        self.0.push(number as u8);
    }

    fn signed(&mut self, number: i64) {
        self.unsigned(((number << 1) ^ (number >> 63)) as u64);
    }

    fn differences(&mut self, numbers: impl Iterator<Item = i64>) {
        let mut previous = 0;
        numbers.for_each(|number| self.signed(number.wrapping_sub(std::mem::replace(&mut previous, number))));
    }

    fn uids(&mut self, uids: impl ExactSizeIterator<Item = Uid> + Clone) {
        self.unsigned(uids.len() as u64);
        self.differences(uids.clone().map(|uid| uid.time_ms));
        self.differences(uids.map(|uid| uid.tag as i64));
    }

    fn text(&mut self, text: Option<&str>) {
        self.0.extend(text.unwrap_or_default().as_bytes());
        self.0.push(if text.is_some() { END_OF_TEXT } else { NO_TEXT });
    }
}

struct Reader<'a>(&'a [u8]);

impl<'a> Reader<'a> {
    fn unsigned(&mut self) -> Option<u64> {
        let mut number = 0;
        for shift in (0..u64::BITS).step_by(7) {
            let byte = *self.0.split_off_first()?;
            number |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    fn signed(&mut self) -> Option<i64> {
        self.unsigned().map(|number| (number >> 1) as i64 ^ -((number & 1) as i64))
    }

    fn differences(&mut self, count: usize) -> Option<Vec<i64>> {
        let mut sum = 0_i64;
        let next = |_| {
            sum = sum.wrapping_add(self.signed()?);
            Some(sum)
        };
        (0..count).map(next).collect()
    }

    fn uids(&mut self, most: usize) -> Option<Vec<Uid>> {
        let count = usize::try_from(self.unsigned()?).ok().filter(|&count| count <= most)?;
        let (times, tags) = (self.differences(count)?, self.differences(count)?);
        Some(times.into_iter().zip(tags).map(|(time_ms, tag)| Uid { time_ms, tag: tag as u64 }).collect())
    }

    /// A column that has a number only for the rows with this flag.
    fn numbers<T>(&mut self, flags: &[u8], flag: u8, read: fn(&mut Self) -> Option<T>) -> Option<Vec<Option<T>>> {
        flags.iter().map(|flags| if flags & flag == 0 { Some(None) } else { read(self).map(Some) }).collect()
    }

    fn text(&mut self) -> Option<Option<&'a str>> {
        let length = self.0.iter().position(|&byte| byte >= NO_TEXT)?;
        match self.0.split_off(..=length)? {
            [NO_TEXT] => Some(None),
            [text @ .., END_OF_TEXT] => str::from_utf8(text).ok().map(Some),
            _ => None,
        }
    }
}
