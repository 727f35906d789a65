"""The daemon repeats a warning of lost entries until it is told that a person has seen it."""

from __future__ import annotations

import os
import sys
from contextlib import closing, suppress

from ._connection import Connection
from ._errors import Error, warn


def show_warning(warning: str) -> None:
    warn(warning)
    # If this fails, the warning is only shown once more.
    with suppress(Error, OSError, ValueError, AttributeError):
        if not os.path.samestat(os.fstat(sys.stderr.fileno()), os.stat(os.devnull)):
            with closing(Connection.to_daemon()) as connection:
                connection.call({"History": {"Shown": warning}}, "History")
