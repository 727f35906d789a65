//! Links a release of `edclient` so that it starts quickly. Most of the executable is the daemon, and a client would
//! otherwise spend a third of its time to the first prompt on the loader and on page faults.

use std::env;
use std::path::Path;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=startup.ld");
    let variable = |name| env::var(name).unwrap_or_default();
    // Whoever chooses a linker or a kind of linking gets just that; gold and mold would not read the script.
    let flags = variable("CARGO_ENCODED_RUSTFLAGS");
    let is_customised = env::var_os("RUSTC_LINKER").is_some()
        || ["link", "crt-static", "relocation"].iter().any(|word| flags.contains(word));
    if variable("PROFILE") != "release" || variable("TARGET") != "x86_64-unknown-linux-gnu" || is_customised {
        return;
    }
    // The functions that a client runs, and those that the daemon runs for a key, lie together, on few pages.
    println!("cargo::rustc-link-arg-bins=-T{}/startup.ld", variable("CARGO_MANIFEST_DIR"));
    // At a fixed address there are no 19,000 relocations to apply, nor 80 pages to copy for them.
    println!("cargo::rustc-link-arg-bins=-no-pie");
    // With the unwinder linked in, there is one library less to load.
    let found = Command::new("cc").arg("-print-file-name=libgcc_eh.a").output();
    if found.is_ok_and(|found| Path::new(String::from_utf8_lossy(&found.stdout).trim()).is_absolute()) {
        println!("cargo::rustc-link-lib=static:-bundle=gcc_eh");
    }
}
