#!/usr/bin/env python3
"""How often the entry that was meant comes first, and in the first three, beside `fzf --filter` and `atuin search`.

Each query is made from one known entry, in one of the ways in which people abbreviate. Entries are drawn both by run,
so that habits count, and by line, so that they do not. Every tool gets the same history, with its times, and the same
queries, in its usual mode for history. `--history FILE` takes your own, with an entry a line and the oldest first.
"""

import argparse
import os
import random
import shutil
import string
import subprocess
import sys
import sysconfig
import time
from collections.abc import Callable
from pathlib import Path

sys.dont_write_bytecode = True
from compare import ATUIN_OFFLINE, Sandbox
from ranking_history import generate

Search = Callable[[str], list[str]]
Maker = Callable[[str, random.Random], str]
TOP = 3


def words_of(line: str) -> list[str]:
    """Without the marks that some tool would take for an operator or an option."""
    words = (word.strip(string.punctuation) for word in line.split())
    return [word for word in words if word and not set(word) & set("!^$'\"|\\*")]


def some_words(line: str, r: random.Random) -> list[str]:
    """Two or three of them, in order."""
    words = words_of(line)
    chosen = r.sample(range(len(words)), min(len(words), r.randint(2, 3)))
    return [words[index] for index in sorted(chosen)]


def line_start(line: str, r: random.Random) -> str:
    start = line[: r.randint(len(line) // 3, len(line) * 2 // 3) + 1]
    return " ".join(words_of(start))


def prefixes(line: str, r: random.Random) -> str:
    return " ".join(word[: r.randint(3, 6)] for word in some_words(line, r))


def initials(line: str, _: random.Random) -> str:
    return "".join(word[0] for word in words_of(line)[:6]).lower()


def out_of_order(line: str, r: random.Random) -> str:
    words = some_words(line, r)
    turn = r.randrange(1, len(words))
    return " ".join(words[turn:] + words[:turn])


def typo(line: str, r: random.Random) -> str:
    """One letter of the longest word is swapped with the next, dropped, added or changed."""
    words = some_words(line, r)
    word = max(words, key=len)
    places = [index for index in range(len(word) - 1) if word[index : index + 2].isalpha()]
    if not places:
        return ""
    at, letter = r.choice(places), r.choice(string.ascii_lowercase)
    slip = r.choice([word[at + 1] + word[at], word[at + 1], letter + word[at : at + 2], letter + word[at + 1]])
    words[words.index(word)] = word[:at] + slip + word[at + 2 :]
    return " ".join(words) if slip != word[at : at + 2] else ""


KINDS: dict[str, Maker] = {
    "line start": line_start,
    "prefixes": prefixes,
    "initials": initials,
    "out of order": out_of_order,
    "typo": typo,
}


def queries(lines: list[str], make: Maker, count: int, r: random.Random) -> list[tuple[str, str]]:
    runs = [line for line in lines if len(words_of(line)) >= 2]
    pools, made = [runs, sorted(set(runs))], list[tuple[str, str]]()
    while len(made) < count:
        meant = r.choice(pools[len(made) % 2])
        if query := make(meant, r).strip():
            made.append((query, meant))
    return made


def output(argv: list[str], env: dict[str, str], stdin: str = "") -> list[str]:
    done = subprocess.run(argv, env={**os.environ, **env}, input=stdin, capture_output=True, text=True, check=False)
    assert done.returncode in (0, 1), f"{argv}: {done.stderr}"
    return done.stdout.splitlines()


def contenders(sandbox: Sandbox, lines: list[str]) -> dict[str, Search]:
    file, now = sandbox.root / "history", int(time.time())
    file.write_text("".join(f"#{now - 300 * (len(lines) - index)}\n{line}\n" for index, line in enumerate(lines)))
    sandbox.run("history", "import", "--format", "bash", file)
    ours = [sandbox.edclient, "history", "search", "--fuzzy", "--limit", str(TOP), "--"]
    # As fzf's Ctrl-R gives them to it: newest first, and each line once.
    distinct, plain = "\n".join(dict.fromkeys(reversed(lines))), {"FZF_DEFAULT_OPTS": ""}
    tools: dict[str, Search] = {
        "editd": lambda query: output([*ours, query], sandbox.env),
        "fzf": lambda query: output(["fzf", f"--filter={query}"], plain, distinct),
        "fzf history": lambda query: output(["fzf", "--scheme=history", f"--filter={query}"], plain, distinct),
    }
    if atuin := shutil.which("atuin", path=f"{sysconfig.get_path('scripts')}:{os.environ['PATH']}"):
        (sandbox.root / "config.toml").write_text(ATUIN_OFFLINE)
        env = dict.fromkeys(["HOME", "XDG_DATA_HOME", "ATUIN_CONFIG_DIR"], str(sandbox.root))
        env |= {"ATUIN_SESSION": "0" * 32, "HISTFILE": str(file)}
        output([atuin, "import", "bash"], env)
        # It ranks what its limit lets through, which is 200 in its own picker, and prints the best last.
        theirs = [atuin, "search", "--search-mode", "fuzzy", "--cmd-only", "--limit", "200", "--"]
        tools["atuin"] = lambda query: output([*theirs, query], env)[::-1]
    else:
        print("atuin is left out: it is not on PATH")
    return tools


def report(name: str, places: dict[str, list[int]]) -> None:
    def share(found: list[int], within: int) -> float:
        return sum(place < within for place in found) / len(found)

    print(f"{name:14}" + "".join(f"{share(found, 1):10.0%}{share(found, TOP):5.0%}" for found in places.values()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", required=True)
    parser.add_argument("--history", type=Path)
    parser.add_argument("--entries", type=int, default=10_000)
    parser.add_argument("--queries", type=int, default=100, help="of each kind")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--misses", action="store_true", help="print the queries that a peer answers better")
    options = parser.parse_args()
    r = random.Random(options.seed)
    lines = (
        options.history.read_text(errors="replace").splitlines() if options.history else generate(options.entries, r)
    )
    lines = [line.strip() for line in lines if line.strip() and not line.startswith("#")]
    with Sandbox(options.edclient) as sandbox:
        tools = contenders(sandbox, lines)
        print(f"{'first, top 3':14}" + "".join(f"{tool:>15}" for tool in tools))
        total: dict[str, list[int]] = {tool: [] for tool in tools}
        for kind, make in KINDS.items():
            for query, meant in queries(lines, make, options.queries, r):
                found = {tool: search(query)[:TOP] for tool, search in tools.items()}
                for tool, best in found.items():
                    total[tool].append(best.index(meant) if meant in best else TOP)
                if options.misses and total["editd"][-1] > min(places[-1] for places in total.values()):
                    print(f"  {query!r} meant {meant!r}, and gave {found['editd'][:1]}")
            report(kind, {tool: places[-options.queries :] for tool, places in total.items()})
        report("all", total)


if __name__ == "__main__":
    main()
