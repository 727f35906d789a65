//! The history store and search index of editd.
