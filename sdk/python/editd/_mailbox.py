"""How other threads, tasks, signal handlers and forked children reach the read that is open."""

from __future__ import annotations

import os
import threading
from collections import deque
from contextlib import suppress
from typing import Any

from . import _forks
from ._children import Children
from ._codec import unpack, utf8
from ._messages import encode
from ._streams import stdout, write_plainly
from ._text import printable_lines
from ._waiting import IS_SUPPORTED


class Mailbox:
    """Requests for the editor, and a descriptor that is readable when there is news. It serves one read at a time."""

    def __init__(self) -> None:
        self._children: Children | None = None
        self._parent: Children | None = None
        """In a forked child, the way to its parent's prompt."""
        self.columns = 0
        self._start_afresh()
        _forks.follow(self)

    def _start_afresh(self) -> None:
        # Re-entrant, since a signal handler can interrupt the holder.
        self._lock = threading.RLock()
        self._pipe: tuple[int, int] | None = None
        self._is_awake = False
        self._shows_prompt = False
        self.requests: deque[tuple[Any, bytes, str]] = deque()
        """Each with its bytes, and with the text to print if it finds no prompt."""
        self.pushed: deque[str] = deque()
        self.failure: BaseException | None = None
        """What a callback raised on its own thread."""
        self.cancel_erases: bool | None = None
        """Set when the read is to be cancelled."""
        self.prints = 0
        """Changes whenever something else comes to stand right above the prompt."""

    def open(self) -> None:
        with self._lock:
            if self._pipe is not None:
                raise RuntimeError("this editor is already reading a line")
            self.failure, self.cancel_erases, self._is_awake = None, None, False
            self._pipe = os.pipe()

    def show_prompt(self) -> None:
        """From now until `close`, text goes above the prompt."""
        with self._lock:
            self._shows_prompt, self.prints = True, self.prints + 1
            if self._children is not None:
                self._children.listen()

    def close(self) -> None:
        with self._lock:
            pipe, self._pipe, self._shows_prompt, self.failure = self._pipe, None, False, None
            for descriptor in pipe or ():
                os.close(descriptor)
            self.deliver_without_prompt()
            for text in self._children.stop_listening() if self._children else ():
                self.print_without_prompt(text)

    def sources(self) -> list[int]:
        """One of these is readable when there is news."""
        return [*(self._pipe or ())[:1], *([self._children.fileno()] if self._children else [])]

    def has_prompt(self) -> bool:
        return self._shows_prompt or (self._parent is not None and self._parent.is_listening())

    def can_redraw(self, text: str) -> bool:
        """Whether the text took one row above our own prompt, on a terminal that can go back to it."""
        fits = len(text) * (1 if text.isascii() and "\t" not in text else 8) < self.columns
        return fits and self._shows_prompt and os.environ.get("TERM", "") not in ("", "dumb")

    def post(self, request: Any, text: str = "") -> bool:
        """Returns whether a read is open. A wrong value fails here, in the call that gave it."""
        body = encode(request)
        with self._lock:
            self.requests.append((request, body, text))
            if not self.wake():
                self.deliver_without_prompt()
            return self._pipe is not None

    def print(self, text: str, replaces_last: bool = False) -> None:
        """Shows whole lines above the prompt, perhaps in place of the last row there."""
        with self._lock:
            self.prints += 1
            if self._shows_prompt and replaces_last:
                self.post({"Write": utf8("\x1b[A\r\x1b[K" + printable_lines(text))}, text)
            elif self._shows_prompt:
                self.post({"Print": text}, text)
            else:
                for unsent in self._parent.send(text) if self._parent else [text]:
                    self.print_without_prompt(unsent)

    def print_without_prompt(self, text: str) -> None:
        write_plainly(stdout(), text.removesuffix("\n") + "\n")

    def cancel(self, erase: bool) -> bool:
        with self._lock:
            self.cancel_erases = erase
            return self.wake()

    def fail(self, error: BaseException) -> None:
        self.failure = self.failure or error
        self.wake()

    def wake(self) -> bool:
        with self._lock:
            if self._pipe is not None and not self._is_awake:
                os.write(self._pipe[1], b"\0")
                self._is_awake = True
            return self._pipe is not None

    def rearm(self) -> None:
        """Call it before looking at the news."""
        with self._lock:
            for text in self._children.receive() if self._children else ():
                self.print(text)
            if self._pipe is not None and self._is_awake:
                self._is_awake = False
                os.read(self._pipe[0], 1)

    def deliver_without_prompt(self) -> None:
        """Text is printed, pushed keys wait for the next prompt, and the rest has nothing to steer."""
        while self.requests:
            request, _, text = self.requests.popleft()
            if unpack(request)[0] == "Push":
                self.pushed.append(request["Push"])
            elif text:
                self.print_without_prompt(text)

    def before_fork(self) -> None:
        # Without it, a child prints over the prompt.
        with self._lock, suppress(OSError):
            if self._children is None and IS_SUPPORTED:
                self._children = Children()
                if self._shows_prompt:
                    self._children.listen()
                self.wake()

    def after_fork(self) -> None:
        for descriptor in self._pipe or ():
            os.close(descriptor)
        self._parent, self._children = self._parent or self._children, None
        self._start_afresh()
