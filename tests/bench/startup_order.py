#!/usr/bin/env python3
"""Rewrites client/startup.ld from the functions that `edclient` runs for a prompt and for a key. Needs valgrind."""

import argparse
import collections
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
PATIENCE = 120
TYPED = "the quick brown fox jumps over the lazy dog " * 8
TAIL = "  }\n} INSERT BEFORE .text;\n"


def pattern(symbol):
    """The symbol without the hashes that change from build to build."""
    symbol = re.sub(r"(17h[0-9a-f]{16}E)?(\.llvm\.\d+|\.\d+)?('\d+)?$", "", symbol)
    if symbol.startswith("_R"):
        symbol = re.sub(r"Cs\w{10,11}_|B\w{0,3}?_", "*", symbol)
    return re.sub(r"\*+", "*", f".text.*{symbol}*")


def callgrind(profile):
    options = ["--demangle=no", "--compress-strings=no", "--show-below-main=yes", f"--callgrind-out-file={profile}"]
    return ["valgrind", "-q", "--tool=callgrind", *options]


def called(profile, at_least=1):
    calls = collections.Counter()
    for name, count in re.findall(r"^cfn=(_(?:ZN|R).*)\ncalls=(\d+)", profile.read_text(), re.MULTILINE):
        calls[pattern(name)] += int(count)
    return {name for name, count in calls.items() if count >= at_least}


def client(sandbox, *arguments):
    profile = sandbox.root / "client"
    with Terminal([*callgrind(profile), sandbox.edclient, *arguments], sandbox.env) as terminal:
        if arguments[0] == "readline":
            terminal.expect_prompt("ready> ", timeout=PATIENCE)
            for key in [*TYPED, "\x01", *TYPED, "\r"]:
                terminal.type(key)
                terminal.pump(PATIENCE)
                terminal.settle(0.002)
        assert terminal.finish(timeout=PATIENCE)[0] == 0
    return called(profile)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", help="a release build that has its symbols; by default one is made")
    edclient = parser.parse_args().edclient
    if not edclient:
        subprocess.run(["cargo", "rustc", "--release", "-p", "edclient", "--", "-Cstrip=none"], cwd=ROOT, check=True)
        edclient = ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/edclient"
    with Sandbox(edclient) as sandbox:
        profile = sandbox.root / "daemon"
        command = [*callgrind(profile), sandbox.edclient, "daemon", "run"]
        with subprocess.Popen(command, env=sandbox.env, stderr=subprocess.PIPE) as daemon:
            daemon.stderr.readline()
            history = client(sandbox, "history", "add", "-H", "any", "--", "ls")
            prompt = client(sandbox, "readline", "-p", "ready> ", "-H", "any")
            daemon.terminate()
        # The daemon's editing code that runs about as often as there are keys.
        key = {name for name in called(profile, at_least=len(TYPED)) if re.search("editd_|mio|Instant|Timespec", name)}
    lines = [f"    *({name})\n" for group in (key, prompt - key, history - prompt - key) for name in sorted(group)]
    (ROOT / "client/startup.ld").write_text("".join([HEAD, *lines, TAIL]))


if __name__ == "__main__":
    main()
