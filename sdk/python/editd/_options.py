"""What describes a read, and how the protocol spells it."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

from ._callbacks import Candidates, Completer, Highlighter, Hinter, Validator
from ._text import byte_offset

Wanted = Literal["line", "words", "key", "choice"]


class Options(NamedTuple):
    """One read's options, over the editor's settings of the same names."""

    wanted: Wanted
    prompt: str
    history: str | None
    record: bool
    """Whether the line goes into the history; `record_piped` says so for one from a pipe or a file."""
    record_piped: bool
    suggest: bool
    completer: Completer | Candidates | None
    hinter: Hinter | None
    highlighter: Highlighter | None
    validator: Validator | None
    text: str = ""
    cursor: int | None = None
    right_prompt: str = ""
    continuation_prompt: str | None = None
    secret: bool = False
    timeout: float | None = None

    @property
    def is_open(self) -> bool:
        """Whether the line may be recorded, or be shown to callbacks."""
        return self.wanted in ("line", "words") and not self.secret

    def for_protocol(self, seconds_left: float | None) -> list[Any]:
        is_open = self.is_open
        cursor = byte_offset(self.text, len(self.text) if self.cursor is None else self.cursor)
        by_itself = "WordsComplete" if self.wanted == "words" else "Enter"
        values = {
            "Prompt": self.prompt,
            "RightPrompt": self.right_prompt,
            "ContinuationPrompt": self.continuation_prompt,
            "Text": {"text": self.text, "cursor": cursor},
            "History": None if self.secret else self.history,
            "Until": "ClientAgrees" if is_open and self.validator else by_itself,
            "TimeoutMs": None if seconds_left is None else math.ceil(min(max(seconds_left, 0) * 1000, 2**53)),
        }
        switches = {
            "Record": is_open and self.record,
            "Suggest": is_open and self.suggest,
            "Complete": is_open and self.completer,
            "Decorate": is_open and (self.hinter or self.highlighter),
            "Secret": self.secret,
            "OneKey": self.wanted == "key",
            "Picker": self.wanted == "choice",
        }
        given = [{name: value} for name, value in values.items() if value is not None]
        return [*given, *(name for name, on in switches.items() if on)]
