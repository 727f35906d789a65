"""Splitting a line into words."""

from __future__ import annotations

from typing import Literal, NamedTuple

from ._session import Session

Status = Literal["complete", "open-single-quote", "open-double-quote", "continued"]

_STATUSES: dict[str, Status] = {
    "Complete": "complete",
    "OpenSingleQuote": "open-single-quote",
    "OpenDoubleQuote": "open-double-quote",
    "Continued": "continued",
}
_session = Session()


class Tokens(NamedTuple):
    """The words of a line. When it is incomplete, the last word is what there is of it."""

    status: Status
    argv: list[str]
    cursor_word: int
    """The index of the word that holds the cursor; `len(argv)` when it is past the last one."""
    cursor_offset: int
    """How many characters of that word, with quoting removed, precede the cursor."""


def tokenize(text: str, *, separators: str | None = None, cursor: int | None = None) -> Tokens:
    """Splits text by libedit's quoting rules, which are close to those of `sh`. An unquoted newline ends the line."""
    tokens = _session.call({"Tokenize": {"text": text, "separators": separators, "cursor": cursor}}, "Tokens")
    return Tokens(_STATUSES[tokens.pop("status")], **tokens)


def split_entered(text: str) -> list[str] | None:
    """The words that `read_argv` would give; `None` when it would ask for another row."""
    tokens = _session.call({"Split": text}, "Tokens")
    return tokens["argv"] if tokens["status"] == "Complete" else None
