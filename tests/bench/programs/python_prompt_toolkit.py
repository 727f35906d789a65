"""Reads one line with prompt_toolkit."""

from prompt_toolkit import prompt
from prompt_toolkit.history import DummyHistory

print(prompt("ready> ", history=DummyHistory()))
