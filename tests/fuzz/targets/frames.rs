//! Whatever decodes as a message encodes to the same bytes, and a stream gives the same frames however it is cut.
#![no_main]

use editd_protocol::frame::{self, Buffer, FrameError};
use editd_protocol::{Event, Request};

fn round_trip<T: serde::Serialize + serde::de::DeserializeOwned>(body: &[u8]) {
    if let Ok(message) = frame::decode::<T>(body) {
        let mut encoded = Vec::new();
        frame::encode(&message, &mut encoded).unwrap();
        assert_eq!(&encoded[4..], body);
    }
}

fn requests(stream: &[u8], part_bytes: usize) -> Vec<Result<Request, FrameError>> {
    let (mut buffer, mut taken) = (Buffer::default(), Vec::new());
    for part in stream.chunks(part_bytes) {
        buffer.tail().extend(part);
        while let Some(frame) = buffer.take_frame() {
            if let Err(FrameError::TooLarge(_)) = frame {
                return taken;
            }
            taken.push(frame);
        }
    }
    taken
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    round_trip::<Request>(bytes);
    round_trip::<Event>(bytes);
    assert_eq!(requests(bytes, 7), requests(bytes, usize::MAX));
});
