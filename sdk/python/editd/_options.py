"""What describes a read, and how the protocol spells it."""

from __future__ import annotations

import math
from typing import Any, Literal, NamedTuple

from ._callbacks import Candidates, Completer, Highlighter, Hinter, Validator
from ._text import byte_offset

Wanted = Literal["line", "words", "key", "choice"]
Match = Literal["prefix", "fuzzy", "all"]


class Options(NamedTuple):
    """One read's options, over the editor's settings of the same names."""

    wanted: Wanted
    prompt: str
    history: str | None
    record: bool
    """Whether the line goes into the history; `record_piped` says so for one from a pipe or a file."""
    record_piped: bool
    suggest: bool = False
    completer: Completer | Candidates | None = None
    hinter: Hinter | None = None
    highlighter: Highlighter | None = None
    validator: Validator | None = None
    match: Match = "prefix"
    quote: bool = True
    complete_while_typing: bool = False
    placeholder: str | None = None
    toolbar: str | None = None
    final_prompt: str | None = None
    indent: str | bool = False
    text: str = ""
    cursor: int | None = None
    right_prompt: str = ""
    continuation_prompt: str | None = None
    secret: bool = False
    mask: str | bool = False
    timeout: float | None = None

    @property
    def is_open(self) -> bool:
        """Whether the line may be recorded."""
        return self.wanted in ("line", "words") and not self.secret

    def for_protocol(self, seconds_left: float | None) -> list[Any]:
        if self.match not in ("prefix", "fuzzy", "all"):
            raise ValueError(f"match must be 'prefix', 'fuzzy' or 'all', not {self.match!r}")
        cursor = byte_offset(self.text, len(self.text) if self.cursor is None else self.cursor)
        by_itself = "WordsComplete" if self.wanted == "words" else "Enter"
        unit = "    " if self.indent is True else self.indent
        values = {
            "Prompt": self.prompt,
            "RightPrompt": self.right_prompt,
            "ContinuationPrompt": self.continuation_prompt,
            "Text": {"text": self.text, "cursor": cursor},
            "History": None if self.secret else self.history,
            "Until": "ClientAgrees" if self.validator else by_itself,
            "TimeoutMs": None if seconds_left is None else math.ceil(min(max(seconds_left, 0) * 1000, 2**53)),
            "Placeholder": self.placeholder,
            "Toolbar": self.toolbar,
            "Mask": "*" if self.mask is True else self.mask or None,
            "FinalPrompt": self.final_prompt,
            "AutoIndent": {"unit": unit, "after": ":([{"} if unit else None,
            "Matching": None if self.match == "prefix" else self.match.title(),
        }
        switches = {
            "Record": self.is_open and self.record,
            "Suggest": self.suggest,
            "Complete": self.completer,
            "CompleteWhileTyping": self.completer and self.complete_while_typing,
            "Decorate": self.hinter or self.highlighter,
            "Secret": self.secret,
            "OneKey": self.wanted == "key",
            "NamedKey": True,
            "Picker": self.wanted == "choice",
        }
        given = [{name: value} for name, value in values.items() if value is not None]
        return [*given, *(name for name, on in switches.items() if on)]
