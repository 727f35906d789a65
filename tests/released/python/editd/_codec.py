"""The shapes that messages are built from, and their bytes.

A struct is a dict. A variant is its name, or `{name: value}` when it carries something.
"""

from __future__ import annotations

from struct import Struct as Layout
from struct import error as LayoutError
from typing import Any

_LENGTH = Layout("<Q")
_TAG = Layout("<I")


class MalformedError(ValueError):
    """The bytes are not a value of the shape."""


class Shape:
    def write(self, value: Any, out: bytearray) -> None:
        raise NotImplementedError

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        """The value that starts at `at`, and where it ends."""
        raise NotImplementedError

    def encode(self, value: Any) -> bytearray:
        out = bytearray()
        self.write(value, out)
        return out

    def decode(self, data: bytes) -> Any:
        try:
            value, end = self.read(data, 0)
        except (LayoutError, IndexError):
            raise MalformedError("it ends inside a field") from None
        except UnicodeDecodeError:
            raise MalformedError("a string in it is not UTF-8") from None
        if end != len(data):
            raise MalformedError("it has bytes after its last field")
        return value


class Number(Shape):
    def __init__(self, code: str) -> None:
        self._layout = Layout("<" + code)

    def write(self, value: int, out: bytearray) -> None:
        try:
            out += self._layout.pack(value)
        except LayoutError:
            raise ValueError(f"{value!r} is not a whole number in the allowed range") from None

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        return self._layout.unpack_from(data, at)[0], at + self._layout.size


class Bytes(Shape):
    def write(self, value: Any, out: bytearray) -> None:
        out += _LENGTH.pack(len(value))
        out.extend(value)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        start = at + _LENGTH.size
        end = start + _LENGTH.unpack_from(data, at)[0]
        if end > len(data):
            raise IndexError
        return data[start:end], end


def utf8(text: str) -> bytes:
    """A lone surrogate, as in an undecodable file name, becomes `?`."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str, not {type(text).__name__}")
    return text.encode("utf-8", "replace")


class String(Bytes):
    def write(self, value: str, out: bytearray) -> None:
        super().write(utf8(value), out)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        value, end = super().read(data, at)
        return value.decode(), end


class Option(Shape):
    def __init__(self, inner: Shape) -> None:
        self.inner = inner

    def write(self, value: Any, out: bytearray) -> None:
        out.append(value is not None)
        if value is not None:
            self.inner.write(value, out)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        return self.inner.read(data, at + 1) if data[at] else (None, at + 1)


class List(Shape):
    def __init__(self, inner: Shape) -> None:
        self.inner = inner

    def write(self, value: list[Any], out: bytearray) -> None:
        out += _LENGTH.pack(len(value))
        for item in value:
            self.inner.write(item, out)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        (count,) = _LENGTH.unpack_from(data, at)
        at += _LENGTH.size
        items = []
        for _ in range(count):
            item, at = self.inner.read(data, at)
            items.append(item)
        return items, at


class Tuple(Shape):
    def __init__(self, *parts: Shape) -> None:
        self.parts = parts

    def write(self, value: Any, out: bytearray) -> None:
        for index, part in enumerate(self.parts):
            part.write(value[index], out)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        items = []
        for part in self.parts:
            item, at = part.read(data, at)
            items.append(item)
        return items, at


class Struct(Shape):
    def __init__(self, **fields: Shape) -> None:
        self.fields = fields

    def write(self, value: dict[str, Any], out: bytearray) -> None:
        for name, field in self.fields.items():
            field.write(value[name], out)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        value = {}
        for name, field in self.fields.items():
            value[name], at = field.read(data, at)
        return value, at


class Enum(Shape):
    """Variants in the order of their tags: first any that are only a name, then the rest."""

    def __init__(self, *names: str, **variants: Shape | None) -> None:
        self.variants = [*((name, None) for name in names), *variants.items()]
        self._tags = {name: tag for tag, (name, _) in enumerate(self.variants)}

    def write(self, value: Any, out: bytearray) -> None:
        name, content = unpack(value)
        tag = self._tags[name]
        out += _TAG.pack(tag)
        shape = self.variants[tag][1]
        if shape is not None:
            shape.write(content, out)

    def read(self, data: bytes, at: int) -> tuple[Any, int]:
        (tag,) = _TAG.unpack_from(data, at)
        if tag >= len(self.variants):
            raise MalformedError(f"tag {tag} is unknown")
        name, shape = self.variants[tag]
        if shape is None:
            return name, at + _TAG.size
        content, end = shape.read(data, at + _TAG.size)
        return {name: content}, end


def unpack(variant: str | dict[str, Any]) -> tuple[str, Any]:
    """A variant's name and what it carries."""
    if isinstance(variant, str):
        return variant, None
    (pair,) = variant.items()
    return pair


BOOL, U8, U16, U32, U64, I32, I64 = map(Number, "?BHIQiq")
BYTES = Bytes()
STRING = String()
