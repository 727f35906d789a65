"""Checks that the `edclient` on PATH does the main job: a line typed in one terminal is one Up away in another."""

import subprocess
import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "tests/lib"))
from terminal import Terminal  # noqa: E402

COMMAND = ["edclient", "readline", "-p", "name: "]

try:
    with Terminal(COMMAND) as first, Terminal(COMMAND) as second:
        first.expect_prompt("name: ")
        second.expect_prompt("name: ")
        first.type("world\x01hello \r")
        assert first.finish() == (0, "hello world\n")
        second.type("\x1b[A\r")
        assert second.finish() == (0, "hello world\n")
finally:
    subprocess.run(["edclient", "daemon", "stop"], check=True)
print("the installed edclient does the main job")
