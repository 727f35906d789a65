"""Notices a daemon that hangs during a read, when Ctrl-C is just another unread key.

It has no timer while the prompt is idle: a second after the last sign of life it starts to watch the terminal, and it
questions the daemon only about keys that lie unread.
"""

from __future__ import annotations

import time

from ._connection import Connection
from ._daemon import PATIENCE
from ._errors import NotAnsweringError

_QUIET = 1.0


class Watchdog:
    def __init__(self) -> None:
        self.deadline: float | None = None
        """When to look again; `None` while it watches the terminal."""
        self._reply_is_due = False

    def heard(self) -> None:
        self.deadline, self._reply_is_due = time.monotonic() + _QUIET, False

    def asked(self) -> None:
        self.deadline, self._reply_is_due = time.monotonic() + PATIENCE, True

    def is_due(self) -> bool:
        return self.deadline is None or self.deadline <= time.monotonic()

    def check(self, connection: Connection, is_behind: bool) -> None:
        """Call it when it is due. `is_behind` says whether the daemon has left something undone."""
        if self._reply_is_due:
            raise NotAnsweringError(connection.path)
        if not is_behind:
            self.deadline = None
        elif self.deadline is None:
            self.heard()
        else:
            connection.queue("GetState")
            self.asked()
