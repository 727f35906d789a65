"""What the daemon is told about this process, since it reads nothing on a client's behalf."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import Any

from ._messages import TERMINFO_BYTES

_TERMINFO_FOLDERS = [
    "/etc/terminfo",
    "/lib/terminfo",
    "/usr/share/terminfo",
    "/usr/lib/terminfo",
    "/usr/local/share/terminfo",
]


def settings(program: str | None) -> list[Any]:
    name = os.environ.get("TERM", "")
    locale = next(filter(None, map(os.environ.get, ["LC_ALL", "LC_CTYPE", "LANG"])), "")
    return [
        {"Program": _program_name() if program is None else program},
        {"Locale": locale},
        {"Color": not os.environ.get("NO_COLOR")},
        {"Host": os.uname().nodename},
        {"Terminal": {"name": name, "terminfo": _terminfo(name)}},
    ]


def is_dumb() -> bool:
    return os.environ.get("TERM", "") in ("", "dumb")


def working_directory() -> str | None:
    try:
        return os.getcwd()
    except OSError:
        return None


def editrc_file() -> str:
    return os.environ.get("EDITRC") or os.path.expanduser("~/.editrc")


def _program_name() -> str:
    folder, name = os.path.split(sys.argv[0] if sys.argv else "")
    if name == "__main__.py":
        name = os.path.basename(folder)
    return "python" if name in ("", "-", "-c") else name.removesuffix(".py")


def _terminfo(name: str) -> bytes:
    """The compiled entry; no bytes when there is none."""
    if not name or name.startswith(".") or "/" in name:
        return b""
    listed = os.environ.get("TERMINFO_DIRS", "").split(":")
    for folder in filter(
        None, [os.environ.get("TERMINFO"), os.path.expanduser("~/.terminfo"), *listed, *_TERMINFO_FOLDERS]
    ):
        with suppress(OSError), open(os.path.join(folder, name[0], name), "rb") as entry:
            return entry.read(TERMINFO_BYTES)
    return b""
