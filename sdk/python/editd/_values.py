"""What callbacks are given, and what they return."""

from __future__ import annotations

import enum
from collections.abc import Iterable
from typing import NamedTuple, Union

Color = Union[str, int, tuple[int, int, int]]


class Candidate(NamedTuple):
    """One possible completion. After a `partial` one no space is added; a final `/` implies that."""

    text: str
    description: str | None = None
    partial: bool = False


class Completions(NamedTuple):
    """Candidates that replace the text from `start` to the cursor, unquoted: for words that are not a shell's."""

    start: int
    candidates: Iterable[str | Candidate]


class Invalid(NamedTuple):
    """A validator's refusal. The line stays open with the message below it, and the cursor moves if one is given."""

    message: str
    cursor: int | None = None


class CompletionLine(str):
    """The line that a completer is given: a `str` that also knows its words, with quoting removed."""

    words: list[str]
    word_index: int
    """The index of the word at the cursor, which is empty when it is a new one."""
    word_start: int
    word: str
    """What is typed of that word."""
    cancelled: bool = False
    """Becomes true when the user has moved on. A slow completer can look now and then, and stop."""


class Style(NamedTuple):
    """A colour is a name such as `"red"` or `"bright-red"`, an index below 256, `"#rrggbb"` or `(red, green, blue)`."""

    foreground: Color | None = None
    background: Color | None = None
    bold: bool = False
    dim: bool = False
    italic: bool = False
    underline: bool = False
    reverse: bool = False


class Span(NamedTuple):
    """The style of `line[start:end]`."""

    start: int
    end: int
    style: Style


class Line:
    """The line, as a function bound to a key sees and changes it."""

    def __init__(self, text: str = "", cursor: int = 0, key: str = "") -> None:
        self.text = text
        self.cursor = cursor
        self.key = key

    def insert(self, text: str) -> None:
        """Inserts at the cursor, and moves the cursor past the new text."""
        before, after = self.text[: self.cursor] + text, self.text[self.cursor :]
        self.text, self.cursor = before + after, len(before)

    def __repr__(self) -> str:
        return f"Line(text={self.text!r}, cursor={self.cursor}, key={self.key!r})"


class Outcome(enum.Enum):
    """What a bound function tells the editor to do: libedit's `CC_*` values."""

    NORMAL = "Normal"
    """Go on."""
    NEWLINE = "Newline"
    """Accept the line."""
    EOF = "EndOfFile"
    """End the read as end of input."""
    ARGHACK = "ArgHack"
    """Go on, and keep the count for the next command."""
    REFRESH = "Refresh"
    """The line changed."""
    CURSOR = "Cursor"
    """The cursor moved."""
    ERROR = "Error"
    """Ring the bell."""
    FATAL = "Fatal"
    """Empty the line and start again."""
    REDISPLAY = "Redisplay"
    """Draw the prompt and line anew, after the function has printed something."""
    REFRESH_BEEP = "RefreshBeep"
    """The line changed; ring the bell too."""
