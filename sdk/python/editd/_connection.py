"""One connection, to the daemon or to `edclient attach`, in the protocol's own messages."""

from __future__ import annotations

import select
import socket
import struct
import time
from collections import deque
from contextlib import suppress
from typing import Any

from . import _daemon
from ._codec import MalformedError, unpack
from ._daemon import TIMEOUT
from ._errors import DaemonError, DisconnectedError, NotAnsweringError, failure
from ._messages import EVENT, FRAME_BYTES, encode
from ._waiting import is_past, ready

Event = tuple[str, Any]

_MAGIC = b"EDTD"
_GREETING = struct.Struct("<4sII")
_HEADER = struct.Struct("<I")
_READ_BYTES = 64 << 10


class Connection:
    """Requests are queued and leave together. `path` is the daemon's socket; `attach` has none."""

    def __init__(self, connected: socket.socket, version: int, path: str | None = None) -> None:
        self._socket = connected
        self._version = version
        self._path = path
        self._incoming = bytearray()
        self._outgoing = bytearray(_GREETING.pack(_MAGIC, version, version))
        self._set_aside: deque[Event] = deque()
        self._is_greeted = False
        self._requests = 0
        self._cause: Any = None
        self.passed: int | None = None
        """A descriptor to send with the next bytes."""

    @classmethod
    def to_daemon(cls) -> Connection:
        connected, path = _daemon.reach()
        return cls(connected, 1, path)

    def close(self) -> None:
        self._socket.close()

    __del__ = close

    def hang_up(self) -> None:
        """Says that no more will come, and waits for the other side to end. Safe in a signal handler."""
        with suppress(OSError, ValueError):
            self._socket.shutdown(socket.SHUT_WR)
            ready([self.fileno()], time.monotonic() + TIMEOUT, events=0)

    def fileno(self) -> int:
        return self._socket.fileno()

    def has_closed(self) -> bool:
        return ready([self.fileno()], events=0)

    def has_unsent(self) -> bool:
        return bool(self._outgoing)

    def queue(self, request: Any) -> None:
        self.queue_encoded(encode(request))

    def queue_encoded(self, body: bytes) -> None:
        self._outgoing += _HEADER.pack(len(body)) + body
        self._requests += 1

    def send_some(self) -> None:
        """Sends what the socket takes now."""
        while self._outgoing:
            passed = self.passed
            rights = [] if passed is None else [(socket.SOL_SOCKET, socket.SCM_RIGHTS, struct.pack("i", passed))]
            try:
                # A program may have given SIGPIPE its default action back.
                del self._outgoing[: self._socket.sendmsg([self._outgoing], rights, socket.MSG_NOSIGNAL)]
            except BlockingIOError:
                return
            except ConnectionError:
                # The reading side finds the cause, which a refusal may spell out.
                self._outgoing.clear()
            self.passed = None

    def next_event(self, deadline: float = 0) -> Event | None:
        """Sends, and gives the next event if it arrives by the deadline. By default it does not wait."""
        self.send_some()
        return self._set_aside.popleft() if self._set_aside else self._receive(deadline)

    def call(self, request: Any, reply: str) -> Any:
        self.queue(request)
        return self.reply(reply)

    def reply(self, name: str) -> Any:
        """Waits for the reply to the last request. That may take any time, while the daemon greets new connections."""
        self.send_some()
        while True:
            event = self._receive(time.monotonic() + TIMEOUT)
            if event is None:
                self._check_alive()
            elif event[0] == name:
                return event[1]
            elif event[0] == "Error" or (event[0] == "Refused" and event[1]["request"] == self._requests):
                raise failure(event[1]["message"], event[1].get("cause") or {"Refused": event[1]["kind"]})
            else:
                self._set_aside.append(event)

    def take_warnings(self) -> list[str]:
        """The warnings that came before a reply."""
        warnings = [text for name, text in self._set_aside if name == "Warning"]
        self._set_aside = deque(event for event in self._set_aside if event[0] != "Warning")
        return warnings

    def _check_alive(self) -> None:
        # `attach` watches the daemon itself.
        if self._path is None:
            return
        if not self._is_greeted:
            raise NotAnsweringError.at(self._path)
        probe = _daemon.connect(self._path)
        # A daemon whose socket was removed can still answer on this connection.
        if probe is not None:
            with probe:
                if not ready([probe.fileno()], time.monotonic() + TIMEOUT / 2):
                    raise NotAnsweringError.at(self._path)

    def _receive(self, deadline: float) -> Event | None:
        while True:
            body = self._take_frame() if self._take_greeting() else None
            if body is not None:
                # An event that this package has no use for is skipped.
                with suppress(MalformedError):
                    name, content = unpack(EVENT.decode(body))
                    if name != "Cause":
                        return self._with_cause(name, content)
                    self._cause = content
            elif not self._fill():
                if is_past(deadline):
                    return None
                ready([self.fileno()], deadline, select.POLLIN | (select.POLLOUT if self._outgoing else 0))
                self.send_some()

    def _with_cause(self, name: str, content: Any) -> Event:
        """Joins a `Cause` to the refusal or the ending that follows it."""
        cause, self._cause = self._cause, None
        if name == "Finished" and unpack(content)[0] == "Failed":
            return name, {"Failed": {"message": content["Failed"], "cause": cause}}
        return name, {**content, "cause": cause} if name == "Refused" else content

    def _take_frame(self) -> bytes | None:
        if len(self._incoming) < _HEADER.size:
            return None
        length: int = _HEADER.unpack_from(self._incoming)[0]
        if length > FRAME_BYTES:
            raise DaemonError(f"the editd daemon sent a message of {length} bytes, over the limit of {FRAME_BYTES}")
        end = _HEADER.size + length
        if end > len(self._incoming):
            return None
        body = bytes(self._incoming[_HEADER.size : end])
        del self._incoming[:end]
        return body

    def _take_greeting(self) -> bool:
        if not self._is_greeted and len(self._incoming) >= _GREETING.size:
            magic, lowest, highest = _GREETING.unpack_from(self._incoming)
            if magic != _MAGIC:
                raise DaemonError(f"{self._path!r} is another program's socket; set EDITD_SOCKET to a free path")
            if not lowest <= self._version <= highest:
                theirs = f"version {lowest}" if lowest == highest else f"versions {lowest} to {highest}"
                raise DaemonError(
                    f"the running editd daemon speaks protocol {theirs} and this program speaks version "
                    f"{self._version}; upgrade the older one, then run `edclient daemon restart`"
                )
            del self._incoming[: _GREETING.size]
            self._is_greeted = True
        return self._is_greeted

    def _fill(self) -> bool:
        try:
            data = self._socket.recv(_READ_BYTES)
        except BlockingIOError:
            return False
        except ConnectionError:
            data = b""
        if not data:
            closed = "the editd daemon" if self._path else "`edclient attach`"
            raise DisconnectedError(f"{closed} closed the connection; `edclient doctor` may say why") from None
        self._incoming += data
        return True
