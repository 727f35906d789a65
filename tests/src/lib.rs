//! End-to-end tests of editd on real pseudo-terminals.
