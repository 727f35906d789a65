"""Offsets, text that is safe for a terminal, and bytes as people really save them."""

from __future__ import annotations

import codecs
import re
from itertools import accumulate
from typing import Callable

from ._codec import utf8

_CONTROL = "[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]"
_MARKS = {codecs.BOM_UTF8: "utf-8", codecs.BOM_UTF16_LE: "utf-16-le", codecs.BOM_UTF16_BE: "utf-16-be"}


def byte_offset(text: str, index: int) -> int:
    """The protocol's offset for a `str` index, which is kept inside the text."""
    return len(utf8(text[: max(index, 0)]))


def byte_offsets(text: str) -> Callable[[int], int]:
    """`byte_offset` for many indices into one text."""
    table = range(len(text) + 1) if text.isascii() else [0, *accumulate(len(utf8(character)) for character in text)]
    return lambda index: table[min(max(index, 0), len(text))]


def str_index(text: str, offset: int) -> int:
    return len(utf8(text)[:offset].decode(errors="ignore"))


def harmless(text: str) -> str:
    """Spells control characters out, as `^[` or `<U+009B>`, so that a terminal only shows them."""

    def spell(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"^{chr(code ^ 0x40)}" if code < 0x80 else f"<U+{code:04X}>"

    return re.sub(_CONTROL, spell, text)


def printable(text: str) -> str:
    """The text for a terminal. Colours, tabs and newlines are kept, and other controls are made harmless."""
    pieces = re.split("(\x1b\\[[0-9;:]*m|[\t\n])", text.replace("\r\n", "\n"))
    return "".join(piece if index % 2 else harmless(piece) for index, piece in enumerate(pieces))


def printable_lines(text: str) -> str:
    return printable(text).removesuffix("\n") + "\n"


def is_unicode(text: str) -> bool:
    """False for a file name that is not in the locale's encoding, which Python keeps with lone surrogates."""
    return not re.search("[\ud800-\udfff]", text)


def detect(data: bytes) -> tuple[str | None, bytes]:
    """The encoding that the first bytes show, if they show one, and the data without its byte-order mark."""
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding, data[len(mark) :]
    # Text has no zero bytes, except as the high halves of UTF-16.
    sample = data[:512]
    even, odd, units = sample[::2].count(0), sample[1::2].count(0), len(sample) // 2
    if odd * 2 > units and even * 8 < odd:
        return "utf-16-le", data
    if even * 2 > units and odd * 8 < even:
        return "utf-16-be", data
    return None, data


def decode(data: bytes, encoding: str = "utf-8") -> str:
    """Bytes that are not in the expected encoding are read as Windows-1252, which covers Latin-1."""
    detected, body = detect(data)
    encoding = detected or encoding
    try:
        return body.decode(encoding)
    except UnicodeDecodeError:
        return body.decode(encoding if encoding.startswith("utf-16") else "cp1252", "replace")
