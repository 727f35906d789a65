"""A terminal's modes, and the raw mode that editing needs."""

from __future__ import annotations

import termios
from contextlib import suppress
from termios import ECHO, ECHONL, ICANON, ICRNL, IEXTEN, IGNCR, INLCR, ISIG, ISTRIP, ONLCR, ONLRET, OPOST
from typing import Any, NamedTuple

from ._codec import unpack
from ._errors import Error

# Python's termios lacks these two.
_LINUX_FLAGS = {"extproc": 0o200000, "xtabs": 0o14000}
_FLAG_NAMES = {
    "input": "ignbrk brkint ignpar parmrk inpck istrip inlcr igncr icrnl iuclc ixon ixany ixoff imaxbel",
    "output": "opost olcuc onlcr ocrnl onocr onlret ofill ofdel nldly crdly tabdly xtabs bsdly vtdly ffdly",
    "control": "cstopb cread parenb parodd hupcl clocal crtscts",
    "local": "isig icanon echo echoe echok echonl noflsh tostop echoctl echoprt echoke flusho pendin iexten extproc",
}
_CONTROL_CHARS = {
    "erase": termios.VERASE,
    "kill": termios.VKILL,
    "eof": termios.VEOF,
    "word_erase": termios.VWERASE,
    "literal_next": termios.VLNEXT,
    "reprint": termios.VREPRINT,
    "interrupt": termios.VINTR,
    "quit": termios.VQUIT,
    "suspend": termios.VSUSP,
}


class Modes(NamedTuple):
    """The fields of a `termios`, under the protocol's names."""

    input: int
    output: int
    control: int
    local: int
    chars: bytes

    @classmethod
    def of(cls, terminal: int) -> Modes:
        try:
            attributes = termios.tcgetattr(terminal)
        except termios.error as error:
            raise Error(f"cannot use the terminal: {error.args[-1]}") from None
        chars = bytes(char if isinstance(char, int) else ord(char) for char in attributes[6])
        return cls._make([*attributes[:4], chars])

    def apply(self, terminal: int) -> None:
        """Sets the modes at once: it neither waits for output nor drops input."""
        # It fails only when the terminal has closed, which reading finds out.
        with suppress(termios.error):
            speeds = termios.tcgetattr(terminal)[4:6]
            termios.tcsetattr(terminal, termios.TCSANOW, [*self[:4], *speeds, list(self.chars)])

    def are_set(self, terminal: int) -> bool:
        """Whether the terminal still has these modes. A shell sets its own when it takes the terminal back."""
        try:
            now = Modes.of(terminal)
        except Error:
            return False
        return (now.input, now.local) == (self.input, self.local)

    def for_editing(self, settings: list[Any]) -> Modes:
        """`ICRNL` and `INLCR` are both on, so that an Enter typed ahead is a newline to a next reader in line mode."""
        raw = self._replace(
            input=self.input & ~(IGNCR | ISTRIP) | ICRNL | INLCR,
            output=self.output & ~ONLRET | OPOST | ONLCR,
            local=self.local & ~(ICANON | ECHO | ECHONL | ISIG | IEXTEN | _LINUX_FLAGS["extproc"]),
        )
        return raw._with_char("min", 1)._with_char("time", 0).changed(settings)

    def without_input_processing(self) -> Modes:
        return self._replace(input=self.input & ~(ICRNL | INLCR | termios.IXON))

    def repaired(self) -> Modes:
        """Themselves, unless they are editing modes that a killed reader left behind: then the usual line mode."""
        if self.input & (ICRNL | INLCR) != ICRNL | INLCR or self.local & (ICANON | ECHO | ISIG):
            return self
        return self._replace(input=self.input & ~INLCR, local=self.local | ICANON | ECHO | ISIG | IEXTEN)

    def changed(self, settings: list[Any]) -> Modes:
        """Applies `setty`'s changes. A name that this system lacks changes nothing."""
        modes = self
        for kind, setting in map(unpack, settings):
            modes = modes._with_flag(**setting) if kind == "Flag" else modes._with_char(**setting)
        return modes

    def is_line_mode(self) -> bool:
        return bool(self.local & ICANON)

    def control_chars(self) -> dict[str, int]:
        return {name: self.chars[index] for name, index in _CONTROL_CHARS.items()}

    def _with_flag(self, name: str, on: bool) -> Modes:
        mask = getattr(termios, name.upper(), _LINUX_FLAGS.get(name, 0))
        fields = self._asdict()
        for group, names in _FLAG_NAMES.items():
            if name in names.split():
                fields[group] = fields[group] | mask if on else fields[group] & ~mask
        return Modes(**fields)

    def _with_char(self, name: str, value: int | None) -> Modes:
        chars = bytearray(self.chars)
        index = getattr(termios, "V" + name.upper(), len(chars))
        if index < len(chars):
            chars[index] = value or 0
        return self._replace(chars=bytes(chars))
