#!/bin/sh
# Builds the first release's edclient from its commit into target/released, for the tests of an upgrade.
set -eu

RELEASE=cbc919a
cd "$(dirname "$0")/../.."
source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
git archive "$RELEASE" | tar -C "$source" -xf -
cargo install --quiet --debug --locked --force --path "$source/client" --root target/released
