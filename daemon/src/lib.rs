//! The editd daemon: event loop, connections and terminal sessions.
