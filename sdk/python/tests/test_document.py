"""docs/protocol*.md against the codec, which the golden vectors tie to the daemon."""

import re
import struct
import unittest
from pathlib import Path

from editd import _codec
from editd._messages import EVENT, REQUEST

DOCS = Path(__file__).parents[3] / "docs"
DOCUMENT = "".join(page.read_text(encoding="utf-8") for page in DOCS.glob("protocol*.md"))


def reachable(shape):
    yield shape
    inner = [getattr(shape, "inner", None), *getattr(shape, "parts", ()), *getattr(shape, "fields", {}).values()]
    for each in filter(None, inner + [content for _, content in getattr(shape, "variants", {}).values()]):
        yield from reachable(each)


def type_pattern(shape):
    """How the document writes a type. Any name will do for a struct or an enum."""
    for name in ("BOOL", "U8", "U32", "U64", "I32", "I64", "BYTES", "STRING"):
        if shape is getattr(_codec, name):
            return name.lower() + r"(?!\?)"
    if isinstance(shape, _codec.Option):
        return type_pattern(shape.inner).removesuffix(r"(?!\?)") + r"\?"
    return rf"\[{type_pattern(shape.inner)}\]" if isinstance(shape, _codec.List) else r"(?:[A-Z]\w+|\(.*?\))"


class Document(unittest.TestCase):
    def assert_documented(self, pattern):
        self.assertTrue(re.search(pattern, DOCUMENT), f"docs/protocol*.md has no {pattern}")

    def test_every_tag_and_field_is_there(self):
        for shape in {*reachable(REQUEST), *reachable(EVENT)}:
            for tag, (name, content) in getattr(shape, "variants", {}).items():
                is_named = content is None or isinstance(content, (_codec.Struct, _codec.Tuple))
                self.assert_documented(
                    rf"\b{tag}( \|)? `{name}`" + ("" if is_named else rf"[ |(]+`{type_pattern(content)}`")
                )
            fields = getattr(shape, "fields", {})
            self.assert_documented(".*".join(f"{name}: {type_pattern(field)}" for name, field in fields.items()))

    def test_the_worked_examples_are_right(self):
        rows = (DOCS / "protocol.md").read_text(encoding="utf-8").split("```text\n")[1].split("```")[0].splitlines()[1:]
        examples = [REQUEST.encode({"Read": [{"Prompt": "> "}, "Record"]}), EVENT.encode({"Finished": {"Line": "hi"}})]
        for column, body in zip((0, 45), examples):
            shown = bytes.fromhex("".join(row[column : column + 24] for row in rows))
            self.assertEqual(shown, struct.pack("<I", len(body)) + body)
