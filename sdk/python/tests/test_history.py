"""History and the tokenizer, against a real daemon."""

import asyncio
import os
import random

from support import WithDaemon

import editd
from editd._words import split_entered


def texts(entries):
    return [entry.text for entry in entries]


class Shared(WithDaemon):
    def test_add_list_search_and_delete(self):
        history = editd.History("demo")
        first = history.add("git status", time=1000.5, cwd="/src", exit=3, duration=0.25)
        for text in ("ls é", "git log", "ls é"):
            history.add(text)
        editd.History("other").add("git push")
        self.assertIsNone(history.add(" hidden"))

        oldest = history.list()[0]
        self.assertEqual(oldest[:5], (first, "demo", "git status", 1000.5, "/src"))
        self.assertEqual((oldest.exit, oldest.duration, history.list()[1].cwd), (3, 0.25, os.getcwd()))
        self.assertEqual(texts(history.list(2)), ["git log", "ls é"])
        self.assertEqual(texts(history.search("git")), ["git log", "git status"])
        self.assertEqual(texts(history.search("ls", match="prefix", unique=False)), ["ls é"] * 2)
        self.assertEqual(texts(history.search("gtst", match="fuzzy")), ["git status"])
        for condition in ({"exit": 3}, {"cwd": "/src"}, {"before": 2000}):
            self.assertEqual(texts(history.search(**condition)), ["git status"])
        self.assertEqual(texts(editd.History(None).search("git", limit=1)), ["git push"])

        self.assertRaises(ValueError, history.delete)
        self.assertEqual([history.delete([]), history.delete(first), history.delete(containing="git")], [0, 1, 1])
        self.assertEqual(history.names(), {"demo": 2, "other": 1})
        self.assertEqual((history.clear(), history.names()), (2, {"other": 1}))

    def test_a_bad_filter_never_widens_a_deletion(self):
        history = editd.History("demo")
        kept = history.add("is it kept?")
        bad = {
            "ids": [None, True, str(kept), bytes([kept]), [None], 1.0],
            "containing": [None, "", " ", b"kept", "\udcff"],
            "before": [None, True, "2000", float("inf"), float("nan"), 2e12],
        }
        for name, values in bad.items():
            for value in values:
                with self.subTest(name=name, value=value), self.assertRaises((TypeError, ValueError)):
                    history.delete(**{"containing": "kept", "ids": kept, name: value})
        self.assertEqual(len(history.list()), 1)

    def test_an_editor_with_no_history_deletes_nothing(self):
        editd.History().add("kept")
        history = editd.Editor(history=None).history
        self.assertEqual((history.clear(), history.delete(containing="kept"), texts(history.list())), (0, 0, ["kept"]))

    def test_words_are_split_alike_with_no_daemon(self):
        generator = random.Random(1)
        for _ in range(2000):
            text = "".join(generator.choices("aé \t'\"\\", k=generator.randrange(9)))
            tokens = editd.tokenize(text + "\n")
            self.assertEqual(split_entered(text), tokens.argv if tokens.status == "complete" else None, repr(text))
        self.assertEqual(split_entered("a\\\nb \\\n 'c\nd'\n\"e\\\nf\""), ["ab", "c\nd", "ef"])

    def test_a_long_list_comes_in_pages(self):
        history = editd.History("demo")
        rows = [f"row {number} " + "x" * 200_000 for number in range(50)]
        for row in rows:
            history.add(row)
        self.assertTrue(texts(history.list()) == rows)

    def test_watching(self):
        history = editd.History("demo")
        with history.watch() as changes:
            editd.History("other").add("elsewhere")
            added = history.add("one")
            history.delete(added)
            self.assertEqual(next(changes).entry.text, "one")
            self.assertEqual(asyncio.run(changes.__anext__()), ("deleted", "demo", None, (added,)))
            self.assertRaises(TimeoutError, changes.get, 0.01)

    def test_a_restart_goes_unnoticed(self):
        editor = editd.Editor("demo")
        editor.command("bind -s ^O kept")
        editor.history.add("one")
        self.stop_daemon()
        editor.history.add("two")
        self.assertEqual(texts(editor.history.list()), ["one", "two"])
        self.assertIn("kept", editor.command("bind ^O"))

    def test_bad_names_and_commands_are_refused(self):
        for name in ("", "a b", "../x", "-x", "x" * 129):
            self.assertRaisesRegex(ValueError, "not a history name", editd.Editor, name)
        with self.assertRaises(editd.RefusedError) as refused:
            editd.Editor().command("no-such-command")
        self.assertEqual(refused.exception.kind, "UnknownCommand")

    def test_the_tokenizer(self):
        self.assertEqual(editd.tokenize("é 'b c' d", cursor=5), ("complete", ["é", "b c", "d"], 1, 2))
        self.assertEqual(editd.tokenize('a:"b', separators=":")[:2], ("open-double-quote", ["a", "b"]))
