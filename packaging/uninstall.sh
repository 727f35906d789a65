#!/bin/sh
# Removes what install.sh put under a prefix. The history and the settings stay.
set -eu

fail() {
    printf 'uninstall.sh: %s\n' "$1" >&2
    exit 2
}

# The installed copy of this script lies beside the list.
here=$(cd "$(dirname "$0")" && pwd)
if [ -f "$here/installed-files" ]; then prefix=${here%/share/editd}; else prefix=${HOME:-}/.local; fi
case $#:${1:-} in
0:) ;;
2:--prefix) prefix=$2 ;;
*) fail 'usage: uninstall.sh [--prefix DIR]' ;;
esac
[ -f "$prefix/share/editd/installed-files" ] || fail "editd is not installed under $prefix; name its --prefix"

cd "$prefix/"
files=$(cat share/editd/installed-files)
printf '%s\n' "$files" | while IFS= read -r file; do rm -f "./$file"; done
# Only folders of our own go, and only empty ones: share/editd can also be the data folder.
printf '%s\n' "$files" | sed -n 's|\(.*/editd\(/.*\)*\)/[^/]*$|\1|p' | sort -ru | while IFS= read -r folder; do
    rmdir "./$folder" 2>/dev/null || true
done
printf 'Removed from %s. Your history stays in its data folder.\n' "$prefix"
