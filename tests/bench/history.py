#!/usr/bin/env python3
"""The daemon with a large history: import, memory, searches, the picker, a cold start, and keys during an import."""

import argparse
import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
from compare import Sandbox, Terminal, answer_time, prompt, start, write_history

TIMEOUT = 600
# The oldest entry, whole and abbreviated; common words; initials; a typo; operators; and nothing at all.
PICKER_QUERIES = ["zqneedle", "zqndl", "gcm parser", "server tests 12", "kuebctl deploy", "^ssh !api 7$", "stressed"]


def resident_mb(sandbox):
    pid = json.loads(sandbox.run("daemon", "status", "--format", "json").stdout)["pid"]
    fields = dict(line.split(":", 1) for line in Path(f"/proc/{pid}/status").read_text().splitlines())
    return int(fields["VmRSS"].split()[0]) / 1000


def search_ms(sandbox, *arguments):
    """Times the whole command, so the figure includes starting `edclient`."""
    times = []
    for _ in range(9):
        began = time.perf_counter()
        found = sandbox.run("history", "search", "-H", "big", "--limit", 20, *arguments, timeout=TIMEOUT)
        times.append(time.perf_counter() - began)
        assert found.stdout
    return 1000 * statistics.median(times)


def key_times(terminal, goes_on):
    times = []
    while goes_on(times):
        began = time.perf_counter()
        terminal.type("x" if len(times) % 2 == 0 else "\x7f")
        assert terminal.pump(TIMEOUT)
        times.append(1000 * (time.perf_counter() - began))
        terminal.settle(0.005)
    return sorted(times)


def picker_keys(sandbox, file, rounds=5):
    """Types each query into the picker. A key's time is until the list is drawn, and is the median of the rounds."""
    keys, fzf = {}, []
    for _ in range(rounds):
        for query in PICKER_QUERIES:
            with Terminal([sandbox.edclient, "history", "pick", "-H", "big"], sandbox.env) as terminal:
                terminal.expect_prompt("Enter", timeout=TIMEOUT)
                terminal.settle()
                for length, letter in enumerate(query, 1):
                    keys.setdefault(query[:length], []).append(answer_time(terminal, letter, quiet=0.1))
            with open(file) as lines:
                began = time.perf_counter()
                subprocess.run(["fzf", "--filter", query], stdin=lines, stdout=subprocess.DEVNULL, check=False)
                fzf.append(time.perf_counter() - began)
    medians = {typed: 1000 * statistics.median(times) for typed, times in keys.items()}
    slowest, peer = max(medians, key=medians.get), 1000 * statistics.median(fzf)
    yield "picker's key, median ms", statistics.median(medians.values())
    yield f"picker's slowest key, at '{slowest}', ms", medians[slowest]
    yield "fzf --filter, median ms", peer
    yield "fzf --filter over the slowest key", peer / medians[slowest]


def cold_start(sandbox, editor):
    """The seconds from no daemon to a prompt, and on until a search has found the oldest entry."""
    sandbox.run("daemon", "stop")
    began = time.perf_counter()
    first_prompt = start(editor)
    sandbox.run("history", "search", "-H", "big", "zqneedle", timeout=TIMEOUT)
    return first_prompt, time.perf_counter() - began


def choose_keys(sandbox, file):
    """`edclient choose` with the same lines as its items."""
    times = []
    for query in PICKER_QUERIES[:4]:
        with Terminal(["sh", "-c", f"exec edclient choose <{file}"], sandbox.env) as terminal:
            terminal.expect("found-it", 0, TIMEOUT)
            first_list = time.perf_counter() - terminal.started
            terminal.settle()
            times += [answer_time(terminal, letter, quiet=0.3) for letter in query]
    yield "choose, first list, ms", 1000 * first_list
    yield "choose, a key, median ms", 1000 * statistics.median(times)
    yield "choose, slowest key, ms", 1000 * max(times)


def measure(edclient, entries):
    with Sandbox(edclient) as sandbox:
        file = sandbox.root / "history"
        write_history(file, entries)
        readline = [sandbox.edclient, "readline", "-p", "ready> ", "-H", "big"]
        editor = {"small": (readline, sandbox.env), "capture": True}
        with prompt(editor) as terminal:
            terminal.settle()
            idle = key_times(terminal, lambda times: len(times) < 200)
            began = time.perf_counter()
            command = [sandbox.edclient, "history", "import", "-H", "big", "--format", "plain", file]
            with subprocess.Popen(command, env=sandbox.env, stdout=subprocess.DEVNULL) as importing:
                busy = key_times(terminal, lambda _: importing.poll() is None)
            assert importing.returncode == 0
        yield "import, s", time.perf_counter() - began
        for name, times in (("idle", idle), ("during the import", busy)):
            yield f"key {name}, median ms", statistics.median(times)
            yield f"key {name}, 99th percentile ms", times[len(times) * 99 // 100]
        yield "daemon after the import, MB", resident_mb(sandbox)
        colds = [cold_start(sandbox, editor) for _ in range(5)]
        yield "cold first prompt, ms", 1000 * statistics.median(prompt for prompt, _ in colds)
        yield "cold until the oldest entry is found, ms", 1000 * statistics.median(found for _, found in colds)
        yield "substring search, ms", search_ms(sandbox, "zqneedle")
        for query in ("zqndl", "gcm parser", "e"):
            yield f"fuzzy search for '{query}', ms", search_ms(sandbox, "--fuzzy", query)
        yield from picker_keys(sandbox, file)
        yield "daemon after the searches, MB", resident_mb(sandbox)
        if entries <= 1_000_000:
            yield from choose_keys(sandbox, file)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", required=True)
    parser.add_argument("--entries", type=int, nargs="+", default=[1_000_000, 10_000_000])
    options = parser.parse_args()
    for entries in options.entries:
        print(f"{entries:,} entries")
        for name, figure in measure(options.edclient, entries):
            print(f"  {name:50}{figure:10.2f}", flush=True)


if __name__ == "__main__":
    main()
