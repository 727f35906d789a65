#!/bin/sh
# Builds the npm packages: `editd`, and one for this platform that carries edclient and the syncer. The first names the
# second as an optional dependency, so npm takes only what runs on the machine, and no install script is needed.
set -eu

usage() {
    cat <<'END'
usage: npm.sh [FINISHED-BUILD [OUTPUT-FOLDER]]

By default it takes the build of `wheel.sh --build-only`, which runs on older glibc, and writes to target/dist.
END
}

source=$(cd "$(dirname "$0")/.." && pwd)
case ${1:-} in
-h | --help) usage && exit ;;
-*) usage >&2 && exit 2 ;;
'') build=$("$source/packaging/wheel.sh" --build-only) ;;
*) build=$1 ;;
esac
output=${2:-${CARGO_TARGET_DIR:-$source/target}/dist}
mkdir -p "$output"
output=$(cd "$output" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
umask 022

mkdir -p "$scratch/sdk" "$scratch/platform/bin"
for program in edclient editd-sync; do
    [ -x "$build/$program" ] || { echo "npm.sh: $build holds no $program" >&2 && exit 1; }
    install -s -m 755 "$build/$program" "$scratch/platform/bin"
done
cp "$source/LICENSE" "$scratch/platform"
tar -C "$source/sdk/node" --exclude=node_modules -cf - . | tar -C "$scratch/sdk" -xf -

cd "$scratch"
node <<'END'
const fs = require('node:fs');

const save = (folder, manifest) => fs.writeFileSync(`${folder}/package.json`, `${JSON.stringify(manifest, null, 2)}\n`);
const { scripts, devDependencies, ...sdk } = JSON.parse(fs.readFileSync('sdk/package.json', 'utf8'));
const { version, license } = sdk;
const nameFor = (cpu) => `editd-linux-${cpu}`;

// Each is built on a machine of its own kind, and `editd` must come out the same on all.
const cpus = [...new Set(['arm64', 'x64', process.arch])];
save('sdk', { ...sdk, optionalDependencies: Object.fromEntries(cpus.map((cpu) => [nameFor(cpu), version])) });
save('platform', {
  name: nameFor(process.arch),
  version,
  description: `The executables of editd for Linux on ${process.arch}`,
  license,
  os: ['linux'],
  cpu: [process.arch],
  libc: ['glibc'],
  bin: { edclient: 'bin/edclient' },
  // Yarn would otherwise leave it in a zip file.
  preferUnplugged: true,
});
END
npm pack --silent --offline --no-update-notifier --pack-destination "$output" ./sdk ./platform >names
while read -r name; do printf '%s\n' "$output/$name"; done <names
