#!/usr/bin/env python3
"""Seeds each fuzz target from the project's test data and runs it. Needs `cargo install cargo-fuzz`."""

import argparse
import json
import subprocess
import sys
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent
TARGETS = sorted(path.stem for path in (HERE / "targets").glob("*.rs"))
JSON_ENTRY = b'{"id":1,"text":"a\\nb","time":1700000000,"time_ms":1700000000000,"cwd":"/","exit":0,"duration_ms":5}\n'


def recordings(name: str) -> list[Any]:
    return [json.loads(line) for line in (HERE.parent / f"conformance/{name}.jsonl").read_text().split("\n") if line]


def seeds(target: str) -> list[bytes]:
    if target == "frames":
        vectors = json.loads((HERE.parent.parent / "protocol/tests/vectors.json").read_text())
        return [bytes.fromhex(vector["hex"]) for vector in vectors]
    if target == "keys":
        return [bytes([case["mode"] == "vi", 24, 40]) + case["keys"].encode() for case in recordings("editing")]
    if target == "inputrc":
        return [f"{case['inputrc']}\0\0{''.join(case['input'])}".encode() for case in recordings("readline")]
    if target == "editrc":
        return [f"{case['editrc']}\0{case['keys']}".encode() for case in recordings("editing") if case["editrc"]]
    if target == "segment":
        return [path.read_bytes() for path in (HERE.parent.parent / "sync/tests/fixtures").glob("format-1.*")]
    if target == "tokenizer":
        return [case["text"].encode() for case in recordings("tokenizer")]
    files = [path for path in (HERE.parent / "histories").iterdir() if (path.suffix == ".db") == (target == "atuin")]
    return [JSON_ENTRY, *(path.read_bytes() for path in files)]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=int, default=300, help="for each target")
    parser.add_argument("targets", nargs="*", default=TARGETS, metavar="TARGET", help=", ".join(TARGETS))
    options = parser.parse_args()
    failed = []
    for target in options.targets:
        corpus = HERE / "corpus" / target
        corpus.mkdir(parents=True, exist_ok=True)
        for number, seed in enumerate(seeds(target)):
            (corpus / f"seed-{number}").write_bytes(seed)
        # Sanitizers need a nightly compiler, and the parsers have no unsafe code.
        command = ["cargo", "fuzz", "run", "--fuzz-dir", str(HERE), "--sanitizer", "none", target, "--"]
        if subprocess.run([*command, f"-max_total_time={options.seconds}", "-timeout=60"], check=False).returncode:
            failed.append(target)
    print("failed:", ", ".join(failed) or "none")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
