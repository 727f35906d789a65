"""Requests that need no terminal. They go straight to the daemon, so they work without `edclient`."""

from __future__ import annotations

import threading
from contextlib import suppress
from typing import Any

from . import _forks
from ._connection import Connection
from ._errors import DisconnectedError, RefusedError
from ._warnings import show_warning

_ATTEMPTS = 5
"""How many daemons in a row may die over one request."""


class Direct:
    """It connects at first need, and serves one thread at a time."""

    def __init__(self) -> None:
        self.settings: list[Any] = []
        """What each connection is to be told first."""
        self._lock = threading.Lock()
        self._connection: Connection | None = None
        self._warned: set[str] = set()
        _forks.follow(self)

    def call(self, request: Any, reply: str) -> Any:
        """Sends the request again if the daemon dies first."""
        with self._lock:
            for _ in range(_ATTEMPTS - 1):
                with suppress(DisconnectedError):
                    return self._call_once(request, reply)
            return self._call_once(request, reply)

    def close(self) -> None:
        with self._lock:
            self._disconnect()

    def after_fork(self) -> None:
        self._lock = threading.Lock()
        self._disconnect()

    def _disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    def _call_once(self, request: Any, reply: str) -> Any:
        is_new = self._connection is None
        connection = self._connection = self._connection or Connection.to_daemon()
        try:
            if is_new and self.settings:
                connection.queue({"Configure": self.settings})
                try:
                    connection.call("GetState", "State")
                except RefusedError:
                    # A daemon of the first release does without them.
                    connection.reply("State")
            return connection.call(request, reply)
        except BaseException as error:
            # A reply that came late would be taken for the next request's.
            if not isinstance(error, RefusedError):
                self._disconnect()
            raise
        finally:
            for warning in connection.take_warnings():
                if warning not in self._warned:
                    self._warned.add(warning)
                    show_warning(warning)
