//! The one secret of a store, and all that is derived from it.

use chacha20poly1305::aead::{Aead, KeyInit, Payload};
use chacha20poly1305::{XChaCha20Poly1305, XNonce};
use ring::rand::{SecureRandom, SystemRandom};
use ring::{hkdf, hmac};

pub const KEY_BYTES: usize = 32;
const NONCE_BYTES: usize = 24;
/// What sealing adds: the nonce and the tag.
pub const SEAL_BYTES: usize = NONCE_BYTES + 16;
/// The hexadecimal digits of a segment's name.
pub const NAME_DIGITS: usize = 32;
const STORE_DIGITS: usize = 16;
const STORE_PREFIX: &str = "editd-";

#[derive(Clone)]
pub struct Key {
    cipher: XChaCha20Poly1305,
    naming: hmac::Key,
    store: String,
}

impl Key {
    pub fn new(secret: &[u8; KEY_BYTES]) -> Self {
        let root = hkdf::Salt::new(hkdf::HKDF_SHA256, b"editd-sync-1").extract(secret);
        let derive = |purpose: &[u8]| {
            let mut derived = [0; KEY_BYTES];
            let filled = root.expand(&[purpose], hkdf::HKDF_SHA256).and_then(|output| output.fill(&mut derived));
            filled.expect("the output is as long as the hash");
            derived
        };
        Self {
            cipher: XChaCha20Poly1305::new(&derive(b"seal").into()),
            naming: hmac::Key::new(hmac::HMAC_SHA256, &derive(b"name")),
            store: format!("{STORE_PREFIX}{}", hex(&derive(b"store")[..STORE_DIGITS / 2])),
        }
    }

    /// The name of the folder or stream that goes with this key. It is no secret.
    pub fn store(&self) -> &str {
        &self.store
    }

    /// A name that is the same for the same bytes, and says nothing about them.
    pub(crate) fn name(&self, identity: &[u8]) -> String {
        hex(&hmac::sign(&self.naming, identity).as_ref()[..NAME_DIGITS / 2])
    }

    /// `context` is authenticated, and not included.
    pub(crate) fn seal(&self, context: &[u8], plain: &[u8]) -> Vec<u8> {
        let nonce: [u8; NONCE_BYTES] = random();
        let sealed = self.cipher.encrypt(&nonce.into(), Payload { msg: plain, aad: context });
        [&nonce[..], &sealed.expect("a segment is far below the cipher's limit")].concat()
    }

    pub(crate) fn open(&self, context: &[u8], sealed: &[u8]) -> Option<Vec<u8>> {
        let (nonce, msg) = sealed.split_first_chunk::<NONCE_BYTES>()?;
        self.cipher.decrypt(&XNonce::from(*nonce), Payload { msg, aad: context }).ok()
    }
}

/// Whether a folder or stream is named like the store of some key.
pub fn is_store(name: &str) -> bool {
    name.strip_prefix(STORE_PREFIX).is_some_and(|digits| digits.len() == STORE_DIGITS && is_hex(digits))
}

pub fn is_hex(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'f'))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}

pub fn random<const N: usize>() -> [u8; N] {
    let mut bytes = [0; N];
    SystemRandom::new().fill(&mut bytes).expect("the kernel gives random bytes");
    bytes
}
