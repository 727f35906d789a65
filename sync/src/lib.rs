//! Carries editd's history between machines, encrypted end to end.
