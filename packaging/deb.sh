#!/bin/sh
# Builds the Debian package into target/debian. Needs `cargo install cargo-deb`.
set -eu
cd "$(dirname "$0")/.."

cargo build --release --locked
release=${CARGO_TARGET_DIR:-target}/release
files=$release/package-files
rm -rf "$files"
mkdir -p "$files"

"$release/edclient" man | gzip -9n >"$files/edclient.1.gz"
for shell in bash zsh fish; do
    "$release/edclient" completions "$shell" >"$files/completions.$shell"
done
DESTDIR=$files sdk/c/install.sh --prefix /usr --library "$release/libedit.so" >/dev/null

cargo deb --package edclient --no-build "$@"
