#!/usr/bin/env python3
"""Types random keys at the system's GNU readline, and prints the lines that it returns as cases.

    tests/conformance/record_readline.py --count 3000 --seed 1 > fresh.jsonl
    EDITD_RECORDINGS=$PWD/fresh.jsonl cargo test -p editd-engine --test editing readline::recordings

It needs a C compiler and readline's headers. Some cases meet a difference that docs/readline-keys.md lists.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from record import ESC, Generator
from replay_readline import FAILURES, Probe

ENTRIES = [
    *["git status", "git stash pop", "git commit -m 'first try'", "make all", "cd ../lib && make", "SELECT 1;"],
    *["less notes.txt", "cat a.log | sort > b.log", "grep -r 日本語 docs/ja.md", 'echo "two words" three'],
]
SEARCHED = ["git", "st", "a", "o", "make", "log", "日本", "zz", "sta", "t"]
UP, DOWN = ESC + "[A", ESC + "[B"
MOTIONS = [*"\x01\x05\x02\x02\x06", ESC + "b", ESC + "b", ESC + "f", ESC + "[D", ESC + "[1;5C", ESC + "B"]
KILLS = [*"\x0b\x15\x17", ESC + "d", ESC + "\x7f", "\x18\x7f"]
EDITS = [*"\x08\x7f\x14\x19x é", ESC + "[3~", "\x16\x01", "\x1do", ESC + "\x1da"] + [ESC + key for key in "ulct\\\t"]
UNBOUND = """kill-region copy-region-as-kill copy-backward-word copy-forward-word kill-whole-line unix-filename-rubout
    forward-backward-delete-char overwrite-mode universal-argument fetch-history"""
VI_MOTIONS = [*"hlwbeWBE0^$ %;,|", "fo", "Fo", "ta", "Ta", "f ", "F/", "t.", "fé"]
COMPLETED = ["st", "sta", "sel", "comm", "ma", "make", "caf", "日", "up", "READ", "zz", "ch", ""]
COMPLETION_SETTINGS = ["completion-ignore-case", "show-all-if-ambiguous", "skip-completed-text"]
COMPLETION_SETTINGS += ["menu-complete-display-prefix", "show-all-if-unmodified"]
VI = "set editing-mode vi\n"


class ReadlineGenerator(Generator):
    """Each method named in GROUPS returns the inputrc of one case, and the keys of each of its lines."""

    def counted(self, *kinds: list[str]) -> str:
        count = self.pick([""] * 10 + [ESC + "2", ESC + "3", ESC + "12", ESC + "0", ESC + "-", ESC + "-2"])
        key = self.pick(self.random.choice(kinds))
        # With a count below one, readline inserts half of such a character.
        return key if key == "é" else count + key

    def edits(self, *kinds: list[str]) -> str:
        return self.several(lambda: self.counted(MOTIONS, *kinds), 6)

    def editing(self) -> tuple[str, list[str]]:
        return "", [self.line() + self.edits(KILLS, EDITS)]

    def kill_ring(self) -> tuple[str, list[str]]:
        return "", [self.line() + self.edits(KILLS, KILLS) + "\x19" + self.edits([ESC + "y", "\x19" + ESC + "y"])]

    def undo(self) -> tuple[str, list[str]]:
        start = self.pick([self.line(), UP])
        return "", [start + self.edits(KILLS, EDITS, ["\x1f"]) + self.pick(["\x1f", "\x1f\x1f", ESC + "r"])]

    def unbound(self) -> tuple[str, list[str]]:
        keys = self.edits(KILLS, ["\x18k"], ["\x00", "\x18\x18", "\x19", "x", "\x7f"])
        return f'"\\C-xk": {self.pick(UNBOUND.split())}\n', [self.line() + keys + "\x18k\x19"]

    def walk(self) -> tuple[str, list[str]]:
        keys = [UP, UP, UP, DOWN, ESC + "<", ESC + ">", ESC + ".", ESC + "." + ESC + ".", ESC + "\x19"]
        setting = self.pick(["", "", "set history-preserve-point on\n", "set revert-all-at-newline on\n"])
        return setting, [self.pick(["", "draft"]) + self.edits(keys, keys, ["X", "\x17", "\x1f"]) for _ in range(2)]

    def incremental(self) -> tuple[str, list[str]]:
        more = self.several(lambda: self.pick(["\x12", "\x12", "", "", "\x7f", "q\x7f", "\x17", "\x13"]), 3)
        ending = self.pick([*MOTIONS, "\n", "\x07", "\x0b", UP, DOWN])
        return "", [self.pick(["", "git draft", UP + UP]) + "\x12" + self.pick(SEARCHED) + more + ending]

    def plain_search(self) -> tuple[str, list[str]]:
        asked = ESC + "p" + self.pick(SEARCHED) + "\r"
        keys = [ESC + "[5~", ESC + "[5~", ESC + "[6~", asked, asked + ESC + "p\r", UP]
        inputrc = '"\\e[5~": history-substring-search-backward\n"\\e[6~": history-substring-search-forward\n'
        return self.pick(["", inputrc]), [self.pick(["", *SEARCHED]) + self.several(lambda: self.pick(keys), 3)]

    def keyboard_macro(self) -> tuple[str, list[str]]:
        # readline garbles counts, capitals after Esc and some other keys in a macro, and loses its last typed letter.
        keys = [*"\x01\x05\x02\x06\x14\x19x ", *KILLS, *(ESC + key for key in "bfulct")]
        recorded = "\x18(" + self.several(lambda: self.pick(keys), 5) + self.pick(KILLS) + "\x18)"
        return "", [self.line() + recorded + self.pick(MOTIONS) + self.pick(["", ESC + "2"]) + "\x18e"]

    def completion(self) -> tuple[str, list[str]]:
        inputrc = self.pick(["", 'TAB: menu-complete\n"\\e[Z": menu-complete-backward\n'])
        keys = ["\t", "\t", "\t", ESC + "*", ESC + "?", "\x1f"] + [ESC + "[Z"] * bool(inputrc)
        inputrc += "".join(f"set {name} on\n" for name in COMPLETION_SETTINGS if self.random.random() < 0.25)
        line = self.pick(["", "git ", "x=", "echo '"]) + self.pick(COMPLETED) + self.pick(["", "", "tus\x02\x02\x02"])
        return inputrc, [line + self.several(lambda: self.pick(keys), 4)]

    def vi_key(self) -> str:
        count, motion = self.pick(["", "", "", "2", "3"]), self.pick(VI_MOTIONS)
        moved = motion if motion == "0" else count + motion
        typed = self.pick(["X", "é", "a b", "new"]) + ESC
        return self.pick(
            [moved] * 4
            + [self.pick("dy") + moved] * 3
            + ["c" + moved + typed, self.pick("iaIASC") + typed, count + self.pick("sR") + typed, "ma0`a"]
            + [count + self.pick([*"xX~pP", "rZ"])] * 2
            + [self.pick([*"DYu", "dd", "yy", "\x17"]), count + "x" + self.pick(".u"), "dw" + moved + self.pick(".u")]
        )

    def vi_editing(self) -> tuple[str, list[str]]:
        start = self.line() + self.pick(["", "", "\x17"]) + ESC + self.pick(["", "0", "bb", "0w"])
        return VI, [start + self.several(self.vi_key, 4) + "i"]

    def vi_walk(self) -> tuple[str, list[str]]:
        keys = [*"kkkjGnNxUu", "2k", "3G", "/" + self.pick(SEARCHED) + "\r", "?t\r", "_" + ESC, "2_" + ESC, "dw"]
        return VI, ["x" + ESC + self.several(lambda: self.pick(keys), 4) + "i"]


GROUPS = """editing editing kill_ring undo unbound walk incremental plain_search keyboard_macro completion vi_editing
    vi_editing vi_walk"""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--group", action="append", choices=sorted(set(GROUPS.split())), help="may be repeated")
    options = parser.parse_args()
    generator = ReadlineGenerator(options.seed)
    with tempfile.TemporaryDirectory() as scratch:
        probe = Probe(Path(scratch))
        for _ in range(options.count):
            group = generator.pick(options.group or GROUPS.split())
            inputrc, lines = getattr(generator, group)()
            case: dict[str, Any] = {"group": group, "interface": "readline", "inputrc": inputrc}
            case |= {"history": generator.random.sample(ENTRIES, 5), "input": [f"{keys}|\r" for keys in lines]}
            try:
                print(json.dumps(case | {"expect": probe.ask(case)[0]}, ensure_ascii=False), flush=True)
            except FAILURES as error:
                print(f"no answer to {case['input']}: {error!r}", file=sys.stderr)


if __name__ == "__main__":
    main()
