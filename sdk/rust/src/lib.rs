//! Line editing and shared history from the editd daemon.
