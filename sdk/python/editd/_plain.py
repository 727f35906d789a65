"""Python's own line input, for a terminal on which editd cannot be used."""

from __future__ import annotations

import builtins
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Callable, TextIO

from ._streams import is_terminal, stdout

original_input = builtins.input

Complete = Callable[[str, int, int], list[str]]
"""From the line, the start of the word and the cursor, gives what can replace that word."""


def has_line_editing(stream: TextIO) -> bool:
    return stream is sys.stdin and is_terminal(sys.stdout) and stdout() is sys.__stdout__


def show_prompt(prompt: str) -> None:
    """It must not end up in the program's output."""
    stream = stdout() if is_terminal(stdout()) else sys.stderr
    if stream is not None:
        stream.write(prompt)
        stream.flush()


def read_secret(prompt: str) -> str:
    import getpass

    return getpass.getpass(prompt)


def read_line(prompt: str, text: str, history: list[str], complete: Complete | None) -> str:
    """`input`, with the `readline` module's editing where there is one."""
    try:
        import readline
    except ImportError:
        return original_input(prompt)
    with _borrowed(readline, text, history, complete):
        # It must be told which bytes take no room.
        return original_input(re.sub("\x1b\\[[0-9;:]*m", "\x01\\g<0>\x02", prompt))


@contextmanager
def _borrowed(readline: Any, text: str, history: list[str], complete: Complete | None) -> Iterator[None]:
    """Afterwards the module has the program's own history and completer again."""
    matches: list[str] = []

    def next_match(_: str, state: int) -> str | None:
        if state == 0 and complete is not None:
            matches[:] = complete(readline.get_line_buffer(), readline.get_begidx(), readline.get_endidx())
        return matches[state] if state < len(matches) else None

    def set_history(entries: list[str]) -> None:
        readline.clear_history()
        for entry in entries:
            if entry and "\0" not in entry:
                readline.add_history(entry)

    own_history = [readline.get_history_item(index + 1) for index in range(readline.get_current_history_length())]
    own_completer, own_delimiters = readline.get_completer(), readline.get_completer_delims()
    try:
        set_history(history)
        if complete is not None:
            readline.set_completer(next_match)
            readline.set_completer_delims(" \t\n")
            is_libedit = "libedit" in (readline.__doc__ or "")
            readline.parse_and_bind("bind ^I rl_complete" if is_libedit else "tab: complete")
        if text:
            readline.set_startup_hook(lambda: readline.insert_text(text))
        yield
    finally:
        if text:
            readline.set_startup_hook(None)
        readline.set_completer(own_completer)
        readline.set_completer_delims(own_delimiters)
        set_history(own_history)
