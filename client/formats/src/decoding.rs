//! Decides which encoding a file's text is in.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use editd_text::{Charset, decode_line, encoding_named, locale_from_env};
use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

/// More text than this does not make a guess better.
const SAMPLE_BYTES: usize = 64 << 10;
const EXAMPLE_CHARACTERS: usize = 24;

/// How the text that was not UTF-8 was read, when nobody had named its encoding.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Guess {
    pub encoding: &'static str,
    /// The start of the first word that depends on the guess, by which a person can judge it.
    pub example: String,
}

#[derive(Default)]
pub(crate) struct Decoding {
    /// The encoding of every line, if that is known.
    named: Option<&'static Encoding>,
    /// The encoding of the lines that are not UTF-8, once there has been one.
    guessed: Option<&'static Encoding>,
    pub guess: Option<Guess>,
    /// Lines that are not UTF-8, and how many bytes were seen of other lines beyond ASCII.
    sample: Vec<u8>,
    utf8_bytes: usize,
    /// Lines are only sampled, on a first pass over the file.
    pub is_sampling: bool,
}

impl Decoding {
    pub fn new(named: Option<&'static Encoding>) -> Self {
        Self { named, ..Self::default() }
    }

    pub fn has_enough(&self) -> bool {
        self.named.is_some() || self.sample.len() >= SAMPLE_BYTES
    }

    /// Whether the file as a whole is in another encoding than UTF-8.
    pub fn is_legacy(&self) -> bool {
        self.named.is_some_and(|named| named != UTF_8) || self.sample.len() > 4 * self.utf8_bytes
    }

    /// `None` if the bytes are no text in the encoding.
    pub fn decode(&mut self, bytes: &[u8]) -> Option<String> {
        if let Some(named) = self.named {
            return strictly(named, bytes);
        }
        match std::str::from_utf8(bytes) {
            Ok(text) if text.is_ascii() => Some(text.to_owned()),
            Ok(_) if self.is_sampling => {
                self.utf8_bytes += bytes.len();
                None
            }
            Ok(text) if !self.is_legacy() => Some(text.to_owned()),
            // A short Chinese or Korean word is often valid UTF-8 by chance.
            Ok(text) => {
                let encoding = Some(self.legacy(bytes)).filter(|encoding| !encoding.is_single_byte());
                let may_be_chance = text.chars().all(|character| character.len_utf8() != 3);
                let legacy = encoding.filter(|_| may_be_chance).and_then(|encoding| strictly(encoding, bytes));
                Some(legacy.unwrap_or_else(|| text.to_owned()))
            }
            Err(_) if self.is_sampling => {
                self.add_to_sample(bytes);
                None
            }
            Err(_) => self.decode_legacy(bytes),
        }
    }

    fn decode_legacy(&mut self, bytes: &[u8]) -> Option<String> {
        let encoding = self.legacy(bytes);
        let text = match strictly(encoding, bytes) {
            Some(text) if !encoding.is_single_byte() => text,
            _ if encoding == WINDOWS_1252 || is_mostly_utf8(bytes) => decode_line(bytes).into_owned(),
            text => text?,
        };
        self.guess.get_or_insert_with(|| Guess { encoding: encoding.name(), example: example(&text) });
        Some(text)
    }

    fn add_to_sample(&mut self, line: &[u8]) {
        if !is_mostly_utf8(line) {
            self.sample.extend(line.iter().take(SAMPLE_BYTES).chain(b"\n"));
        }
    }

    /// The locale's encoding, or under UTF-8 the likeliest one. The first pass over a pipe may have missed `line`.
    fn legacy(&mut self, line: &[u8]) -> &'static Encoding {
        if self.sample.is_empty() && self.guessed.is_none() {
            self.add_to_sample(line);
        }
        self.guessed.get_or_insert_with(|| {
            let locale = encoding_named(Charset::from_env().name()).filter(|&encoding| encoding != UTF_8);
            locale.unwrap_or_else(|| likeliest(&self.sample))
        })
    }
}

fn likeliest(sample: &[u8]) -> &'static Encoding {
    // One or two letters fit every encoding, and the detector would choose by chance.
    if sample.iter().filter(|byte| !byte.is_ascii()).count() <= 2 && country().is_none() {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    detector.guess(country().as_deref().map(str::as_bytes), Utf8Detection::Deny)
}

/// The `ru` of `ru_RU.UTF-8`, which settles a close guess.
fn country() -> Option<String> {
    let code = locale_from_env().split_once('_')?.1.get(..2)?.to_ascii_lowercase();
    Some(code).filter(|code| code.bytes().all(|byte| byte.is_ascii_lowercase()) && code != "us")
}

fn strictly(encoding: &'static Encoding, bytes: &[u8]) -> Option<String> {
    encoding.decode_without_bom_handling_and_without_replacement(bytes).map(Into::into)
}

/// Whether a line is UTF-8 with a stray byte, which says nothing of the file's encoding.
fn is_mostly_utf8(line: &[u8]) -> bool {
    let valid = line.utf8_chunks().flat_map(|chunk| chunk.valid().bytes()).filter(|byte| !byte.is_ascii()).count();
    valid >= 3 * line.utf8_chunks().map(|chunk| chunk.invalid().len()).sum::<usize>()
}

fn example(text: &str) -> String {
    let word =
        text.split(|character: char| character.is_ascii() && !character.is_alphabetic()).find(|word| !word.is_ascii());
    word.unwrap_or_default().chars().take(EXAMPLE_CHARACTERS).collect()
}
