"""Reads one line with editd's Python SDK, as it was released, which edits with no helper process."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "tests/released/python"))

import editd

print(editd.Editor(history=None).readline("ready> "))
