"""Reads one line with prompt_toolkit."""

from prompt_toolkit import prompt
from prompt_toolkit.history import DummyHistory

# It skips over a final space instead of writing it, and the benchmark waits for "ready> ".
print(prompt("ready> : ", history=DummyHistory()))
