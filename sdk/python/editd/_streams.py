"""The program's own streams, behind whatever stands in for them."""

from __future__ import annotations

import io
import sys
from contextlib import suppress
from typing import TextIO

from ._text import printable


class StandIn(io.TextIOBase):
    """A file of ours that the program may have put in place of `sys.stdout` or `sys.stderr`."""

    @property
    def target(self) -> TextIO | None:
        """Where its text goes when no prompt is open."""
        raise NotImplementedError


def behind(stream: TextIO | None) -> TextIO | None:
    return stream.target if isinstance(stream, StandIn) else stream


def stdout() -> TextIO | None:
    return behind(sys.stdout)


def descriptor_of(stream: TextIO | None) -> int | None:
    try:
        return None if stream is None else stream.fileno()
    except (AttributeError, io.UnsupportedOperation):
        return None


def is_terminal(stream: TextIO | None) -> bool:
    with suppress(AttributeError, ValueError):
        return stream is not None and stream.isatty()
    return False


def write_plainly(stream: TextIO | None, text: str) -> None:
    """A terminal gets no control character but colours."""
    if stream is not None:
        stream.write(printable(text) if is_terminal(stream) else text)
        stream.flush()


def flush_all() -> None:
    for stream in (sys.stderr, sys.stdout):
        with suppress(OSError, ValueError, AttributeError):
            stream.flush()
