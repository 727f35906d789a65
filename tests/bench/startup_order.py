#!/usr/bin/env python3
"""Rewrites client/startup.ld from the functions that `edclient` runs on its way to a prompt. Needs valgrind."""

import argparse
import os
import re
import subprocess
import sys

sys.dont_write_bytecode = True
from compare import HERE, Sandbox, Terminal

ROOT = HERE.parent.parent
HEAD = """/* Made by tests/bench/startup_order.py; build.rs says why. A name that no longer exists does no harm. */
SECTIONS {
  .text.startup : {
    *crt*.o(.text) *(.text.main)
"""
TAIL = "  }\n} INSERT BEFORE .text;\n"


def pattern(symbol):
    """The symbol without the hashes that change from build to build."""
    symbol = re.sub(r"(17h[0-9a-f]{16}E)?(\.llvm\.\d+|\.\d+)?('\d+)?$", "", symbol)
    if symbol.startswith("_R"):
        symbol = re.sub(r"Cs\w{10,11}_|B\w{0,3}?_", "*", symbol)
    return re.sub(r"\*+", "*", f".text.*{symbol}*")


def functions(sandbox, *arguments):
    profile = sandbox.root / "profile"
    callgrind = [
        "valgrind",
        "-q",
        "--tool=callgrind",
        "--demangle=no",
        "--compress-strings=no",
        "--show-below-main=yes",
    ]
    with Terminal(
        [*callgrind, f"--callgrind-out-file={profile}", sandbox.edclient, *arguments], sandbox.env
    ) as terminal:
        if arguments[0] == "readline":
            terminal.expect_prompt("ready> ", timeout=120)
            terminal.type("ls\r")
        assert terminal.finish(timeout=120)[0] == 0
    return {pattern(name) for name in re.findall(r"^fn=(_(?:ZN|R).*)$", profile.read_text(), re.MULTILINE)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", help="a release build that has its symbols; by default one is made")
    edclient = parser.parse_args().edclient
    if not edclient:
        subprocess.run(["cargo", "rustc", "--release", "-p", "edclient", "--", "-Cstrip=none"], cwd=ROOT, check=True)
        edclient = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/edclient"
    with Sandbox(edclient) as sandbox:
        sandbox.run("daemon", "start")
        prompt = functions(sandbox, "readline", "-p", "ready> ", "-H", "any")
        history = functions(sandbox, "history", "add", "--", "ls") - prompt
    lines = [f"    *({name})\n" for name in [*sorted(prompt), *sorted(history)]]
    (ROOT / "client/startup.ld").write_text("".join([HEAD, *lines, TAIL]))


if __name__ == "__main__":
    main()
