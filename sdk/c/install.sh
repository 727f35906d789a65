#!/bin/sh
# Installs the C libraries in folders of their own, where the loader does not look unless it is told to.
set -eu

usage() {
    cat <<'END'
usage: install.sh [--prefix DIR] [--libdir DIR] [--library FILE]

  --prefix DIR    the headers go in DIR/include/editd; ~/.local by default
  --libdir DIR    the libraries go in DIR/editd, and the pkg-config files in DIR/pkgconfig; PREFIX/lib by default
  --library FILE  libedit.so, with libreadline.so beside it; target/release/libedit.so by default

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
readline=$(dirname "$library")/libreadline.so
loader=$(dirname "$library")/libeditd_loader.so
for file in "$library" "$readline" "$loader"; do
    [ -f "$file" ] || fail "$file does not exist; run 'cargo build --release' first"
done

prefix=$(absolute "$prefix")
libdir=$(absolute "${libdir:-$prefix/lib}")
root=${DESTDIR:-}
version=$(sed -n 's/^version = "\(.*\)"$/\1/p' "$here/../../Cargo.toml")

# The file, its name for the linker, and its version.
install_library() {
    install -m 644 "$1" "$root$libdir/editd/lib$2.so.$3"
    ln -sf "lib$2.so.$3" "$root$libdir/editd/lib$2.so"
    sed -e "s|@LIBDIR@|$(escaped "$libdir/editd")|" -e "s|@INCLUDEDIR@|$(escaped "$prefix/include/editd")|" \
        -e "s|@VERSION@|$version|" -e "s|@LINK@|$2|" -e "s|@NAME@|lib$2|" \
        "$here/library.pc.in" >"$root$libdir/pkgconfig/editd-lib$2.pc"
}

umask 022
mkdir -p "$root$libdir/editd" "$root$libdir/pkgconfig"
install_library "$library" edit 2
install_library "$readline" readline 8
install -m 644 "$loader" "$root$libdir/editd"
# Arch and Fedora number libedit 0.
ln -sf libedit.so.2 "$root$libdir/editd/libedit.so.0"
for folder in . editline readline; do
    mkdir -p "$root$prefix/include/editd/$folder"
    install -m 644 "$here/include/$folder"/*.h "$root$prefix/include/editd/$folder"
done
printf 'Installed. To run a program on them: edclient run -- PROGRAM\n'
