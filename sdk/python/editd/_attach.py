"""`edclient attach`, the child process that looks after the terminal and the daemon for one editor."""

from __future__ import annotations

import os
import signal
import socket
import threading
from contextlib import suppress
from typing import Any

from . import _forks
from ._codec import unpack
from ._connection import Connection
from ._daemon import find_executable
from ._errors import DaemonError, NotInstalledError, RefusedError
from ._messages import encode
from ._warnings import show_warning

_VERSION = 2


class Attachment:
    """It starts the process at first need. `call` and `configure` take the lock; a read takes it for each step."""

    def __init__(self, arguments: list[str]) -> None:
        self.lock = threading.Lock()
        self.is_reading = False
        self._arguments = arguments
        self._connection: Connection | None = None
        self._surroundings: object = None
        self._setup: list[Any] = []
        """What makes another process like this one, as in a forked child."""
        _forks.follow(self)

    def connected(self) -> Connection:
        # The process has these from its start, and cannot follow a change.
        surroundings = _surroundings()
        if self._connection is not None and not self.is_reading:  # noqa: SIM102
            if surroundings != self._surroundings or self._connection.has_closed():
                self.disconnect()
        if self._connection is None:
            self._connection, self._surroundings = _start(self._arguments), surroundings
            for request in self._setup:
                self._connection.queue(request)
                if unpack(request)[0] != "Configure":
                    # Its mistakes were reported the first time.
                    with suppress(RefusedError):
                        self._connection.reply("Report")
        return self._connection

    def disconnect(self) -> None:
        connection, self._connection = self._connection, None
        if connection is not None:
            connection.close()

    def after_fork(self) -> None:
        self.lock, self.is_reading = threading.Lock(), False
        self.disconnect()

    def configure(self, setting: Any) -> None:
        """Starts no process."""
        request = {"Configure": [setting]}
        # A wrong value fails now, and not at the first prompt.
        encode(request)
        with self.lock:
            if self._connection is not None:
                self._connection.queue(request)
            # A function must stay ahead of the bindings that name it.
            if request not in self._setup or unpack(setting)[0] != "Function":
                self.remember(request)

    def change(self, request: Any) -> Any:
        """Runs a `Command` or a `Source`, and returns its report."""
        report = self.call(request, "Report")
        # A command that prints is a question, and changes nothing.
        if "Source" in request or not report["output"]:
            self.remember(request)
        return report

    def call(self, request: Any, reply: str) -> Any:
        with self.lock:
            try:
                connection = self.connected()
                content = connection.call(request, reply)
            except BaseException as error:
                # A reply that came late would be taken for the next request's.
                if not self.is_reading and not isinstance(error, RefusedError):
                    self.disconnect()
                raise
            for warning in [] if self.is_reading else connection.take_warnings():
                show_warning(warning)
            return content

    def remember(self, request: Any) -> None:
        # Each of these has the same effect when repeated, so only the last copy counts.
        self._setup = [*(earlier for earlier in self._setup if earlier != request), request]


def _surroundings() -> object:
    return hasattr(os, "getpgrp") and os.getpgrp(), os.environ.get("VISUAL"), os.environ.get("EDITOR")


def _start(arguments: list[str]) -> Connection:
    executable = find_executable()
    if executable is None:
        raise NotInstalledError.no_executable()
    ours, theirs = socket.socketpair()
    actions: list[Any] = [(os.POSIX_SPAWN_DUP2, theirs.fileno(), standard) for standard in (0, 1)]
    actions.append((os.POSIX_SPAWN_OPEN, 2, os.devnull, os.O_WRONLY, 0))
    command = [executable, "attach", "--embedded", *arguments]
    try:
        with theirs:
            pid = os.posix_spawn(executable, command, os.environ, file_actions=actions, setsigdef=[signal.SIGCHLD])
    except OSError as error:
        ours.close()
        raise DaemonError(f"cannot run {executable}: {error.strerror}") from None
    # It hands over to a process that is no child of ours. A program that reaps its own children may be quicker.
    with suppress(ChildProcessError):
        if os.waitpid(pid, 0)[1] != 0:
            ours.close()
            raise DaemonError(f"{executable} has no working `attach` command; upgrade it")
    ours.setblocking(False)
    return Connection(ours, _VERSION)
