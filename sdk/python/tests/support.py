"""Gives a test case a home, socket and data folder of its own, so that it never touches real history."""

import os
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path
from unittest import mock


class Isolated(unittest.TestCase):
    def setUp(self):
        self.home = Path(tempfile.mkdtemp(prefix="editd-test-", dir="/tmp"))
        self.addCleanup(shutil.rmtree, self.home)
        self.socket = self.home / "socket"
        names = {"HOME": self.home, "EDITD_SOCKET": self.socket, "EDITD_DATA_DIR": self.home / "data"}
        environment = mock.patch.dict(os.environ, {name: str(path) for name, path in names.items()})
        environment.start()
        self.addCleanup(environment.stop)


class WithDaemon(Isolated):
    """The first call starts the daemon."""

    def setUp(self):
        super().setUp()
        self.addCleanup(self.stop_daemon)

    def stop_daemon(self):
        if self.socket.exists():
            subprocess.run(["edclient", "daemon", "stop"], check=True, capture_output=True)
