"""Carries what forked children print to the prompt of their parent.

The parent holds a lock on a file while it has a prompt. Unlike a flag, that is gone when the parent dies.
"""

from __future__ import annotations

import os
import socket
from contextlib import suppress

from ._codec import utf8

_MESSAGE_BYTES = 128 << 10
_SEND_SECONDS = 1.0
"""The parent takes nothing while a bound function runs, and that may be waiting for the child."""


class Children:
    def __init__(self) -> None:
        self._inbox, self._outbox = socket.socketpair(type=socket.SOCK_DGRAM)
        self._inbox.setblocking(False)
        self._outbox.settimeout(_SEND_SECONDS)
        self._lock_file = open(os.memfd_create("editd"), "r+b", buffering=0)  # noqa: SIM115

    def __del__(self) -> None:
        for each in vars(self).values():
            each.close()

    def fileno(self) -> int:
        return self._inbox.fileno()

    def listen(self) -> None:
        os.lockf(self._lock_file.fileno(), os.F_LOCK, 0)

    def stop_listening(self) -> list[str]:
        """Returns the texts that came too late for the prompt."""
        os.lockf(self._lock_file.fileno(), os.F_ULOCK, 0)
        return self.receive()

    def receive(self) -> list[str]:
        texts = []
        with suppress(BlockingIOError):
            while True:
                texts.append(self._inbox.recv(_MESSAGE_BYTES).decode())
        return texts

    def is_listening(self) -> bool:
        """For a child: whether the parent has a prompt."""
        with suppress(OSError):
            os.lockf(self._lock_file.fileno(), os.F_TEST, 0)
            return False
        return True

    def send(self, text: str) -> list[str]:
        """For a child. Returns the texts that it must print itself."""
        data = utf8(text)
        with suppress(OSError):
            if len(data) <= _MESSAGE_BYTES and self.is_listening():
                self._outbox.send(data)
                # The prompt may have closed in between.
                return [] if self.is_listening() else self.receive()
        return [text]
