"""The terminal that a read happens on, as the client holds it."""

from __future__ import annotations

import fcntl
import os
import select
import signal
import struct
import termios
from contextlib import suppress
from typing import Any

from ._errors import Error
from ._modes import Modes
from ._waiting import ready

_BATCH_BYTES = 4 << 10
_TIOCGDEV = 0x80045432
_ALIAS_MAJOR = 5
_PSEUDO_TERMINAL_MAJOR = 136


def bytes_waiting(descriptor: int) -> int:
    try:
        return int(struct.unpack("i", fcntl.ioctl(descriptor, termios.FIONREAD, bytes(4)))[0])
    except OSError:
        return 0


class Terminal:
    """It has a descriptor of its own, which an event loop can watch without displacing the program's reader."""

    def __init__(self, descriptor: int) -> None:
        self.fd = _open_real_device(descriptor) or os.dup(descriptor)
        self._output: int | None = None

    def close(self) -> None:
        for descriptor in {self.fd, self._output or self.fd}:
            os.close(descriptor)

    def size(self) -> dict[str, int]:
        try:
            columns, rows = os.get_terminal_size(self.fd)
        except OSError:
            columns = rows = 0
        return {"rows": rows, "columns": columns}

    def describe(self, original: Modes) -> dict[str, Any]:
        """What the daemon needs to know of a terminal that it does not hold."""
        file = os.fstat(self.fd)
        # All terminals look alike through /dev/tty.
        device = None if os.major(file.st_rdev) == _ALIAS_MAJOR else {"filesystem": file.st_dev, "number": file.st_rdev}
        return {"size": self.size(), "device": device, "chars": original.control_chars(), "newlines_swapped": True}

    def output(self) -> int:
        """A descriptor that writes to the same terminal, which `< /dev/tty` opens for reading only."""
        if self._output is None:
            is_writable = fcntl.fcntl(self.fd, fcntl.F_GETFL) & os.O_ACCMODE != os.O_RDONLY
            self._output = self.fd if is_writable else os.open(os.ttyname(self.fd), os.O_WRONLY | os.O_NOCTTY)
        return self._output

    def write(self, data: bytes) -> None:
        # A terminal that has closed is noticed on its reading side.
        with suppress(OSError):
            while data:
                try:
                    data = data[os.write(self.output(), data) :]
                except BlockingIOError:
                    ready([self.output()], None, select.POLLOUT)

    def drop_keys(self) -> None:
        if not self.in_background():
            with suppress(termios.error):
                termios.tcflush(self.fd, termios.TCIFLUSH)

    def in_background(self) -> bool:
        return _foreground(self.fd) not in (None, os.getpgrp())

    def wait_for_foreground(self) -> None:
        """Stops a background job until `fg`, as reading would."""
        try:
            # The kernel applies job control before it looks at the length, so no key is taken.
            with suppress(BlockingIOError):
                os.read(self.fd, 0)
        except OSError as error:
            raise Error(f"cannot use the terminal from the background: {error.strerror}") from None

    def signal_job(self, number: int) -> None:
        """Sends a signal as the terminal would for a key: to this process's group, if the terminal controls it."""
        # Unblocking makes this thread take the signal before it goes on, if no other thread has.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, [number])
        try:
            os.kill(os.getpid() if _foreground(self.fd) is None else 0, number)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)


class Relay:
    """Reads keys for the daemon. It is made right after the terminal has left its `original` modes."""

    def __init__(self, terminal: int, original: Modes) -> None:
        self._terminal = terminal
        self._typed_ahead = bytes_waiting(terminal) if original.is_line_mode() else 0
        self._end_of_file = bytes([original.control_chars()["eof"]])
        self.stop_after: bytes | None = None
        """Set while the daemon waits for input."""

    def take_keys(self) -> bytes | None:
        """The keys that the daemon has asked for, if any are waiting. No bytes means that the terminal has closed."""
        if self.stop_after is None:
            return None
        waiting = min(bytes_waiting(self._terminal), _BATCH_BYTES)
        keys = b""
        with suppress(OSError):
            while len(keys) < waiting and not (keys and keys[-1] in self.stop_after):
                more = self._read(1 if self.stop_after else waiting - len(keys))
                if not more:
                    break
                keys += more
        if not keys and not ready([self._terminal], events=0):
            return None
        self.stop_after = None
        return keys

    def _read(self, count: int) -> bytes:
        keys = os.read(self._terminal, count)
        # The kernel stores an end-of-file character that was typed in line mode as a zero byte.
        early = min(self._typed_ahead, len(keys))
        self._typed_ahead -= early
        return keys[:early].replace(b"\0", self._end_of_file) + keys[early:]


def _foreground(terminal: int) -> int | None:
    """`None` unless this is the process's controlling terminal."""
    try:
        return os.tcgetpgrp(terminal)
    except OSError:
        return None


def _open_real_device(descriptor: int) -> int | None:
    """For `/dev/tty`, opens the pseudo-terminal that it stands for, so that the daemon can hold it."""
    with suppress(OSError):
        if os.major(os.fstat(descriptor).st_rdev) == _ALIAS_MAJOR:
            (number,) = struct.unpack("I", fcntl.ioctl(descriptor, _TIOCGDEV, bytes(4)))
            if os.major(number) == _PSEUDO_TERMINAL_MAJOR:
                real = os.open(f"/dev/pts/{os.minor(number)}", os.O_RDWR | os.O_NOCTTY)
                # In a container the same number can be another terminal.
                if _foreground(real) == _foreground(descriptor):
                    return real
                os.close(real)
    return None
