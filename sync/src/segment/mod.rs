//! Segments: batches that are compressed, padded and sealed.

mod columns;

use editd_protocol::sync::{BATCH_ITEMS, Batch};

use crate::key::{Key, NAME_DIGITS, SEAL_BYTES, is_hex};

const MAGIC: &[u8; 4] = b"edsy";
const VERSION: u8 = 1;
const HEADER_BYTES: usize = MAGIC.len() + 1;
const PADDING: usize = 256;
const COMPRESSION_LEVEL: i32 = 6;
/// A batch that seals to more is split, unless it is one entry.
const TARGET_BYTES: usize = 512 << 10;
/// The most that is read from the store, and the most that it may expand to.
pub const SEALED_BYTES: usize = 2 << 20;
const PLAIN_BYTES: usize = 4 << 20;

/// The object that shows a store to be there, and a key to be its own.
pub const MARKER: &str = "marker";

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Unreadable {
    #[error("it is damaged, forged, or has not arrived whole")]
    Damaged,
    #[error("it is over the size limit of {} MiB", SEALED_BYTES >> 20)]
    Oversized,
    #[error("it has format {0}, from a newer release: upgrade editd")]
    Newer(u8),
}

pub struct Segment {
    pub name: String,
    pub sealed: Vec<u8>,
    pub batch: Batch,
}

impl Segment {
    pub fn open(key: &Key, name: String, sealed: Vec<u8>) -> Result<Self, Unreadable> {
        let batch = columns::decode(&unseal(key, &name, &sealed)?).ok_or(Unreadable::Damaged)?;
        Ok(Self { name, sealed, batch })
    }
}

/// The segment that an object in the store is, or is a conflict copy of.
pub fn name_in(object: &str) -> Option<&str> {
    object.get(..NAME_DIGITS).filter(|name| is_hex(name))
}

/// Makes as many segments as the batch needs, in its order. Machines that pack the same batch get the same names, so
/// the store holds it once.
pub fn pack(key: &Key, mut batch: Batch) -> Vec<Segment> {
    if batch.is_empty() {
        return Vec::new();
    }
    if batch.len() <= BATCH_ITEMS {
        let (plain, before_texts) = columns::encode(&batch);
        // A name outlives its segment, and must not confirm a guess at a deleted text. A text only ever grows.
        let lengths = batch.entries.iter().flat_map(|entry| (entry.text.len() as u32).to_le_bytes());
        let name = key.name(&plain[..before_texts].iter().copied().chain(lengths).collect::<Vec<_>>());
        let sealed = (plain.len() <= PLAIN_BYTES).then(|| seal(key, &name, &plain));
        if let Some(sealed) = sealed.filter(|sealed| sealed.len() <= TARGET_BYTES || batch.len() == 1) {
            return vec![Segment { name, sealed, batch }];
        }
    }
    if batch.len() == 1 {
        // No entry within the daemon's limits comes here.
        return Vec::new();
    }
    let half = batch.len() / 2;
    let entries = batch.entries.split_off(half.saturating_sub(batch.tombstones.len()));
    let tombstones = batch.tombstones.split_off(half.min(batch.tombstones.len()));
    [batch, Batch { entries, tombstones }].into_iter().flat_map(|part| pack(key, part)).collect()
}

/// A marker is an empty batch under the name [`MARKER`].
pub fn marker(key: &Key) -> Vec<u8> {
    seal(key, MARKER, &columns::encode(&Batch::default()).0)
}

fn context(key: &Key, name: &str) -> Vec<u8> {
    [MAGIC, &[VERSION][..], key.store().as_bytes(), name.as_bytes()].concat()
}

/// Seals any bytes as a segment's contents.
pub fn seal(key: &Key, name: &str, plain: &[u8]) -> Vec<u8> {
    let compressed = zstd::bulk::compress(plain, COMPRESSION_LEVEL).expect("any bytes can be compressed");
    let mut padded = [&(compressed.len() as u32).to_le_bytes()[..], &compressed].concat();
    let overhead = HEADER_BYTES + SEAL_BYTES;
    padded.resize((overhead + padded.len()).next_multiple_of(PADDING) - overhead, 0);
    [MAGIC, &[VERSION][..], &key.seal(&context(key, name), &padded)].concat()
}

fn unseal(key: &Key, name: &str, sealed: &[u8]) -> Result<Vec<u8>, Unreadable> {
    let body = match sealed.strip_prefix(MAGIC) {
        Some(&[version, ..]) if version > VERSION => return Err(Unreadable::Newer(version)),
        _ if sealed.len() > SEALED_BYTES => return Err(Unreadable::Oversized),
        Some([VERSION, body @ ..]) => body,
        _ => return Err(Unreadable::Damaged),
    };
    key.open(&context(key, name), body).and_then(|padded| decompress(&padded)).ok_or(Unreadable::Damaged)
}

fn decompress(padded: &[u8]) -> Option<Vec<u8>> {
    let (length, rest) = padded.split_first_chunk()?;
    let compressed = rest.get(..u32::from_le_bytes(*length) as usize)?;
    let size = zstd::zstd_safe::get_frame_content_size(compressed).ok()??;
    zstd::bulk::decompress(compressed, usize::try_from(size).ok().filter(|&size| size <= PLAIN_BYTES)?).ok()
}
