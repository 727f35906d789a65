//! Frames: a little-endian `u32` length, then a body in bincode's `legacy` configuration.

use std::marker::PhantomData;

use bincode::Decode;
use bincode::de::read::SliceReader;
use bincode::de::{Decoder, DecoderImpl};
use bincode::error::DecodeError;
use bincode::serde::Compat;
use serde::de::{DeserializeOwned, Error as _, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};
use zeroize::Zeroize;

use crate::handshake;
use crate::limits::{FRAME_BYTES, LIST_ITEMS};

const HEADER: usize = 4;
/// An emptied buffer that has grown past this gives its memory back.
const KEPT_CAPACITY: usize = 16 << 10;

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum FrameError {
    /// The stream cannot be followed past this frame.
    #[error("a message of {0} bytes is over the limit of {FRAME_BYTES}")]
    TooLarge(usize),
    /// This frame is skipped, and the next one can be read.
    #[error("a message could not be decoded: {0}")]
    Undecodable(String),
}

/// Appends `message` to `out` as one frame. On an error `out` is as it was.
pub fn encode(message: &impl Serialize, out: &mut Vec<u8>) -> Result<(), FrameError> {
    let start = out.len();
    out.extend([0; HEADER]);
    let written = bincode::serde::encode_into_std_write(message, out, bincode::config::legacy());
    let error = match written {
        Ok(length) if length <= FRAME_BYTES => {
            out[start..start + HEADER].copy_from_slice(&(length as u32).to_le_bytes());
            return Ok(());
        }
        Ok(length) => FrameError::TooLarge(length),
        Err(error) => FrameError::Undecodable(error.to_string()),
    };
    out.truncate(start);
    Err(error)
}

/// Decodes a frame's body. No length inside it reserves more memory than the body holds.
pub fn decode<T: DeserializeOwned>(body: &[u8]) -> Result<T, FrameError> {
    let config = bincode::config::legacy().with_limit::<FRAME_BYTES>();
    let mut decoder = DecoderImpl::new(SliceReader::new(body), config, ());
    // bincode's limit is a constant; spending all of it but the body's length makes it the body's length.
    let unused = FRAME_BYTES.checked_sub(body.len()).ok_or(FrameError::TooLarge(body.len()))?;
    let decoded = decoder.claim_bytes_read(unused).and_then(|()| Compat::<T>::decode(&mut decoder));
    let cause = match decoded {
        Ok(Compat(message)) if decoder.claim_bytes_read(1).is_err() => return Ok(message),
        Ok(_) => "it has bytes after its last field".to_owned(),
        Err(DecodeError::LimitExceeded | DecodeError::UnexpectedEnd { .. }) => "it ends inside a field".to_owned(),
        Err(DecodeError::Utf8 { .. }) => "a string in it is not UTF-8".to_owned(),
        Err(DecodeError::OtherString(cause)) => cause,
        Err(other) => other.to_string(),
    };
    Err(FrameError::Undecodable(cause))
}

/// Reads a list without trusting its length field, which serde would reserve room for. Every `Vec` field uses it.
pub(crate) fn list<'de, D: Deserializer<'de>, T: Deserialize<'de>>(deserializer: D) -> Result<Vec<T>, D::Error> {
    struct Items<T>(PhantomData<T>);
    impl<'de, T: Deserialize<'de>> Visitor<'de> for Items<T> {
        type Value = Vec<T>;

        fn expecting(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
            formatter.write_str("a list")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut sequence: A) -> Result<Vec<T>, A::Error> {
            if let Some(count) = sequence.size_hint().filter(|&count| count > LIST_ITEMS) {
                return Err(A::Error::custom(format!("a list of {count} items is over the limit of {LIST_ITEMS}")));
            }
            let mut items = Vec::new();
            while let Some(item) = sequence.next_element()? {
                items.push(item);
            }
            Ok(items)
        }
    }
    deserializer.deserialize_seq(Items(PhantomData))
}

/// A queue of bytes that is cut into frames, or written out in parts. It wipes what it has handed on, since that may
/// be a secret, and grows only as bytes arrive.
#[derive(Debug, Default)]
pub struct Buffer {
    bytes: Vec<u8>,
    start: usize,
}

impl Buffer {
    pub fn pending(&self) -> &[u8] {
        &self.bytes[self.start..]
    }

    pub fn is_empty(&self) -> bool {
        self.pending().is_empty()
    }

    /// The vector to append to.
    pub fn tail(&mut self) -> &mut Vec<u8> {
        if self.start > self.bytes.len() / 2 {
            self.bytes.drain(..std::mem::take(&mut self.start));
        }
        &mut self.bytes
    }

    /// Drops the first `count` pending bytes.
    pub fn consume(&mut self, count: usize) {
        wipe(&mut self.bytes[self.start..self.start + count]);
        self.start += count;
        if self.start == self.bytes.len() {
            self.start = 0;
            self.bytes.clear();
            self.bytes.shrink_to(KEPT_CAPACITY);
        }
    }

    /// Takes the peer's greeting, once all of it is here.
    pub fn take_greeting(&mut self) -> Option<[u8; handshake::LENGTH]> {
        let greeting = *self.pending().first_chunk()?;
        self.consume(handshake::LENGTH);
        Some(greeting)
    }

    /// Whether [`Self::take_frame`] would give something.
    pub fn has_frame(&self) -> bool {
        let Some((header, rest)) = self.pending().split_first_chunk::<HEADER>() else { return false };
        let length = u32::from_le_bytes(*header) as usize;
        length <= rest.len() || length > FRAME_BYTES
    }

    /// Takes the next message, once all of it is here.
    pub fn take_frame<T: DeserializeOwned>(&mut self) -> Option<Result<T, FrameError>> {
        let (header, rest) = self.pending().split_first_chunk::<HEADER>()?;
        let length = u32::from_le_bytes(*header) as usize;
        if length > FRAME_BYTES {
            return Some(Err(FrameError::TooLarge(length)));
        }
        let message = decode(rest.get(..length)?);
        self.consume(HEADER + length);
        Some(message)
    }
}

/// Overwrites bytes in a way that the compiler keeps. Past the length of any password, it takes the fast way.
pub fn wipe(bytes: &mut [u8]) {
    if bytes.len() <= KEPT_CAPACITY {
        bytes.zeroize();
    } else {
        std::hint::black_box(bytes).fill(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Request;

    fn buffer(bytes: &[u8]) -> Buffer {
        Buffer { bytes: bytes.to_vec(), start: 0 }
    }

    #[test]
    fn a_frame_is_taken_only_when_whole() {
        let mut bytes = Vec::new();
        encode(&Request::Push("abc".into()), &mut bytes).unwrap();
        let mut queue = Buffer::default();
        for &byte in &bytes {
            assert_eq!(queue.take_frame::<Request>(), None);
            queue.tail().push(byte);
        }
        assert_eq!(queue.take_frame(), Some(Ok(Request::Push("abc".into()))));
        assert!(queue.is_empty());
    }

    #[test]
    fn an_unknown_message_is_skipped() {
        let mut queue = buffer(b"\x04\0\0\0\xff\0\0\0\x04\0\0\0\0\0\0\0");
        assert!(matches!(queue.take_frame::<Request>(), Some(Err(FrameError::Undecodable(_)))));
        assert_eq!(queue.take_frame(), Some(Ok(Request::Status)));
    }

    #[test]
    fn lengths_are_not_trusted() {
        assert_eq!(buffer(b"\xff\xff\xff\xff").take_frame::<Request>(), Some(Err(FrameError::TooLarge(0xffff_ffff))));
        let ends_early = Err(FrameError::Undecodable("it ends inside a field".into()));
        assert_eq!(decode::<String>(&u64::MAX.to_le_bytes()), ends_early);
        assert_eq!(decode::<String>(b"\x02\0\0\0\0\0\0\0a"), ends_early);
        assert!(decode::<u8>(b"ab").is_err());
    }
}
