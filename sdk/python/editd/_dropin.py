"""Gives `input`, and through it `cmd`, `pdb` and `code`, the editor.

Their completers are written for the `readline` module: they are set on it, and ask it for the line.
"""

from __future__ import annotations

import builtins
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count, takewhile
from types import ModuleType
from typing import Any

from ._callbacks import on_reading_thread
from ._editor import Editor
from ._history import history_for_program
from ._plain import original_input
from ._streams import is_terminal, stdout
from ._values import Candidate, Completions

_DELIMITERS = " \t\n`~!@#$%^&*()-=+[{]}\\|;:'\",<>/?"


def install(history: str | None = "", **settings: Any) -> Editor:
    """Makes `input()` use an editor with these settings, and returns it. By default the history is the program's."""
    if sys.platform == "linux":
        _provide_readline()
    editor = Editor(history_for_program() if history == "" else history, **{"ignore_space": False, **settings})

    def input(prompt: object = "", /) -> str:
        # A prompt that would have gone to a file or a pipe still does.
        if not is_terminal(stdout()) or editor.backend != "editd":
            return original_input(prompt)
        completer = editor.completer or _readline_completer(sys._getframe(1).f_locals.get("self"))
        return editor.readline(
            str(prompt).replace("\x01", "").replace("\x02", ""),
            completer=completer,
            match=editor.match if editor.completer else "all",
        )

    builtins.input = input
    return editor


def uninstall() -> None:
    """Gives the program Python's own `input()` back."""
    builtins.input = original_input


def _readline_completer(caller: object) -> Any:
    readline = sys.modules["readline"]
    next_match = readline.get_completer()
    # A console has no completer of its own, and the usual one knows only `__main__`.
    is_console = "code" in sys.modules and isinstance(caller, sys.modules["code"].InteractiveConsole)
    if is_console and getattr(next_match, "__module__", "rlcompleter") == "rlcompleter":
        import rlcompleter

        readline.set_completer(next_match)
        next_match = rlcompleter.Completer(vars(caller)["locals"]).complete
    if next_match is None:
        return None

    def complete(line: str, cursor: int) -> Completions:
        start = max((line.rfind(delimiter, 0, cursor) for delimiter in readline.get_completer_delims()), default=-1) + 1
        word = line[start:cursor]
        with _answering(readline, str(line), start, cursor) as inserted:
            try:
                matches = list(takewhile(lambda match: match is not None, (next_match(word, n) for n in count())))
            # `readline` drops a completer's exceptions too, and `cmd` relies on it.
            except Exception:
                matches = []
        texts = [word + "".join(inserted)] if inserted else matches
        return Completions(start, [Candidate(text, partial=True) for text in texts])

    return on_reading_thread(complete)


@contextmanager
def _answering(readline: ModuleType, line: str, start: int, cursor: int) -> Iterator[list[str]]:
    """Makes the module tell of our line, and gives the texts that the completer inserts by itself."""
    inserted: list[str] = []
    ours = {
        "get_line_buffer": lambda: line,
        "get_begidx": lambda: start,
        "get_endidx": lambda: cursor,
        "insert_text": inserted.append,
        "redisplay": lambda: None,
    }
    theirs = {name: getattr(readline, name, None) for name in ours}
    vars(readline).update(ours)
    try:
        yield inserted
    finally:
        vars(readline).update(theirs)


def _provide_readline() -> None:
    """`cmd` offers its completer only if the module is there, and some builds of Python lack it."""
    try:
        import readline  # noqa: F401
    except ImportError:
        state: dict[str, Any] = {"completer": None, "delimiters": _DELIMITERS}
        stand_in = sys.modules["readline"] = ModuleType("readline", "As much of `readline` as a completer needs.")
        vars(stand_in).update(
            backend="readline",
            parse_and_bind=lambda line: None,
            get_completer=lambda: state["completer"],
            set_completer=lambda function=None: state.update(completer=function),
            get_completer_delims=lambda: state["delimiters"],
            set_completer_delims=lambda delimiters: state.update(delimiters=delimiters),
        )
