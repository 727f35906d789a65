#!/bin/sh
# Builds editd and installs all of it under one prefix. uninstall.sh removes it.
set -eu

usage() {
    cat <<'END'
usage: install.sh [--prefix DIR] [--from DIR]

  --prefix DIR  where bin, lib, include and share are; ~/.local by default
  --from DIR    install this finished build, such as target/release, and build nothing

DESTDIR is put before each path, for building a package.
END
}

fail() {
    printf 'install.sh: %s\n' "$1" >&2
    exit 2
}

source=$(cd "$(dirname "$0")/.." && pwd)
prefix=${HOME:-}/.local
build=
while [ $# -gt 0 ]; do
    case $1 in
    -h | --help) usage && exit ;;
    --prefix) prefix=${2:-} ;;
    --from) build=${2:-} ;;
    *) fail "unknown argument $1; see --help" ;;
    esac
    [ -n "${2:-}" ] || fail "$1 needs a value"
    shift 2
done
case $prefix in
/*) prefix=${prefix%/} ;;
*) prefix=$PWD/${prefix%/} ;;
esac
root=${DESTDIR:-}$prefix
mkdir -p "$root/" 2>/dev/null || true
[ -w "$root/" ] || fail "cannot write in $root; run 'cargo build --release', then this with sudo and --from target/release"

if [ -z "$build" ]; then
    command -v cargo >/dev/null || fail "cargo is not on PATH; install Rust, or name a finished build with --from"
    build=$(cd "$source" && mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)/release
    (cd "$source" && cargo build --release --locked --workspace --exclude editd-tests)
fi
[ -x "$build/edclient" ] || fail "$build/edclient does not exist; run 'cargo build --release' first"

# All is gathered first, so that a failure leaves the prefix as it was.
umask 022
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
stage=$scratch$prefix
zsh_functions=share/zsh/site-functions
if [ "$prefix" = /usr ] && [ -e /etc/debian_version ]; then zsh_functions=share/zsh/vendor-completions; fi

put() {
    mkdir -p "$(dirname "$stage/$1")"
    cat >"$stage/$1"
}

install -D -t "$stage/bin" "$build/edclient" "$build/editd-sync"
install -D -t "$stage/share/editd" "$source/packaging/uninstall.sh"
install -D -m 644 -t "$stage/share/doc/editd" "$source/README.md" "$source/CHANGELOG.md" "$source/CONTRIBUTING.md" \
    "$source/LICENSE"
install -D -m 644 -t "$stage/share/doc/editd/docs" "$source"/docs/*.md "$source"/docs/*.svg
DESTDIR=$scratch "$source/sdk/c/install.sh" --prefix "$prefix/" --library "$build/libedit.so" >/dev/null
"$build/edclient" man | put share/man/man1/edclient.1
"$build/edclient" completions bash | put share/bash-completion/completions/edclient
"$build/edclient" completions zsh | put "$zsh_functions/_edclient"
"$build/edclient" completions fish | put share/fish/vendor_completions.d/edclient.fish
# The path as a quoted word in a unit file, and then as sed's replacement.
executable=$(printf '%s' "$prefix/bin/edclient" | sed -e 's/["\\]/\\&/g' -e 's/%/%%/g' -e 's/[\\&|]/\\&/g')
sed "s|/usr/bin/edclient|\"$executable\"|" "$source/packaging/editd.service" | put share/systemd/user/editd.service

# An earlier install's files stay on the list, so that uninstalling leaves none.
list=share/editd/installed-files
files=$(cd "$stage" && find . ! -type d | cut -c3- && echo "$list")
{ printf '%s\n' "$files" && cat "$root/$list" 2>/dev/null; } | sort -u | put "$list"
printf '%s\n' "$files" | while IFS= read -r file; do
    mkdir -p "$(dirname "$root/$file")"
    cp -P "$stage/$file" "$root/$file.new"
    # A rename leaves running programs their old file.
    mv -f "$root/$file.new" "$root/$file"
done

printf 'Installed under %s. Next, run: %s setup\n' "$prefix" "$prefix/bin/edclient"
case :$PATH: in
*":$prefix/bin:"*) ;;
*) printf 'Add %s to PATH as well.\n' "$prefix/bin" ;;
esac
