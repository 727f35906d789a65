"""A read's hold on the terminal's modes. Both sides know the original ones, so whichever survives restores them."""

from __future__ import annotations

from typing import Any

from ._environment import is_dumb
from ._modes import Modes
from ._terminal import Relay, Terminal

# The daemon is told that newlines arrive swapped, whatever setty says.
_SWAPPED = [{"Flag": {"name": name, "on": True}} for name in ("icrnl", "inlcr")]


class Hold:
    def __init__(self, terminal: Terminal, is_relayed: bool) -> None:
        self.terminal = terminal
        self.is_relayed = is_relayed
        self.relay: Relay | None = None
        """Set while this process has the terminal in raw mode."""
        self._original: Modes | None = None
        self._edit: list[Any] = []
        self._execute: list[Any] = []

    def note_modes(self) -> Modes:
        """Call it in the foreground, before the daemon is asked to take the terminal."""
        self.release()
        self._original = Modes.of(self.terminal.fd).repaired()
        return self._original

    def read_options(self) -> list[Any]:
        """What a `Read` must say about the terminal."""
        is_first = self._original is None
        original = self._original or self.note_modes()
        if self.is_relayed:
            return [{"Relay": self.terminal.describe(original)}]
        return [] if is_first else [{"OriginalModes": original._asdict()}]

    def started(self, edit: list[Any], execute: list[Any]) -> None:
        self._edit, self._execute = edit + _SWAPPED * self.is_relayed, execute
        if self.is_relayed and self._original is not None:
            self._original.for_editing(self._edit).apply(self.terminal.fd)
            self.relay = self.relay or Relay(self.terminal.fd, self._original)

    def is_intact(self) -> bool:
        """Whether the terminal has the editing modes, or those that the daemon sets during a long paste."""
        if self._original is None:
            return False
        editing = self._original.for_editing(self._edit)
        return editing.are_set(self.terminal.fd) or editing.without_input_processing().are_set(self.terminal.fd)

    def release(self) -> None:
        """Restores the modes, if it was this process that set them."""
        if self.relay is not None:
            self._restore()

    def rescue(self) -> None:
        """Restores the terminal in place of a daemon that no longer can."""
        if self.is_intact():
            self.terminal.write(b"\r\n" if is_dumb() else b"\x1b[m\x1b[?2004l\r\n")
            # What was typed at the prompt, which may be a password, must not go to the shell as a command.
            self.terminal.drop_keys()
        self._restore()

    def _restore(self) -> None:
        if self._original is not None and self.is_intact():
            self._original.changed(self._execute).apply(self.terminal.fd)
        self.relay = None
