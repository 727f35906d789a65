"""Reads one line with editd's Python SDK, from this checkout."""

import sys
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[3] / "sdk/python"))

import editd

print(editd.Editor(history=None).readline("ready> "))
