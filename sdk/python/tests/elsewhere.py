"""Runs a scenario as on another system, without what Python lacks there: elsewhere.py darwin|win32 NAME"""

import asyncio  # noqa: F401 (the standard library must not see the disguise)
import getpass  # noqa: F401
import os
import runpy
import select
import signal
import socket
import sys
from pathlib import Path

LACKING = {
    "darwin": {os: "pipe2 memfd_create", socket: "SO_PEERCRED MSG_NOSIGNAL"},
    "win32": {
        os: "pipe2 memfd_create fork register_at_fork uname geteuid getpgrp posix_spawn pread lockf killpg tcgetpgrp",
        socket: "SO_PEERCRED MSG_NOSIGNAL SCM_RIGHTS",
        select: "poll POLLIN POLLOUT",
        signal: "SIGHUP SIGQUIT SIGCHLD SIGTSTP SIGCONT SIGWINCH",
    },
}

sys.platform = sys.argv.pop(1)
for module, names in LACKING[sys.platform].items():
    for name in names.split():
        delattr(module, name)
if sys.platform == "win32":
    sys.modules.update(dict.fromkeys(["fcntl", "termios", "readline"]))
runpy.run_path(str(Path(__file__).with_name("scenarios.py")), run_name="__main__")
