//! The programs that tests run: ours, built on demand, and outside ones.

use std::env;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

/// `EDITD_TEST_BUILD` names a folder that is already built, such as `target/release`.
static BUILD: LazyLock<PathBuf> = LazyLock::new(|| env::var_os("EDITD_TEST_BUILD").map_or_else(build, Into::into));

/// Cargo builds no other package's executable or C library for a test, so the test asks for them.
fn build() -> PathBuf {
    let test = env::current_exe().expect("the test's own path");
    let folder = test.ancestors().nth(2).expect("a test lives in PROFILE/deps").to_owned();
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(repository()).args(["build", "--quiet", "--workspace", "--bins", "--lib", "--examples"]);
    cargo.args(folder.ends_with("release").then_some("--release"));
    // What cargo sets for a test would look like a change to build scripts.
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(|name| name.starts_with("CARGO_PKG_")))
    {
        cargo.env_remove(name);
    }
    let output = cargo.env_remove("CARGO_MANIFEST_DIR").output().expect("cargo runs");
    assert!(output.status.success(), "the build failed:\n{}", String::from_utf8_lossy(&output.stderr));
    folder
}

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().expect("tests/ is in the repository")
}

/// A file of the build, such as `libedit.so` or `examples/shell`.
pub fn built(name: &str) -> PathBuf {
    BUILD.join(name)
}

pub fn edclient() -> PathBuf {
    built("edclient")
}
