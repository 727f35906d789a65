"""Catches signals while reads are open on the main thread.

Only a signal that has its default action is caught, so a handler of the program's is never replaced. If such a handler
raises, the read ends as for any exception; if it returns, the read goes on, as `input()` does.
"""

from __future__ import annotations

import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from signal import SIG_DFL, SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH
from typing import Callable

FATAL = (SIGINT, SIGTERM, SIGHUP, SIGQUIT)
_WANTED = (SIGWINCH, SIGCONT, SIGTSTP, *FATAL)

_listeners: list[Listener] = []


class Listener:
    """`give_up` ends the read before a fatal signal has its effect, and returns false if it is in mid-step."""

    def __init__(self, wake: Callable[[], object], give_up: Callable[[], bool]) -> None:
        self.wake = wake
        self.give_up = give_up
        self.pending: set[int] = set()

    def start(self) -> bool:
        """Returns whether resizing and `fg` will be heard of. Otherwise the read must look for them."""
        if not _on_main_thread():
            return False
        _listeners.append(self)
        _install()
        return all(signal.getsignal(number) is _handle for number in (SIGWINCH, SIGCONT))

    def stop(self) -> None:
        if self in _listeners:
            _listeners.remove(self)
            if not _listeners and _on_main_thread():
                _remove()
            # These came too late for the read, and are still due.
            for number in self.pending & {SIGTSTP, *FATAL}:
                signal.raise_signal(number)

    def take(self, number: int) -> bool:
        was_pending = number in self.pending
        self.pending.discard(number)
        return was_pending

    def pass_on_fatal(self) -> None:
        """Call it between steps."""
        for number in FATAL:
            if self.take(number):
                _handle(number, None)


@contextmanager
def lifted() -> Iterator[None]:
    """Gives signals their default action, while the terminal is not ours to restore."""
    if not (_listeners and _on_main_thread()):
        yield
        return
    _remove()
    try:
        yield
    finally:
        _install()


@contextmanager
def lent() -> Iterator[None]:
    """As `lifted`, while another program has the terminal: Ctrl-C and Ctrl-\\ are meant for that one."""
    with lifted():
        earlier = {number: signal.getsignal(number) for number in (SIGINT, SIGQUIT) if _on_main_thread()}
        replaced = [number for number, action in earlier.items() if action in (SIG_DFL, signal.default_int_handler)]
        for number in replaced:
            # Unlike SIG_IGN, a handler is not inherited.
            signal.signal(number, lambda *_: None)
        try:
            yield
        finally:
            for number in replaced:
                signal.signal(number, earlier[number])


def _handle(number: int, _: object) -> None:
    if number in FATAL:
        unready = [listener for listener in _listeners[::-1] if not listener.give_up()]
        if not unready:
            signal.signal(number, SIG_DFL)
            signal.raise_signal(number)
    else:
        unready = _listeners
    for listener in unready:
        listener.pending.add(number)
        listener.wake()


def _install() -> None:
    taken = _taken_outside_python()
    for number in _WANTED:
        if signal.getsignal(number) == SIG_DFL and not taken >> (number - 1) & 1:
            signal.signal(number, _handle)


def _remove() -> None:
    for number in _WANTED:
        # A handler that the program has set in the meantime stays.
        if signal.getsignal(number) is _handle:
            signal.signal(number, SIG_DFL)


def _taken_outside_python() -> int:
    """A mask of the signals handled or ignored. `getsignal` knows nothing of what `readline` or `curses` set."""
    with suppress(OSError, ValueError), open("/proc/self/status", "rb") as status:
        ignored, caught = (int(row.split()[1], 16) for row in status if row.startswith((b"SigIgn:", b"SigCgt:")))
        return ignored | caught
    return 0


def _on_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


def _forget() -> None:
    """A child of `fork` must not end its parent's read."""
    if _listeners:
        _listeners.clear()
        _remove()


os.register_at_fork(after_in_child=_forget)
