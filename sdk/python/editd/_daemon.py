"""Finding the daemon, starting it, and making sure that it is this user's."""

from __future__ import annotations

import os
import socket
import stat
import struct
import sys
import time
from contextlib import suppress

from ._errors import DaemonError, NotAnsweringError, NotInstalledError
from ._waiting import IS_SUPPORTED

VERSION = "0.2.0"
TIMEOUT = 3.0
"""How many seconds a daemon may say nothing before it counts as hung."""
_START_SECONDS = 60.0
_SOCKET_PATH_BYTES = 107
_CREDENTIALS = struct.Struct("iII")


def reach() -> tuple[socket.socket, str]:
    """A socket connected to the daemon, which is started if it is not running, and its path."""
    if not IS_SUPPORTED:
        raise NotInstalledError.no_executable()
    path = _expected_path()
    starts = 0
    while (connected := connect(path)) is None:
        # A daemon that has just started can be stopped before we reach it.
        if starts == 3:
            raise DaemonError("the editd daemon ends as soon as it starts; `edclient doctor` may say why")
        path, starts = _start(), starts + 1
    return connected, path


def connect(path: str) -> socket.socket | None:
    """`None` when no daemon listens there."""
    connected = socket.socket(socket.AF_UNIX, socket.SOCK_STREAM)
    try:
        connected.setblocking(False)
        _connect_patiently(connected, path)
        _, uid, _ = _CREDENTIALS.unpack(connected.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, _CREDENTIALS.size))
        if uid != os.geteuid():
            remedy = "unset EDITD_SOCKET, or set it to a socket of your own"
            raise DaemonError(f"the daemon at {path!r} belongs to user {uid}; {remedy}")
    except BaseException as error:
        connected.close()
        if isinstance(error, (FileNotFoundError, ConnectionRefusedError, NotADirectoryError)):
            return None
        if isinstance(error, OSError):
            remedy = "set EDITD_SOCKET to a path in a folder you own"
            raise DaemonError(f"cannot connect to {path!r}: {error.strerror or error}; {remedy}") from None
        raise
    return connected


def _connect_patiently(connected: socket.socket, path: str) -> None:
    deadline = time.monotonic() + TIMEOUT
    while time.monotonic() < deadline:
        # The daemon's queue of new clients is full.
        with suppress(BlockingIOError):
            return connected.connect(path)
        time.sleep(0.005)
    raise NotAnsweringError.at(path)


def _expected_path() -> str:
    named = os.environ.get("EDITD_SOCKET")
    path = os.path.join(os.getcwd(), named) if named and not os.path.isabs(named) else named or _default_path()
    length = len(os.fsencode(path))
    if length > _SOCKET_PATH_BYTES:
        raise DaemonError(
            f"the socket path {path!r} is {length} bytes long, over the system's limit of {_SOCKET_PATH_BYTES}; "
            "set EDITD_SOCKET to a shorter one"
        )
    return path


def _default_path() -> str:
    uid = os.geteuid()
    folder = f"/tmp/editd-{uid}"
    runtime = os.environ.get("XDG_RUNTIME_DIR", "")
    with suppress(OSError):
        if os.path.isabs(runtime) and os.stat(runtime).st_uid == uid:
            folder = os.path.join(runtime, "editd")
    with suppress(OSError):
        found = os.lstat(folder)
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != uid or found.st_mode & 0o077:
            remedy = "remove it or set EDITD_SOCKET"
            raise DaemonError(
                f"the socket folder {folder!r} is not a private folder of this user (mode 0700); {remedy}"
            )
    return os.path.join(folder, "socket")


def find_executable() -> str | None:
    """The one that the package carries comes first, since it is of the same release."""
    folders = [*_carried_folders(), *os.get_exec_path(), os.path.dirname(sys.executable or "")]
    paths = (os.path.join(folder, "edclient") for folder in folders if folder and IS_SUPPORTED)
    return next((path for path in paths if os.access(path, os.X_OK) and os.path.isfile(path)), None)


def _carried_folders() -> list[str]:
    """Where the wheel's executable may be: as its installer has recorded, or else `pip --target` has moved it."""
    site = os.path.dirname(os.path.dirname(os.path.abspath(__file__)))
    with suppress(OSError), open(os.path.join(site, f"editd-{VERSION}.dist-info", "RECORD"), "rb") as record:
        for row in record:
            folder, found, _ = os.fsdecode(row).partition("/edclient,")
            if found and folder.endswith("bin"):
                return [os.path.join(site, "bin"), os.path.normpath(os.path.join(site, folder))]
    return []


def _start() -> str:
    """Returns the daemon's socket. `edclient` also finds a daemon that another environment started elsewhere."""
    import subprocess

    executable = find_executable()
    if executable is None:
        raise NotInstalledError.no_executable("the editd daemon is not running and ")
    try:
        ended = subprocess.run(
            [executable, "daemon", "start"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            start_new_session=True,
            timeout=_START_SECONDS,
            check=False,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise DaemonError(f"cannot start the editd daemon: {error}") from None
    # The output decides, since a program that reaps its own children takes the exit status from us.
    if ended.stdout.endswith(b"\n"):
        return os.fsdecode(ended.stdout[:-1])
    complaints = ended.stderr.decode(errors="replace").splitlines()
    cause = complaints[-1] if complaints else "it ended without a word; try `edclient daemon run`"
    prefix = "cannot start the editd daemon: "
    raise DaemonError(prefix + cause.removeprefix("edclient: ").removeprefix(prefix))
