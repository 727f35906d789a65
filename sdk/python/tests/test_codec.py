"""The codec against the golden vectors, and the helpers for text."""

import json
import subprocess
import sys
import unittest
from pathlib import Path

from editd import _codec, _text
from editd._messages import EVENT, REQUEST

ALL_VECTORS = json.loads((Path(__file__).parents[3] / "protocol/tests/vectors.json").read_text(encoding="utf-8"))
SHAPES = {"Request": REQUEST, "Event": EVENT}


def is_used(vector):
    try:
        return bool(SHAPES[vector["type"]].encode(vector["value"]))
    except KeyError:
        return False


def single_options(value):
    """Each item of a list of options by itself, since a vector may mix those that are used with others."""
    name, content = _codec.unpack(value)
    return [{name: [item]} for item in content] if name in ("Read", "Configure") else []


VECTORS = list(filter(is_used, ALL_VECTORS))


class Vectors(unittest.TestCase):
    def test_each_option_that_is_used_has_its_bytes(self):
        for vector in ALL_VECTORS:
            for value in single_options(vector["value"]):
                if is_used({**vector, "value": value}):
                    self.assertIn(REQUEST.encode(value)[12:].hex(), vector["hex"])

    def test_each_encodes_and_decodes(self):
        self.assertEqual({vector["type"] for vector in VECTORS}, set(SHAPES))
        for vector in VECTORS:
            with self.subTest(vector["value"]):
                shape = SHAPES[vector["type"]]
                self.assertEqual(shape.encode(vector["value"]).hex(), vector["hex"])
                decoded = shape.decode(bytes.fromhex(vector["hex"]))
                self.assertEqual(json.loads(json.dumps(decoded, default=list)), vector["value"])

    def test_a_cut_or_padded_body_is_refused(self):
        for vector in VECTORS:
            body = bytes.fromhex(vector["hex"])
            for damaged in [body + b"\0", *(body[:length] for length in range(len(body)))]:
                self.assertRaises(_codec.MalformedError, SHAPES[vector["type"]].decode, damaged)

    def test_lengths_and_tags_are_not_trusted(self):
        for shape in (_codec.STRING, _codec.List(_codec.U8), EVENT):
            self.assertRaises(_codec.MalformedError, shape.decode, b"\xff" * 9)

    def test_wrong_values_raise_the_usual_errors(self):
        self.assertRaises(TypeError, REQUEST.encode, {"Print": b"bytes"})
        self.assertRaises(ValueError, REQUEST.encode, {"SetLine": {"text": "", "cursor": -1}})
        self.assertEqual(REQUEST.decode(bytes(REQUEST.encode({"Print": "a\udcff"}))), {"Print": "a?"})


class Text(unittest.TestCase):
    def test_offsets_count_characters_and_stay_inside(self):
        for text, offsets in [("aé日😀", [0, 0, 1, 3, 6, 10, 10]), ("abcd", [0, 0, 1, 2, 3, 4, 4])]:
            self.assertEqual([_text.byte_offset(text, index) for index in range(-1, 6)], offsets)
            self.assertEqual(list(map(_text.byte_offsets(text), range(-1, 6))), offsets)
            self.assertEqual([_text.str_index(text, offset) for offset in offsets[1:-1]], [0, 1, 2, 3, 4])

    def test_controls_are_shown_and_colours_kept(self):
        self.assertEqual(_text.harmless("a\x1b[2J\n\x9b\u202e\x7fé"), "a^[[2J^J<U+009B><U+202E>^?é")
        self.assertEqual(_text.printable_lines("\x1b[1;31ma\tb\r\n\x1b]0;t\x07"), "\x1b[1;31ma\tb\n^[]0;t^G\n")


class Import(unittest.TestCase):
    def test_slow_modules_are_left_until_needed(self):
        program = "import sys, editd; editd.Editor(); print(*sys.modules)"
        loaded = subprocess.check_output([sys.executable, "-S", "-c", program], text=True).split()
        self.assertIn("editd", loaded)
        self.assertFalse({"asyncio", "subprocess", "tempfile", "dataclasses", "inspect", "shutil"} & set(loaded))
