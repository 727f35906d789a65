"""Daemons that are missing, not this user's, or of another release. Each is a stand-in in the test's own folder."""

import os
import socket
import struct
import threading
from unittest import mock

from support import Isolated

import editd
from editd._messages import EVENT


def frame(body):
    return struct.pack("<I", len(body)) + body


class Finding(Isolated):
    def setUp(self):
        super().setUp()
        os.environ["PATH"] = str(self.home)
        beside_python = mock.patch("sys.executable", str(self.home / "python"))
        beside_python.start()
        self.addCleanup(beside_python.stop)

    def serve(self, reply):
        listener = socket.socket(socket.AF_UNIX)
        listener.bind(str(self.socket))
        listener.listen()
        self.received = b""

        def answer():
            with listener, listener.accept()[0] as client:
                try:
                    client.sendall(reply)
                    while data := client.recv(4096):
                        self.received += data
                except ConnectionError:
                    pass

        self.server = threading.Thread(target=answer, daemon=True)
        self.server.start()

    def assert_fails(self, message, kind=editd.DaemonError):
        self.assertRaisesRegex(kind, message, editd.History().names)

    def test_edclient_is_missing(self):
        self.assert_fails("`edclient` is not on PATH; install it with", editd.NotInstalledError)

    def test_the_daemon_cannot_start(self):
        (self.home / "edclient").write_text("#!/bin/sh\necho 'edclient: the disk is on fire' >&2\nexit 3\n")
        (self.home / "edclient").chmod(0o755)
        self.assert_fails("^cannot start the editd daemon: the disk is on fire$")

    def test_the_path_is_too_long(self):
        os.environ["EDITD_SOCKET"] = str(self.home / ("x" * 150))
        self.assert_fails("limit of 107; set EDITD_SOCKET")

    def test_a_default_folder_must_be_private(self):
        del os.environ["EDITD_SOCKET"]
        os.environ["XDG_RUNTIME_DIR"] = str(self.home)
        folder = self.home / "editd"
        folder.mkdir()
        folder.chmod(0o755)
        self.assert_fails("not a private folder")
        folder.chmod(0o700)
        self.assert_fails("not running", editd.NotInstalledError)
        folder.rename(self.home / "elsewhere")
        folder.symlink_to(self.home / "elsewhere")
        self.assert_fails("not a private folder")

    def test_another_users_daemon_is_told_nothing(self):
        self.serve(b"")
        owner = os.geteuid()
        with mock.patch("os.geteuid", return_value=owner + 1):
            self.assert_fails(f"belongs to user {owner};")
        self.server.join()
        self.assertEqual(self.received, b"")

    def test_another_program(self):
        self.serve(b"HTTP/1.1 400 Bad Request\r\n")
        self.assert_fails("another program's socket")

    def test_no_common_version(self):
        self.serve(b"EDTD\2\0\0\0\3\0\0\0")
        self.assert_fails("versions 2 to 3 and this program speaks version 1")

    def test_a_later_release_is_understood(self):
        names = EVENT.encode({"History": {"Names": [{"name": "demo", "entries": 2, "newest_ms": 0}]}})
        self.serve(b"EDTD\1\0\0\0\3\0\0\0" + frame(b"\xff\0\0\0news") + frame(names))
        self.assertEqual(editd.History().names(), {"demo": 2})

    def test_silence(self):
        self.serve(b"")
        with mock.patch("editd._connection.TIMEOUT", 0.05):
            self.assert_fails("not answering; run `edclient daemon restart`")
