"""The ways in which a call fails. Each message is one line that names the cause and, where there is one, the remedy."""

from __future__ import annotations

import sys
from contextlib import suppress
from typing import Any

from ._codec import unpack
from ._text import harmless


class Error(Exception):
    """The base of editd's own exceptions."""

    __module__ = "editd"


class DaemonError(Error):
    """The daemon cannot be started, reached or trusted."""

    __module__ = "editd"


class NotInstalledError(DaemonError):
    """There is no `edclient`, or this is a system on which editd does not run."""

    __module__ = "editd"

    @classmethod
    def no_executable(cls, start: str = "") -> NotInstalledError:
        if sys.platform != "linux":
            return cls(f"editd runs on Linux, and this is {sys.platform}")
        return cls(
            f"{start}`edclient` is not on PATH; install it with `cargo install --locked --path client` in editd's "
            "source folder, from its Debian package or from its Linux wheel"
        )


class DisconnectedError(DaemonError):
    pass


class NotAnsweringError(DaemonError):
    @classmethod
    def at(cls, path: str) -> NotAnsweringError:
        return cls(f"the editd daemon at {path!r} is not answering; run `edclient daemon restart`")


class RefusedError(Error):
    """A request was refused. `kind` is the protocol's name for why, such as `"Invalid"` or `"TerminalBusy"`."""

    __module__ = "editd"

    def __init__(self, message: str, kind: str = "Failed") -> None:
        super().__init__(message)
        self.kind = kind


class IncompleteInputError(Error):
    """The text ends inside a quote or after a backslash."""

    __module__ = "editd"


class Cancelled(Error):
    """`Editor.cancel` ended the read. It holds the text so far, unless that is secret, and the cursor."""

    __module__ = "editd"

    def __init__(self, text: str = "", cursor: int = 0) -> None:
        super().__init__("the read was cancelled")
        self.text = text
        self.cursor = cursor


def failure(message: str, cause: Any) -> Error:
    """The exception for the protocol's `Cause`."""
    name, kind = unpack(cause or {"Refused": "Failed"})
    if name == "Refused":
        return RefusedError(message, kind)
    named = {"NotInstalled": NotInstalledError, "NotAnswering": NotAnsweringError, "Disconnected": DisconnectedError}
    return Error(message) if name == "Terminal" else named.get(name, DaemonError)(message)


def warn(message: str) -> None:
    """Tells the user of a problem that does not stop the read."""
    # With stderr closed there is nobody to tell.
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(f"editd: {harmless(message)}\n")
        sys.stderr.flush()
