"""No mistake is silent, and an error comes from the call that made it."""

import io
import os
import warnings

from support import Isolated

import editd


class Mistakes(Isolated):
    def test_a_setting_that_would_do_nothing_gives_a_warning_at_its_line(self):
        editor = editd.Editor()
        for name, value in [("complter", print), ("relay", True), ("hinter", "text")]:
            with self.subTest(name), self.assertWarnsRegex(RuntimeWarning, name) as caught:
                setattr(editor, name, value)
            self.assertEqual(caught.filename, __file__)

    def test_a_subclass_keeps_its_own_attributes_in_peace(self):
        class Mine(editd.Editor):
            pass

        with warnings.catch_warnings():
            warnings.simplefilter("error")
            Mine().database = "mine"

    def test_a_wrong_value_fails_in_the_call_that_gave_it(self):
        editor = editd.Editor(input=io.StringIO("line"))
        self.assertRaises(TypeError, editor.push, b"bytes")
        self.assertRaises(TypeError, editor.set_line, None)
        self.assertRaises(TypeError, editor.add_function, "name", None)
        self.assertRaises(TypeError, editor.key, print)
        self.assertRaises(TypeError, editor.output.write, b"bytes")
        self.assertRaises(TypeError, setattr, editor, "completer", "word")
        self.assertRaises(editd.RefusedError, editor.set_prompt, "x" * 70_000)
        self.assertRaisesRegex(TypeError, "password", editor.readline, password=True)
        self.assertEqual(editor.readline(), "line")

    def test_a_file_name_that_is_not_text_is_not_offered(self):
        for name in (b"caf\xe9.txt", "café.txt".encode()):
            open(os.fsencode(self.home) + b"/" + name, "w").close()
        line = editd.CompletionLine()
        line.word = f"{self.home}/caf"
        self.assertEqual(editd.complete_files(line, 0), [f"{self.home}/café.txt"])

    def test_an_endless_quote_is_refused(self):
        editor = editd.Editor(input=io.StringIO("'" + ("x" * 999 + "\n") * 9000))
        self.assertRaisesRegex(editd.RefusedError, "longer than the limit", editor.read_argv)
