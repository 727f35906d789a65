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

PATIENCE = 3.0
"""How many seconds a daemon may say nothing before it counts as hung."""
_START_PATIENCE = 60.0
_SOCKET_PATH_BYTES = 107
_CREDENTIALS = struct.Struct("iII")


def reach() -> tuple[socket.socket, str]:
    """A socket connected to the daemon, which is started if it is not running, and its path."""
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
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        # The daemon's queue of new clients is full.
        with suppress(BlockingIOError):
            return connected.connect(path)
        time.sleep(0.005)
    raise NotAnsweringError(path)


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
        if os.stat(runtime).st_uid == uid:
            folder = os.path.join(os.path.abspath(runtime), "editd")
    with suppress(OSError):
        found = os.lstat(folder)
        if not stat.S_ISDIR(found.st_mode) or found.st_uid != uid or found.st_mode & 0o077:
            remedy = "remove it or set EDITD_SOCKET"
            raise DaemonError(
                f"the socket folder {folder!r} is not a private folder of this user (mode 0700); {remedy}"
            )
    return os.path.join(folder, "socket")


def _start() -> str:
    """Returns the daemon's socket. `edclient` also finds a daemon that another environment started elsewhere."""
    import shutil
    import subprocess

    executable = shutil.which("edclient") or shutil.which("edclient", path=os.path.dirname(sys.executable or ""))
    if executable is None:
        raise NotInstalledError(
            "the editd daemon is not running and `edclient` is not on PATH; install it with "
            "`cargo install --locked --path client` in editd's source folder, or from its Debian package"
        )
    try:
        ended = subprocess.run(
            [executable, "daemon", "start"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            start_new_session=True,
            timeout=_START_PATIENCE,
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
