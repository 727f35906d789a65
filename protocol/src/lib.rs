//! The messages, framing and socket conventions of editd.
