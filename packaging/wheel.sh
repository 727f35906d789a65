#!/bin/sh
# Builds a Linux wheel of the Python package that carries edclient, the syncer and the C libraries.
set -eu

usage() {
    cat <<'END'
usage: wheel.sh [FINISHED-BUILD [OUTPUT-FOLDER]]
       wheel.sh --build-only

By default it builds a release that runs on glibc 2.17 and later, and writes to target/dist. --build-only makes just that
build, and prints its folder. Tools that $PYTHON or python3 lacks are installed in target/wheel-tools.
END
}

GLIBC=2.17
source=$(cd "$(dirname "$0")/.." && pwd)
target=$(cd "$source" && mkdir -p "${CARGO_TARGET_DIR:-target}" && cd "${CARGO_TARGET_DIR:-target}" && pwd)
python=${PYTHON:-python3}
machine=$(uname -m)

install_tools() {
    [ -x "$target/wheel-tools/bin/pip" ] || "$python" -m venv "$target/wheel-tools"
    "$target/wheel-tools/bin/pip" install --quiet --disable-pip-version-check "$@" >&2
}

# Zig's linker can aim at an older glibc than this machine's.
build_portably() {
    install_tools ziglang==0.17.1 cargo-zigbuild==0.24.1
    (cd "$source" && PATH=$target/wheel-tools/bin:$PATH \
        cargo zigbuild --release --locked --workspace --exclude editd-tests \
        --target "$machine-unknown-linux-gnu.$GLIBC" >&2)
    build=$target/$machine-unknown-linux-gnu/release
}

case ${1:-} in
-h | --help) usage && exit ;;
--build-only)
    build_portably
    printf '%s\n' "$build"
    exit
    ;;
-*) usage >&2 && exit 2 ;;
'') build_portably ;;
*) build=$1 ;;
esac
output=${2:-$target/dist}
if ! "$python" -c 'import pip, setuptools, wheel; setuptools.Distribution().get_command_class("bdist_wheel")' 2>/dev/null; then
    install_tools 'setuptools>=70' wheel
    python=$target/wheel-tools/bin/python
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
umask 022

# A build leaves files in its source folder.
cp -r "$source/sdk/python" "$scratch/source"
"$python" -m pip wheel --quiet --no-index --no-build-isolation --wheel-dir "$scratch/pure" "$scratch/source" >&2
"$python" -m wheel unpack --dest "$scratch/unpacked" "$scratch"/pure/*.whl >/dev/null
tree=$(echo "$scratch"/unpacked/*)
data=$tree/$(basename "$tree").data

# An environment is laid out as a prefix is, so edclient finds the syncer and the libraries in their usual places.
prefix=$scratch/prefix
"$source/packaging/install.sh" --prefix "$prefix" --from "$build" >/dev/null
mkdir -p "$data/data/lib/editd" "$data/data/share"
cp -r "$prefix/bin" "$data/scripts"
# A wheel holds no links.
cp -L "$prefix"/lib/editd/*.so.* "$prefix/lib/editd/libeditd_loader.so" "$data/data/lib/editd"
for shared in man bash-completion zsh fish; do cp -r "$prefix/share/$shared" "$data/data/share"; done

needed=$(objdump -p "$data"/scripts/* "$data"/data/lib/editd/* | sed -n 's/.* GLIBC_\(2\.[0-9]*\).*/\1/p')
oldest=$(printf '%s\n' "$GLIBC" "$needed" | sort -V | tail -n 1)
sed -i -e "s/^Tag: .*/Tag: py3-none-manylinux_2_${oldest#2.}_$machine/" -e 's/^\(Root-Is-Purelib:\).*/\1 false/' \
    "$tree"/*.dist-info/WHEEL
mkdir -p "$output"
"$python" -m wheel pack --dest-dir "$output" "$tree"
