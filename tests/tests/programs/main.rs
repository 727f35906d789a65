//! Debian's unchanged programs under `edclient run`, beside the same programs on the system's libraries.

mod choice;
mod each;
mod servers;
mod session;
