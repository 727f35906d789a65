"""Lines from a pipe or a file.

No byte past a line's end is taken, since it may be meant for `sys.stdin` or the next program. Once the program has read
from the stream itself, the stream's buffer holds what comes next, and lines are taken from there.
"""

from __future__ import annotations

import codecs
import io
import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, TextIO

from ._errors import RefusedError
from ._terminal import bytes_waiting
from ._text import decode, detect
from ._waiting import ready

_BLOCK_BYTES = 4 << 10
_LINE_BYTES = 64 << 20
_WIDE_NEWLINES = {"utf-16-le": b"\n\0", "utf-16-be": b"\0\n"}


class PendingError(Exception):
    """The rest has not arrived. What has is kept for the next call."""


def descriptor_of(stream: TextIO | None) -> int | None:
    try:
        return None if stream is None else stream.fileno()
    except (AttributeError, io.UnsupportedOperation):
        return None


class Piped:
    """Its methods never wait: they raise `PendingError`, or `EOFError` at the end."""

    def __init__(self) -> None:
        self._bytes = bytearray()
        self._characters: list[str] = []
        self._wide: str | None = None
        """Set once the input has shown itself to be UTF-16."""

    def take_line(self, stream: TextIO) -> str:
        descriptor = _unbuffered_descriptor(stream)
        line = self._line_from_stream(stream) if descriptor is None else self._line_from_descriptor(descriptor, stream)
        if not line:
            raise EOFError("EOF when reading a line")
        return line.removesuffix("\n").removesuffix("\r")

    def take_character(self, stream: TextIO) -> str:
        descriptor = _unbuffered_descriptor(stream)
        if descriptor is None:
            with _never_waiting(stream):
                character = stream.read(1)
        else:
            character = self._character_from_descriptor(descriptor, _encoding(stream))
        if not character:
            raise EOFError("EOF when reading a key")
        return character

    def _line_from_stream(self, stream: TextIO) -> str:
        with _never_waiting(stream) as may_be_pending:
            # readline() would lose half a line to PendingError.
            while may_be_pending and self._characters[-1:] not in (["\n"], [""]):
                self._characters.append(stream.read(1))
            line = "".join(self._characters) if may_be_pending else stream.readline()
        self._characters = []
        return self._drain(_encoding(stream)) + line

    def _line_from_descriptor(self, descriptor: int, stream: TextIO) -> str:
        is_file = stat.S_ISREG(os.fstat(descriptor).st_mode)
        if is_file and self._wide is None:
            # An earlier process may have taken the byte-order mark.
            self._note_encoding(os.pread(descriptor, len(codecs.BOM_UTF16), 0))
        take = self._take_from_file if is_file else self._take_from_pipe
        while not take(descriptor):
            if len(self._bytes) > _LINE_BYTES:
                self._bytes.clear()
                raise RefusedError(f"the input has a line longer than the limit of {_LINE_BYTES} bytes", "TooLarge")
        return self._drain(_encoding(stream))

    def _take_from_file(self, descriptor: int) -> bool:
        """This and the next take some bytes, and return whether the line has ended."""
        start = os.lseek(descriptor, 0, os.SEEK_CUR)
        block = os.pread(descriptor, 1 if self._wide else _BLOCK_BYTES, start)
        block = block[: block.find(b"\n") + 1 or None]
        os.lseek(descriptor, start + len(block), os.SEEK_SET)
        self._bytes += block
        return not block or self._has_line_end()

    def _take_from_pipe(self, descriptor: int) -> bool:
        if not ready([descriptor]):
            raise PendingError
        for _ in range(bytes_waiting(descriptor) or 1):
            byte = os.read(descriptor, 1)
            self._bytes += byte
            if not byte or (byte in b"\n\0" and self._has_line_end()):
                return True
        return False

    def _has_line_end(self) -> bool:
        if self._wide is None and self._bytes.endswith(b"\n"):
            self._note_encoding(bytes(self._bytes[:512]))
        if self._wide is None:
            return self._bytes.endswith(b"\n")
        return len(self._bytes) % 2 == 0 and self._bytes.endswith(_WIDE_NEWLINES[self._wide])

    def _note_encoding(self, start: bytes) -> None:
        encoding, _ = detect(start)
        self._wide = encoding if encoding in _WIDE_NEWLINES else None

    def _character_from_descriptor(self, descriptor: int, encoding: str) -> str:
        while not codecs.getincrementaldecoder(self._wide or encoding)("replace").decode(self._bytes):
            if not ready([descriptor]):
                raise PendingError
            byte = os.read(descriptor, 1)
            if not byte:
                break
            self._bytes += byte
        return self._drain(encoding)

    def _drain(self, encoding: str) -> str:
        data, self._bytes = bytes(self._bytes), bytearray()
        return data.decode(self._wide, "replace").removeprefix("\ufeff") if self._wide else decode(data, encoding)


def _encoding(stream: TextIO) -> str:
    name = codecs.lookup(getattr(stream, "encoding", None) or "utf-8").name
    # The C locale is read as UTF-8, and UTF-16 shows itself.
    return "utf-8" if name == "ascii" or name.startswith("utf-16") else name


def _raw_file(stream: TextIO) -> io.FileIO | None:
    raw = getattr(getattr(stream, "buffer", None), "raw", None)
    return raw if isinstance(stream, io.TextIOWrapper) and isinstance(raw, io.FileIO) else None


def _unbuffered_descriptor(stream: Any) -> int | None:
    """The stream's descriptor, if the stream is a plain file object and has read nothing ahead."""
    raw = _raw_file(stream)
    if raw is None:
        return None
    with suppress(io.UnsupportedOperation), _never_waiting(stream, may_read=False):
        # A text stream refuses this once it has decoded anything.
        stream.reconfigure(errors=stream.errors)
        with suppress(PendingError):
            stream.buffer.peek(1)
            return None
        return raw.fileno()
    return None


@contextmanager
def _never_waiting(stream: TextIO, may_read: bool = True) -> Iterator[bool]:
    """Makes the stream raise `PendingError` where it would block, and says whether that was possible.

    `io` has no way to ask what is buffered, and `O_NONBLOCK` would be shared with other processes.
    """
    raw = _raw_file(stream)
    if raw is None:
        yield False
        return

    def readinto(buffer: bytearray) -> int | None:
        if not (may_read and ready([raw.fileno()])):
            raise PendingError
        return io.FileIO.readinto(raw, buffer)

    vars(raw)["readinto"] = readinto
    try:
        yield True
    finally:
        del vars(raw)["readinto"]
