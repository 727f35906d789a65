#!/bin/sh
# Builds a Debian package of what install.sh installs.
# usage: deb.sh [FINISHED-BUILD [OUTPUT-FOLDER]]; by default it builds a release, and writes to target/dist.
set -eu

source=$(cd "$(dirname "$0")/.." && pwd)
output=${2:-$source/target/dist}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
root=$scratch/debian/editd
umask 022

DESTDIR=$root "$source/packaging/install.sh" --prefix /usr ${1:+--from "$1"} >/dev/null
# dpkg does the uninstalling.
rm -r "$root/usr/share/editd"
gzip -9n "$root/usr/share/man/man1/edclient.1"
cp "$source/LICENSE" "$root/usr/share/doc/editd/copyright"

mkdir -p "$root/DEBIAN" "$output"
: >"$scratch/debian/control"
depends=$(cd "$scratch" && dpkg-shlibdeps -O "$root"/usr/bin/* "$root"/usr/lib/editd/*.so 2>"$scratch/log") ||
    { cat "$scratch/log" >&2 && exit 1; }
cat >"$root/DEBIAN/control" <<END
Package: editd
Version: $(sed -n 's/^version = "\(.*\)"$/\1/p' "$source/Cargo.toml")-1
Architecture: $(dpkg --print-architecture)
Maintainer: The editd authors
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: ${depends#shlibs:Depends=}
Section: utils
Priority: optional
Description: one line editor and one history, in every shell and program
 One daemon for each user edits lines on all of that user's terminals and keeps
 one searchable history, which it can sync between machines. It serves shell
 scripts, bash, zsh and fish, and programs written for readline or editline.
END
dpkg-deb --root-owner-group -Zgzip -z6 --build "$root" "$output"
