//! No bytes pass for a segment without the key. With it, whatever opens packs again to the same contents.
#![no_main]

use editd_sync::Key;
use editd_sync::segment::{self, Segment};

const NAME: &str = "0123456789abcdef0123456789abcdef";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let key = Key::new(&[7; 32]);
    assert!(Segment::open(&key, NAME.into(), bytes.to_vec()).is_err());
    let Ok(Segment { batch, .. }) = Segment::open(&key, NAME.into(), segment::seal(&key, NAME, bytes)) else { return };
    let (mut entries, mut tombstones) = (Vec::new(), Vec::new());
    for Segment { name, sealed, .. } in segment::pack(&key, batch.clone()) {
        let part = Segment::open(&key, name, sealed).unwrap().batch;
        entries.extend(part.entries);
        tombstones.extend(part.tombstones);
    }
    assert_eq!((entries, tombstones), (batch.entries, batch.tombstones));
});
