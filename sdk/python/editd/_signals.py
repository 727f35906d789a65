"""Lets open reads end before a fatal signal does, so that the shell finds its terminal restored.

Only a signal that has its default action is caught, so a handler of the program's is never replaced. If such a handler
raises, the read ends as for any exception; if it returns, the read goes on, as `input()` does.
"""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Callable

_FATAL = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT") if hasattr(signal, name)]

_endings: list[Callable[[], None]] = []


@contextmanager
def before_fatal_signal(end: Callable[[], None]) -> Iterator[None]:
    """Python lets only the main thread set a handler."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    _endings.append(end)
    try:
        taken = _taken_outside_python()
        for number in _FATAL:
            if signal.getsignal(number) == signal.SIG_DFL and not taken >> (number - 1) & 1:
                signal.signal(number, _handle)
        yield
    finally:
        _forget(end)


def _handle(number: int, _: object) -> None:
    for end in _endings[::-1]:
        end()
    signal.signal(number, signal.SIG_DFL)
    signal.raise_signal(number)


def _forget(*ended: Callable[[], None]) -> None:
    _endings[:] = [end for end in _endings if end not in ended]
    # A handler that the program has set in the meantime stays.
    for number in [] if _endings else _FATAL:
        if signal.getsignal(number) is _handle:
            signal.signal(number, signal.SIG_DFL)


def _taken_outside_python() -> int:
    """A mask of the signals handled or ignored. `getsignal` knows nothing of what `curses` or an extension sets."""
    with suppress(OSError, ValueError), open("/proc/self/status", "rb") as status:
        ignored, caught = (int(row.split()[1], 16) for row in status if row.startswith((b"SigIgn:", b"SigCgt:")))
        return ignored | caught
    return 0


if hasattr(os, "register_at_fork"):
    # A child must not end its parent's read.
    os.register_at_fork(after_in_child=lambda: _forget(*_endings))
