#!/usr/bin/env python3
"""Relay mode, a cold daemon, a very long line and each SDK, beside their peers. Figures are medians in milliseconds."""

import argparse
import shutil
import sys
from pathlib import Path

sys.dont_write_bytecode = True
from compare import HERE, TIMEOUT, Sandbox, build_peers, keys, measure, start


def editor(argv, env=None, capture=True):
    return {"small": (argv, env or {}), "capture": capture}


def show(row, figures):
    print(f"{row:14}", "  ".join(f"{who} {value:g}" for who, value in figures.items()), flush=True)


def pasted(size, then=""):
    return f"\x1b[200~{('lorem ipsum ' * size)[:size]}\x1b[201~{then}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", required=True)
    options = parser.parse_args()
    peers = {name: editor(argv) for name, argv in build_peers().items() if name in ("libedit", "rustyline")}
    with Sandbox(options.edclient) as sandbox:
        readline = [sandbox.edclient, "readline", "-p", "ready> "]
        direct, relay = editor(readline, sandbox.env), editor([*readline, "--relay"], sandbox.env)
        sandbox.run("daemon", "start", timeout=TIMEOUT)
        show("key", keys(5, {**peers, "direct": direct, "relay": relay}))
        show("start", measure(31, {**peers, "direct": direct, "relay": relay}, start))

        # A key at the start of a line that fills the window redraws all of it, however long the line is.
        lines = {"short": "", "1MB-end": pasted(1_000_000)}
        lines |= {"2kB-start": pasted(2000, "\x01"), "1MB-start": pasted(1_000_000, "\x01")}
        show("key-by-line", keys(5, {name: direct | {"before": before} for name, before in lines.items()}))

        def program(interpreter, name):
            # As in an installed package, Python's modules are compiled only once.
            compiled = {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": str(sandbox.root / "compiled")}
            return editor([interpreter, HERE / "programs" / name], sandbox.env | compiled, capture=False)

        rust = editor([Path(sandbox.edclient).parent / "examples/first"], sandbox.env)
        show("key-rust", keys(5, {"rustyline": peers["rustyline"], "editd": rust}))
        python = {
            name: program(sys.executable, f"python_{name}.py") for name in ("readline", "prompt_toolkit", "editd_released", "editd")
        }
        show("key-python", keys(5, python))
        show("start-python", measure(31, python, start))
        if shutil.which("node"):
            node = {name: program("node", f"node_{name}.js") for name in ("readline", "editd_released", "editd")}
            show("key-node", keys(5, node))
            show("start-node", measure(31, node, start))

        def cold_start(contender):
            sandbox.run("daemon", "stop")
            return start(contender)

        show("start-cold", measure(15, {"rustyline": peers["rustyline"], "editd": direct}, cold_start))


if __name__ == "__main__":
    main()
