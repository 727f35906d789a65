"""A connection that outlives daemons: a new one is given the same settings and bindings."""

from __future__ import annotations

import threading
from contextlib import suppress
from typing import Any

from ._codec import unpack
from ._connection import Connection
from ._errors import DisconnectedError, RefusedError, warn
from ._messages import REQUEST

_ATTEMPTS = 5
"""How many daemons in a row may die over one request."""


class Session:
    """It connects at first need. `call` and `configure` take the lock; an open read takes it for each step."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.is_reading = False
        self._connection: Connection | None = None
        self._setup: list[Any] = []
        self._warned: set[str] = set()

    def is_connected(self) -> bool:
        return self._connection is not None and self._connection.is_usable()

    def connected(self) -> Connection:
        # An open read notices the loss of its daemon by itself.
        if not self.is_reading and not self.is_connected():
            self.disconnect()
        if self._connection is None:
            connection = Connection.open()
            for request in self._setup:
                connection.queue(request)
                if unpack(request)[0] != "Configure":
                    # Its mistakes were reported the first time.
                    with suppress(RefusedError):
                        connection.reply("Report")
            self._connection = connection
        return self._connection

    def disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    def configure(self, *settings: Any) -> None:
        """Needs no daemon yet."""
        request = {"Configure": settings}
        # A wrong value fails now, and not at each connection.
        REQUEST.encode(request)
        with self.lock:
            if self._connection is not None:
                self._connection.queue(request)
            # A function must stay ahead of the bindings that name it.
            if request not in self._setup or unpack(settings[0])[0] != "Function":
                self._remember(request)

    def change(self, request: Any) -> Any:
        """Runs a `Command` or a `Source`, and returns its report."""
        report = self.call(request, "Report")
        # A command that prints is a question, and changes nothing.
        if "Source" in request or not report["output"]:
            with self.lock:
                self._remember(request)
        return report

    def call(self, request: Any, reply: str) -> Any:
        """Sends the request again if the daemon dies first."""
        with self.lock:
            for _ in range(0 if self.is_reading else _ATTEMPTS - 1):
                with suppress(DisconnectedError):
                    return self._call_once(request, reply)
            return self._call_once(request, reply)

    def _call_once(self, request: Any, reply: str) -> Any:
        connection = self.connected()
        connection.queue(request)
        try:
            return connection.reply(reply)
        except BaseException as error:
            # A reply that came late would be taken for the next request's.
            if not self.is_reading and not isinstance(error, RefusedError):
                self.disconnect()
            raise
        finally:
            for warning in [] if self.is_reading else connection.take_warnings():
                if warning not in self._warned:
                    self._warned.add(warning)
                    warn(warning)

    def _remember(self, request: Any) -> None:
        # Each of these has the same effect when repeated, so only the last copy counts.
        self._setup = [*(earlier for earlier in self._setup if earlier != request), request]
