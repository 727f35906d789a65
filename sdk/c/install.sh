#!/bin/sh
# Installs the C library in folders of its own, where the loader does not look unless it is told to.
set -eu

usage() {
    cat <<'END'
usage: install.sh [--prefix DIR] [--libdir DIR] [--library FILE]

  --prefix DIR    the header goes in DIR/include/editd; ~/.local by default
  --libdir DIR    the library goes in DIR/editd, and the pkg-config file in DIR/pkgconfig; PREFIX/lib by default
  --library FILE  what to install; target/release/libedit.so by default

DESTDIR is put before each path, for building a package.
END
}

fail() {
    printf 'install.sh: %s\n' "$1" >&2
    exit 2
}

absolute() {
    case $1 in
    /*) printf '%s' "${1%/}" ;;
    *) printf '%s' "$PWD/${1%/}" ;;
    esac
}

# As a value in a pkg-config file, and then as sed's replacement.
escaped() {
    printf '%s' "$1" | sed -e 's/[ "#'\''\\]/\\&/g' -e 's/[\\&|]/\\&/g'
}

here=$(dirname "$0")
prefix=${HOME:-}/.local
libdir=
library=${CARGO_TARGET_DIR:-$here/../../target}/release/libedit.so
while [ $# -gt 0 ]; do
    case $1 in
    -h | --help) usage && exit ;;
    --prefix | --libdir | --library) [ -n "${2:-}" ] || fail "$1 needs a value" ;;
    *) fail "unknown argument $1; see --help" ;;
    esac
    case $1 in
    --prefix) prefix=$2 ;;
    --libdir) libdir=$2 ;;
    --library) library=$2 ;;
    esac
    shift 2
done
[ -f "$library" ] || fail "$library does not exist; run 'cargo build --release' first"

prefix=$(absolute "$prefix")
libdir=$(absolute "${libdir:-$prefix/lib}")
root=${DESTDIR:-}
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$here/../../Cargo.toml")

umask 022
mkdir -p "$root$libdir/editd" "$root$libdir/pkgconfig" "$root$prefix/include/editd"
install -m 644 "$library" "$root$libdir/editd/libedit.so.2"
ln -sf libedit.so.2 "$root$libdir/editd/libedit.so"
install -m 644 "$here/include/histedit.h" "$root$prefix/include/editd/histedit.h"
sed -e "s|@LIBDIR@|$(escaped "$libdir/editd")|" -e "s|@INCLUDEDIR@|$(escaped "$prefix/include/editd")|" \
    -e "s|@VERSION@|$version|" "$here/editd-libedit.pc.in" >"$root$libdir/pkgconfig/editd-libedit.pc"
printf 'Installed. To run a program on it: LD_LIBRARY_PATH=%s PROGRAM\n' "$libdir/editd"
