"""Reading from pipes, files and stand-ins for stdin."""

import asyncio
import io
import os
import threading
from unittest import mock

from support import WithDaemon

import editd


class Piped(WithDaemon):
    def pipe(self, data, keep_open=False):
        reading, self.writing = os.pipe()
        os.write(self.writing, data)
        if keep_open:
            self.addCleanup(os.close, self.writing)
        else:
            os.close(self.writing)
        return self.opened(reading)

    def file(self, data):
        (self.home / "input").write_bytes(data)
        return self.opened(self.home / "input")

    def opened(self, source):
        stream = open(source, encoding="utf-8", newline="\n")  # noqa: SIM115
        self.addCleanup(stream.close)
        return stream

    def test_each_encoding_gives_clean_lines_and_no_byte_more(self):
        for encoding, mark in [
            *((name, mark) for name in ("utf-8", "utf-16-le", "utf-16-be") for mark in ("", "\ufeff")),
            ("latin-1", ""),
        ]:
            for source in (self.pipe, self.file):
                with self.subTest(encoding=encoding, mark=mark, source=source.__name__):
                    stream = source(f"{mark}héllo\r\n\nlast\n".encode(encoding) + b"rest")
                    editor = editd.Editor(input=stream)
                    self.assertEqual([editor.readline("> ") for _ in range(3)], ["héllo", "", "last"])
                    self.assertEqual(os.read(stream.fileno(), 99), b"rest")
                    self.assertRaises(EOFError, editor.readline)
        self.assertFalse(self.socket.exists(), "plain lines need no daemon")

    def test_lines_alternate_with_the_programs_own_reads(self):
        rows = [f"日本語 {number}" for number in range(3000)]
        for source in (self.pipe, self.file, lambda data: io.StringIO(data.decode())):
            with mock.patch("sys.stdin", source("\n".join(rows).encode())), mock.patch("sys.stdout", io.StringIO()):
                editor = editd.Editor()
                self.assertEqual([input() if number % 3 == 1 else editor.readline() for number in range(3000)], rows)
                self.assertRaises(EOFError, editor.readline)

    def test_lines_follow_reads_of_the_binary_buffer(self):
        stream = self.pipe(b"one\ntwo\n")
        self.assertEqual(stream.buffer.readline(), b"one\n")
        self.assertEqual(editd.Editor(input=stream).readline(), "two")

    def test_a_timeout_keeps_half_a_line(self):
        for has_read_before in (False, True):
            stream = self.pipe(b"first\nh\xc3", keep_open=True)
            editor = editd.Editor(input=stream)
            self.assertEqual(stream.readline().strip() if has_read_before else editor.readline(), "first")
            self.assertRaises(TimeoutError, editor.readline, timeout=0.01)
            os.write(self.writing, b"\xa9\n")
            self.assertEqual(editor.readline(), "hé")

    def test_a_timeout_keeps_the_rows_of_a_statement(self):
        editor = editd.Editor(input=self.pipe(b"select\n", keep_open=True), validator=lambda text: ";" in text)
        self.assertRaises(TimeoutError, editor.readline, timeout=0.01)
        os.write(self.writing, b"1;\n")
        self.assertEqual(editor.readline(), "select\n1;")

    def test_cancel_ends_a_wait(self):
        stream = self.pipe(b"select\n", keep_open=True)
        editor = editd.Editor(input=stream, validator=lambda text: threading.Thread(target=editor.cancel).start())
        self.assertRaises(editd.Cancelled, editor.readline)
        self.assertFalse(editor.cancel())

    def test_asyncio_waits_without_blocking(self):
        editor = editd.Editor(input=self.pipe(b"", keep_open=True))

        async def read():
            reading = asyncio.create_task(editor.readline_async())
            await asyncio.sleep(0)
            with self.assertRaisesRegex(RuntimeError, "already reading"):
                await editor.readline_async()
            os.write(self.writing, b"late\n")
            return await reading

        self.assertEqual(asyncio.run(read()), "late")

    def test_words_statements_and_keys(self):
        editor = editd.Editor(
            input=self.pipe("a 'b\nc' d\nx\ny;\n日z\n'open\n".encode()), validator=lambda text: ";" in text
        )
        self.assertEqual(editor.read_argv(validator=None), ["a", "b\nc", "d"])
        self.assertEqual(editor.readline(), "x\ny;")
        self.assertEqual([editor.read_key() for _ in range(3)], ["日", "z", "\n"])
        self.assertRaises(editd.IncompleteInputError, editor.read_argv)
        self.assertRaisesRegex(editd.Error, "needs a terminal", editor.pick)
        self.assertFalse(editor.interactive)

    def test_lines_are_recorded_only_on_request(self):
        stream = self.pipe(b"no\nasked\nalways\nsecret\n")
        editd.Editor("demo", input=stream).readline()
        editd.Editor("demo", input=stream).readline(record=True)
        editor = editd.Editor("demo", input=stream, record_piped=True)
        editor.readline()
        editor.readline(secret=True)
        self.assertEqual([entry.text for entry in editor.history.list()], ["asked", "always"])

    def test_output_follows_stdout_and_survives_a_wrapper_around_itself(self):
        output = editd.Editor().output
        with mock.patch("sys.stdout", io.StringIO()) as later:
            print("followed", file=output)
        wrapper = mock.Mock(wraps=output)
        with mock.patch("sys.stdout", wrapper), mock.patch("sys.__stdout__", later):
            print("wrapped")
        self.assertEqual(later.getvalue(), "followed\nwrapped\n")

    def test_printing_with_no_prompt_goes_to_stdout(self):
        with mock.patch("sys.stdout", io.StringIO()) as stdout, editd.Editor() as editor:
            editor.print("a", 1)
            print("half", end="", file=editor.output)
        self.assertEqual(stdout.getvalue(), "a 1\nhalf\n")
