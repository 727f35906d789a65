//! The editline(3) C interface over editd.
