#!/usr/bin/env python3
"""Builds the release and runs the benchmarks in turn. docs/performance.md says what they need."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BENCHMARKS = {
    "compare": ["compare.py", "--chart", ROOT / "docs/performance.svg"],
    "atuin-daemon": ["compare.py", "--atuin-daemon", "--entries", "100000", "--only", "find,add", "--without", "fzf"],
    **{name: [f"{name}.py"] for name in ("editing", "libraries", "history", "ranking", "shells", "sync", "load")},
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("benchmarks", nargs="*", default=BENCHMARKS, metavar="NAME", help=", ".join(BENCHMARKS))
    options = parser.parse_args()
    subprocess.run(["cargo", "build", "--quiet", "--release", "--bins", "--lib", "--examples"], cwd=ROOT, check=True)
    edclient = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/edclient"
    for name in options.benchmarks:
        print(f"== {name}", flush=True)
        subprocess.run([sys.executable, *BENCHMARKS[name], "--edclient", edclient], cwd=HERE, check=True)


if __name__ == "__main__":
    main()
