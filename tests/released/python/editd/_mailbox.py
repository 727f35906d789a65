"""How other threads, tasks and signal handlers reach the read that is open."""

from __future__ import annotations

import io
import os
import sys
import threading
from collections import deque
from contextlib import suppress
from typing import Any

from ._codec import unpack
from ._text import printable_lines


class Mailbox:
    """Requests for the daemon, and a descriptor that is readable when there is news. It serves one read at a time."""

    def __init__(self) -> None:
        # Re-entrant, since a signal handler can interrupt the holder.
        self._lock = threading.RLock()
        self._pipe: tuple[int, int] | None = None
        self._is_awake = False
        self.requests: deque[Any] = deque()
        self.pushed: deque[str] = deque()
        self.failure: BaseException | None = None
        """What a callback raised on its own thread."""
        self.cancel_erases: bool | None = None
        """Set when the read is to be cancelled."""

    def open(self) -> int:
        with self._lock:
            if self._pipe is not None:
                raise RuntimeError("this editor is already reading a line")
            self.failure, self.cancel_erases, self._is_awake = None, None, False
            self._pipe = os.pipe2(os.O_CLOEXEC | os.O_NONBLOCK)
            return self._pipe[0]

    def close(self) -> None:
        with self._lock:
            pipe, self._pipe = self._pipe, None
            for descriptor in pipe or ():
                os.close(descriptor)
            self.failure = None
            self.deliver_without_prompt()

    def post(self, request: Any) -> bool:
        """Returns whether a read is open. Without one, see `deliver_without_prompt`."""
        with self._lock:
            self.requests.append(request)
            if not self.wake():
                self.deliver_without_prompt()
            return self._pipe is not None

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
                self._is_awake = True
                os.write(self._pipe[1], b"\0")
            return self._pipe is not None

    def rearm(self) -> None:
        """Call it before looking at the news."""
        with self._lock:
            if self._pipe is not None and self._is_awake:
                with suppress(BlockingIOError):
                    os.read(self._pipe[0], 16)
                self._is_awake = False

    def drop_answers(self) -> None:
        """A new daemon would take them for answers to its own questions."""
        with self._lock:
            kept = [request for request in self.requests if unpack(request)[0] not in ("Answer", "ReadKey")]
            self.requests.clear()
            self.requests.extend(kept)

    def deliver_without_prompt(self) -> None:
        """Text is printed, pushed keys wait for the next prompt, and the rest has nothing to steer."""
        while self.requests:
            name, text = unpack(self.requests.popleft())
            stream = sys.__stdout__ if isinstance(sys.stdout, Output) else sys.stdout
            if name == "Push":
                self.pushed.append(text)
            elif name == "Print" and stream is not None:
                stream.write(printable_lines(text) if stream.isatty() else text.removesuffix("\n") + "\n")
                stream.flush()


class Output(io.TextIOBase):
    """A file whose lines are shown above the prompt. Half a line waits for its end."""

    def __init__(self, mailbox: Mailbox) -> None:
        self._mailbox = mailbox
        self._lock = threading.RLock()
        self._partial = ""

    def writable(self) -> bool:
        return True

    def write(self, text: str, /) -> int:
        with self._lock:
            whole, newline, self._partial = (self._partial + text).rpartition("\n")
            if newline:
                self._mailbox.post({"Print": whole + newline})
        return len(text)

    def finish_line(self) -> None:
        if self._partial:
            self.write("\n")

    def close(self) -> None:
        self.finish_line()
        super().close()
