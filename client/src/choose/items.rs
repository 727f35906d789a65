//! The items to choose from.

use std::io::{self, Read};
use std::ops::Range;

use editd_text::{Charset, detect};

/// The most that is read from stdin.
const INPUT_BYTES: usize = 256 << 20;

#[derive(Default)]
pub struct Items {
    /// As they were given, since a file's name need not be text.
    bytes: Vec<u8>,
    text: String,
    /// Each item's place in `bytes` and in `text`.
    places: Vec<(Range<usize>, Range<usize>)>,
}

impl Items {
    pub fn new<'a>(items: impl IntoIterator<Item = &'a [u8]>) -> Self {
        let (mut all, charset) = (Self::default(), Charset::from_env());
        for item in items {
            let starts = (all.bytes.len(), all.text.len());
            all.bytes.extend(item);
            all.text.push_str(&charset.decode_saved(item));
            all.places.push((starts.0..all.bytes.len(), starts.1..all.text.len()));
        }
        all
    }

    /// One item for each line that is not empty.
    pub fn read(input: impl Read) -> io::Result<Self> {
        let mut bytes = Vec::new();
        if input.take(INPUT_BYTES as u64 + 1).read_to_end(&mut bytes)? > INPUT_BYTES {
            return Err(io::Error::other(format!("the items are over the limit of {} MiB", INPUT_BYTES >> 20)));
        }
        let (encoding, body) = detect(&bytes);
        let recoded = (encoding.name() != "UTF-8").then(|| encoding.decode_without_bom_handling(body).0);
        let body = recoded.as_ref().map_or(body.into(), |text| Charset::from_env().encode(text));
        let separator = if body.contains(&b'\n') { b'\n' } else { b'\r' };
        let lines = body.split(|&byte| byte == separator).map(|line| line.strip_suffix(b"\r").unwrap_or(line));
        Ok(Self::new(lines.filter(|line| !line.is_empty())))
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    pub fn bytes(&self, id: usize) -> &[u8] {
        self.places.get(id).map_or(&[], |(bytes, _)| &self.bytes[bytes.clone()])
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn text(&self, id: usize) -> &str {
        &self.text[self.places[id].1.clone()]
    }

    pub fn position(&self, text: &str) -> Option<usize> {
        (0..self.places.len()).find(|&id| self.text(id) == text)
    }
}
