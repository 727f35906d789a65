"""The ways in which a call fails. Each message is one line that names the cause and, where there is one, the remedy."""

from __future__ import annotations

import sys
from contextlib import suppress

from ._text import harmless


class Error(Exception):
    """The base of editd's own exceptions."""

    __module__ = "editd"


class DaemonError(Error):
    """The daemon cannot be started, reached or trusted."""

    __module__ = "editd"


class NotInstalledError(DaemonError):
    """No daemon is running, and there is no `edclient` to start one."""

    __module__ = "editd"


class DisconnectedError(DaemonError):
    def __init__(self) -> None:
        super().__init__("the editd daemon closed the connection; `edclient doctor` may say why")


class NotAnsweringError(DaemonError):
    def __init__(self, path: str) -> None:
        super().__init__(f"the editd daemon at {path!r} is not answering; run `edclient daemon restart`")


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


def warn(message: str) -> None:
    """Tells the user of a problem that does not stop the read."""
    # With stderr closed there is nobody to tell.
    with suppress(OSError, ValueError, AttributeError):
        sys.stderr.write(f"editd: {harmless(message)}\n")
        sys.stderr.flush()
