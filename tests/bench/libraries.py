#!/usr/bin/env python3
"""python3 and sqlite3 on GNU readline, on our library, and under `edclient run`. Figures are medians in milliseconds."""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
from compare import HERE, TIMEOUT, Sandbox, keys, measure, start
from editing import editor, show

PYTHON = "/usr/bin/python3"
PROMPTING = {
    "python3": [PYTHON, HERE / "programs/python_readline.py"],
    "sqlite3": ["sqlite3", "-cmd", ".prompt 'ready> '"],
}
NEVER_PROMPTING = {"python3": [PYTHON, "-S", "-c", "import readline"], "sqlite3": ["sqlite3", ":memory:", "select 1"]}


def whole_run(contender):
    argv, env = contender["small"]
    began = time.perf_counter()
    subprocess.run(argv, env=os.environ | env, stdin=subprocess.DEVNULL, stdout=subprocess.DEVNULL, check=True)
    return time.perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", required=True, help="with the libraries beside it")
    parser.add_argument("--rounds", type=int, default=5)
    options = parser.parse_args()
    with Sandbox(options.edclient) as sandbox:
        sandbox.run("daemon", "start", timeout=TIMEOUT)
        (sandbox.root / "libreadline.so.8").symlink_to(Path(sandbox.edclient).with_name("libreadline.so"))

        def ways(argv):
            return {
                "readline": editor(argv, sandbox.env, capture=False),
                "library": editor(argv, sandbox.env | {"LD_LIBRARY_PATH": str(sandbox.root)}, capture=False),
                "run": editor([sandbox.edclient, "run", "--", *argv], sandbox.env, capture=False),
            }

        for name, argv in PROMPTING.items():
            show(f"key-{name}", keys(options.rounds, ways(argv)))
            show(f"start-{name}", measure(6 * options.rounds + 1, ways(argv), start))
            show(f"batch-{name}", measure(40 * options.rounds + 1, ways(NEVER_PROMPTING[name]), whole_run))


if __name__ == "__main__":
    main()
