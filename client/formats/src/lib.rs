//! Reads and writes the history files of shells and other tools.
