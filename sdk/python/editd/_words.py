"""Splits an entered line as the editor does, for a read that has no daemon."""

from __future__ import annotations

import re

_PIECE = r"""(?sx)
    (?P<blank> [ \t\n]+ )
    | ' (?P<single> [^']* ) '
    | " (?P<double> [^"\\]* (?: \\. [^"\\]* )* ) "
    | \\ (?P<escaped> . )
    | (?P<plain> [^ \t\n'"\\]+ )
"""


def split_entered(text: str) -> list[str] | None:
    """The words that `read_argv` would give; `None` when it would ask for another row."""
    words, quote = _scan(text)
    return words if quote is None else None


def left_open(text: str) -> str | None:
    """The quote that is open at the end of the text; empty after a final backslash, and `None` if it is complete."""
    return _scan(text)[1]


def _scan(text: str) -> tuple[list[str], str | None]:
    text += "\n"
    words: list[str] = []
    pieces: list[str] = []
    at, kind, pattern = 0, "", re.compile(_PIECE)
    while piece := pattern.match(text, at):
        at, kind = piece.end(), piece.lastgroup or ""
        if kind == "blank":
            words += ["".join(pieces)] if pieces else []
            pieces = []
        elif kind == "double":
            pieces.append(re.sub(r"""\\(?:\n|(['"\\]))""", r"\1", piece[kind]))
        elif piece[0] != "\\\n":
            pieces.append(piece[kind])
    return words, None if at == len(text) and kind == "blank" else text[at : at + 1]
