"""One connection to the daemon, in the protocol's own messages."""

from __future__ import annotations

import os
import select
import socket
import struct
import time
from collections import deque
from contextlib import suppress
from typing import Any

from . import _daemon
from ._codec import MalformedError, unpack
from ._daemon import PATIENCE
from ._errors import DaemonError, DisconnectedError, NotAnsweringError, RefusedError
from ._messages import EVENT, FRAME_BYTES, REQUEST, VERSION
from ._waiting import is_past, ready

Event = tuple[str, Any]

_MAGIC = b"EDTD"
_GREETING = struct.Struct("<4sII")
_HEADER = struct.Struct("<I")
_READ_BYTES = 64 << 10


class Connection:
    """Requests are queued and leave together, so that a first prompt needs no round trip."""

    def __init__(self, connected: socket.socket, path: str) -> None:
        self._socket = connected
        self._owner = os.getpid()
        self._incoming = bytearray()
        self._outgoing = bytearray(_GREETING.pack(_MAGIC, VERSION, VERSION))
        self._set_aside: deque[Event] = deque()
        self.path = path
        self.greeted = False

    @classmethod
    def open(cls) -> Connection:
        return cls(*_daemon.reach())

    def close(self) -> None:
        self._socket.close()

    __del__ = close

    def fileno(self) -> int:
        return self._socket.fileno()

    def is_usable(self) -> bool:
        """False once the daemon has gone, and in a child that inherited the connection."""
        return self._owner == os.getpid() and not ready([self.fileno()], events=0)

    def has_unsent(self) -> bool:
        return bool(self._outgoing)

    def has_buffered(self) -> bool:
        """Whether there may be an event that the descriptor does not show."""
        return bool(self._set_aside) or (self.greeted and self._frame_end() is not None)

    def queue(self, request: Any) -> None:
        body = REQUEST.encode(request)
        if len(body) > FRAME_BYTES:
            raise RefusedError(f"a message of {len(body)} bytes is over the limit of {FRAME_BYTES}", "TooLarge")
        self._outgoing += _HEADER.pack(len(body)) + body

    def send_some(self, passed: int | None = None) -> None:
        """Sends what the socket takes now, with the descriptor `passed` attached to its first byte."""
        rights = [] if passed is None else [(socket.SOL_SOCKET, socket.SCM_RIGHTS, struct.pack("i", passed))]
        while self._outgoing:
            try:
                # A program may have given SIGPIPE its default action back.
                del self._outgoing[: self._socket.sendmsg([self._outgoing], rights, socket.MSG_NOSIGNAL)]
            except BlockingIOError:
                return
            except ConnectionError:
                # The reading side finds the cause, which a refusal may spell out.
                self._outgoing.clear()
            rights = []

    def try_event(self) -> Event | None:
        """The next event, if it has arrived."""
        return self._set_aside.popleft() if self._set_aside else self._receive(0)

    def next_event(self, patience: float) -> Event | None:
        """Sends and waits, for this many seconds at most."""
        self.send_some()
        return self._set_aside.popleft() if self._set_aside else self._receive(time.monotonic() + patience)

    def call(self, request: Any, reply: str) -> Any:
        self.queue(request)
        return self.reply(reply)

    def reply(self, name: str) -> Any:
        """Waits for the event of this name. A long job may take any time, while the daemon greets new connections."""
        self.send_some()
        while True:
            event = self._receive(time.monotonic() + PATIENCE)
            if event is None:
                self._check_alive()
            elif event[0] == name:
                return event[1]
            elif event[0] == "Error":
                raise RefusedError(**event[1])
            else:
                self._set_aside.append(event)

    def take_warnings(self) -> list[str]:
        """The warnings that came before a reply."""
        warnings = [text for name, text in self._set_aside if name == "Warning"]
        self._set_aside = deque(event for event in self._set_aside if event[0] != "Warning")
        return warnings

    def _check_alive(self) -> None:
        if not self.greeted:
            raise NotAnsweringError(self.path)
        probe = _daemon.connect(self.path)
        # A daemon whose socket was removed can still answer on this connection.
        if probe is not None:
            with probe:
                if not ready([probe.fileno()], time.monotonic() + PATIENCE / 2):
                    raise NotAnsweringError(self.path)

    def _receive(self, deadline: float) -> Event | None:
        while True:
            end = self._frame_end() if self._take_greeting() else None
            if end is not None:
                body = bytes(self._incoming[_HEADER.size : end])
                del self._incoming[:end]
                # An event from a later release is skipped.
                with suppress(MalformedError):
                    return unpack(EVENT.decode(body))
            elif not self._fill():
                if is_past(deadline):
                    return None
                ready([self.fileno()], deadline, select.POLLIN | (select.POLLOUT if self._outgoing else 0))
                self.send_some()

    def _frame_end(self) -> int | None:
        if len(self._incoming) < _HEADER.size:
            return None
        length: int = _HEADER.unpack_from(self._incoming)[0]
        if length > FRAME_BYTES:
            raise DaemonError(f"the editd daemon sent a message of {length} bytes, over the limit of {FRAME_BYTES}")
        end = _HEADER.size + length
        return end if end <= len(self._incoming) else None

    def _take_greeting(self) -> bool:
        if not self.greeted and len(self._incoming) >= _GREETING.size:
            magic, lowest, highest = _GREETING.unpack_from(self._incoming)
            if magic != _MAGIC:
                raise DaemonError(f"{self.path!r} is another program's socket; set EDITD_SOCKET to a free path")
            if not lowest <= VERSION <= highest:
                theirs = f"version {lowest}" if lowest == highest else f"versions {lowest} to {highest}"
                raise DaemonError(
                    f"the running editd daemon speaks protocol {theirs} and this program speaks version {VERSION}; "
                    "upgrade the older one, then run `edclient daemon restart`"
                )
            del self._incoming[: _GREETING.size]
            self.greeted = True
        return self.greeted

    def _fill(self) -> bool:
        try:
            data = self._socket.recv(_READ_BYTES)
        except BlockingIOError:
            return False
        except ConnectionError:
            data = b""
        if not data:
            raise DisconnectedError from None
        self._incoming += data
        return True
