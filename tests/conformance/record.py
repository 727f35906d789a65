#!/usr/bin/env python3
"""Types random keys at the system's libedit, and prints the lines that it returns as cases for the editing suite.

    tests/conformance/record.py --count 3000 --seed 1 > fresh.jsonl
    EDITD_RECORDINGS=$PWD/fresh.jsonl cargo test -p editd-engine --test editing recordings

It needs a C compiler and libedit's headers. A few cases in a thousand meet a difference that docs/keys.md lists.
"""

import argparse
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

sys.dont_write_bytecode = True
from replay import build_probe, history_text, type_line

ESC = "\x1b"
WORDS = """git commit -m ls -la ~/src /usr/local/bin a.b.c a-b foo_bar x=1 --flag=value CamelCase README.md 42 $HOME
    (one) [two] {a,b} f(x,(y)) 'q' "dq" && | * café naïve ÉCOLE 日本語 Привет make from select"""
SEARCHED = ["git", "ls", "a", "o", "e", "a.b", "ma", "café", "日本", "rom", "zzz", "-l", "c.*t", "[gm]"]
EMACS_MOTIONS = ["\x01", "\x05", "\x02", "\x06", ESC + "b", ESC + "f", ESC + "[D", ESC + "[C", ESC + "OH", ESC + "[F"]
EMACS_EDITS = [*"\x08\x7f\x0b\x14\x15\x17\x19\x19x 7é\x0c\x0f", "\x16\x01", "\x18\x18", ESC + "[3~", "y\x02\x04"] + [
    ESC + key for key in "dulcwDU\x08\x7f\x1f"
]
REBOUND = """ed-delete-prev-char ed-delete-next-char ed-start-over em-gosmacs-transpose em-toggle-overwrite em-set-mark
    em-universal-argument em-kill-region em-copy-region vi-kill-line-prev ed-ignore ed-unassigned ed-redisplay
    vi-delete-prev-char vi-prev-big-word vi-paste-prev vi-paste-next vi-yank-end vi-match vi-zero"""
VI_MOTIONS = [*"hlwbeWBE0^$ %;,|", "fo", "Fo", "ta", "Ta", "f ", "F/", "t.", "fé"]


class Generator:
    """Each method named in GROUPS returns the mode, editrc and keys of one case."""

    def __init__(self, seed: int) -> None:
        self.random = random.Random(seed)

    def pick(self, choices: str | list[str]) -> str:
        return self.random.choice(choices)

    def several(self, make: Callable[[], str], most: int) -> str:
        return "".join(make() for _ in range(self.random.randint(1, most)))

    def line(self) -> str:
        return (
            self.pick(["", "", "", " "])
            + self.several(lambda: self.pick(WORDS.split()) + self.pick([" "] * 5 + ["  "]), 5)[:-1]
        )

    def emacs_key(self, more: list[str] | None = None) -> str:
        count = self.pick([""] * 8 + [ESC + "2", ESC + "3", ESC + "12", ESC + "0"])
        key = self.pick(self.random.choice([EMACS_MOTIONS, EMACS_EDITS, more or EMACS_MOTIONS]))
        return count + key

    def vi_command(self) -> str:
        count = self.pick(["", "", "", "2", "3", "11"])
        motion = self.pick(VI_MOTIONS)
        moved = motion if motion == "0" else count + motion
        typed = self.pick(["X", "é", "a b", "", "ab\x7fc"]) + ESC
        return self.pick(
            [moved] * 4
            + [self.pick("dy") + moved] * 3
            + [count + self.pick("xX~"), self.pick("DYpPuu"), self.pick(["dd", "yy", "\x17", "\x08", "\x7f"])]
            + [
                "Ia b c" + ESC + "0" + self.pick([count + "x.", "~" + moved + ".", "dw" + count + "."]),
                "A" + typed + moved + ".",
            ]
            + [self.pick("iaIACSR") + typed, count + "s" + typed, "cc" + typed, "0c" + self.pick("lh$^e") + typed]
            + ["Aab" + ESC + "b" + count + "c" + self.pick("wW") + typed, "Aab" + ESC + "b" + count + "rZ"]
        )

    def emacs(self) -> tuple[str, str, str]:
        return "emacs", "", self.line() + self.several(self.emacs_key, 8) + "\x0f|\r"

    def editrc(self) -> tuple[str, str, str]:
        keys = {"^G": "\x07", "^Xa": "\x18a", '"\\eg"': ESC + "g", "M-z": ESC + "z", '"\\024"': "\x14"}
        lines = [f"bind {name} {self.pick(REBOUND.split())}\n" for name in keys]
        lines.append(self.pick(["bind -r ^B\n", 'bind -s ^F "^A<^E>"\n', 'bind -s ^K "a^Gb"\n', "bind -r M-b\n", ""]))
        typed = self.several(lambda: self.emacs_key(list(keys.values())), 8)
        return "emacs", "".join(lines), self.line() + typed + "\x0f|\r"

    def emacs_history(self) -> tuple[str, str, str]:
        def step() -> str:
            search = (
                "\x12" + self.pick(SEARCHED) + self.pick(["", "\x12", "\x12\x12", "\x12\x12\x12", "\x7f", "\x12\x7f"])
            )
            return self.pick(
                [
                    "\x10",
                    ESC + "2\x10",
                    "\x10\x10\x0e",
                    "\x10" + ESC + "3\x0e",
                    ESC + "p",
                    ESC + "p" + ESC + "n",
                    "\x02",
                    "x",
                ]
                + [search + self.pick(["\x05", "\x01", "\x06", "\x07\x0f", ESC + "!"])] * 4
            )

        return "emacs", "", self.pick(["", *SEARCHED]) + self.several(step, 4) + "|\r"

    def vi(self) -> tuple[str, str, str]:
        return (
            "vi",
            "",
            self.line() + self.pick(["", "", "\x17x", "\x7f"]) + ESC + self.several(self.vi_command, 5) + "i|\r",
        )

    def vi_history(self) -> tuple[str, str, str]:
        steps = ["k", "2k", "9k", "kj", "k3j", "k+", "G", "K", "KJ", "l", "x", "kxU", "_" + ESC, "2_" + ESC]
        return "vi", "", self.pick(["", "g", "ls"]) + ESC + self.several(lambda: self.pick(steps), 4) + "i|\r"


GROUPS = ["emacs", "emacs", "vi", "vi", "vi", "editrc", "emacs_history", "vi_history"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--group", choices=sorted(set(GROUPS)))
    options = parser.parse_args()
    generator = Generator(options.seed)
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        probe, entries = build_probe(scratch), scratch / "entries"
        for _ in range(options.count):
            group = options.group or generator.pick(GROUPS)
            mode, editrc, keys = getattr(generator, group)()
            history = [generator.line() for _ in range(5 if "history" in group else 0)]
            case: dict[str, Any] = {"group": group, "mode": mode, "history": history, "editrc": editrc, "keys": keys}
            entries.write_text(history_text(case))
            try:
                case["expect"] = type_line([probe, mode], {"PEER_HISTORY": str(entries)}, case, scratch)
            except (TimeoutError, RuntimeError, subprocess.SubprocessError) as error:
                print(f"libedit gave no answer to {keys!r}: {error}", file=sys.stderr)
            else:
                print(json.dumps(case, ensure_ascii=False), flush=True)


if __name__ == "__main__":
    main()
