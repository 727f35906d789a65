#!/usr/bin/env python3
"""The daemon under load: many open prompts, some of them typing, then none, and then a long run of reads."""

from __future__ import annotations

import argparse
import contextlib
import heapq
import json
import os
import random
import resource
import select
import socket
import struct
import sys
import time
from pathlib import Path

sys.dont_write_bytecode = True
sys.path.insert(0, str(Path(__file__).resolve().parent.parent / "lib"))
from sandbox import Sandbox
from terminal import Terminal

TIMEOUT = 30
PROMPT = b"ready> "
KEYS = b"git commit -m 'the quick brown fox jumps over the lazy dog'\x15"
SECONDS_BETWEEN_KEYS = 0.1
HISTORY_ENTRIES = 10_000
READS_PER_CONNECTION = 10


def status_figure(path: Path, *names: str) -> int:
    fields = dict(line.split(":", 1) for line in path.read_text().splitlines())
    return sum(int(fields[name].split()[0]) for name in names)


def memory_kb(pid: int) -> int:
    return status_figure(Path(f"/proc/{pid}/status"), "RssAnon", "VmSwap")


def descriptors(pid: int) -> int:
    return len(os.listdir(f"/proc/{pid}/fd"))


def wake_ups(pids: list[int]) -> int:
    threads = (thread for pid in pids for thread in Path(f"/proc/{pid}/task").iterdir())
    switches = ("voluntary_ctxt_switches", "nonvoluntary_ctxt_switches")
    return sum(status_figure(thread / "status", *switches) for thread in threads)


def cpu_microseconds(pid: int) -> float:
    return sum(int(path.read_text().split()[0]) for path in Path(f"/proc/{pid}/task").glob("*/schedstat")) / 1000


def drain(master: int) -> None:
    with contextlib.suppress(BlockingIOError):
        os.read(master, 1 << 16)


def open_prompt(sandbox: Sandbox, stack: contextlib.ExitStack) -> Terminal:
    argv = [sandbox.edclient, "readline", "-p", PROMPT.decode()]
    terminal: Terminal = stack.enter_context(Terminal(argv, sandbox.env, capture=False))
    # Terminal's own waits use select, which cannot take a descriptor above 1023.
    poller, shown = select.poll(), b""
    poller.register(terminal.master, select.POLLIN)
    while PROMPT.strip() not in shown:
        if not poller.poll(TIMEOUT * 1000):
            raise TimeoutError(f"no prompt: {shown!r}")
        shown += os.read(terminal.master, 1 << 16)
    return terminal


def time_keys(masters: list[int], seconds: float, together: bool) -> list[float]:
    """Types at each terminal, and returns the sorted milliseconds from each key to the first byte of its answer."""
    chance, began = random.Random(1), time.perf_counter()
    due = [(began + (0 if together else chance.uniform(0, SECONDS_BETWEEN_KEYS)), master, 0) for master in masters]
    heapq.heapify(due)
    unanswered: dict[int, tuple[float, float, int]] = {}
    times = []
    with select.epoll() as poller:
        for master in masters:
            drain(master)
            poller.register(master, select.EPOLLIN)
        while due or unanswered:
            if due and due[0][0] <= time.perf_counter():
                planned, master, count = heapq.heappop(due)
                unanswered[master] = (time.perf_counter(), planned, count)
                os.write(master, KEYS[count % len(KEYS) :][:1])
            ready = poller.poll(max(0, due[0][0] - time.perf_counter()) if due else TIMEOUT)
            now = time.perf_counter()
            if not ready and not due:
                raise TimeoutError("a key got no answer")
            for master, _ in ready:
                drain(master)
                if master in unanswered:
                    sent, planned, count = unanswered.pop(master)
                    times.append((now - sent) * 1000)
                    planned += SECONDS_BETWEEN_KEYS * (1 if together else chance.uniform(0.5, 1.5))
                    if planned < began + seconds:
                        heapq.heappush(due, (planned, master, count + 1))
    return sorted(times)


def show_times(row: str, times: list[float]) -> None:
    median, p99 = times[len(times) // 2], times[len(times) * 99 // 100]
    print(f"{row:22}median {median:.3f} ms  p99 {p99:.3f} ms  worst {times[-1]:.3f} ms  ({len(times)} keys)")


def open_terminal(stack: contextlib.ExitStack) -> tuple[int, int]:
    master, slave = os.openpty()
    stack.callback(os.close, master)
    stack.callback(os.close, slave)
    os.set_blocking(master, False)
    return master, slave


def measure_prompts(sandbox: Sandbox, daemon: int, prompts: int, typists: int, seconds: float) -> None:
    with contextlib.ExitStack() as stack:
        # The first prompt loads the history, which is no part of a prompt's cost.
        terminals = [open_prompt(sandbox, stack)]
        time_keys([terminals[0].master], 1, together=False)
        before = memory_kb(daemon)
        terminals += [open_prompt(sandbox, stack) for _ in range(prompts - 1)]
        each = (memory_kb(daemon) - before) / (prompts - 1)
        print(f"{'memory':22}{each:.1f} kB per idle prompt  ({prompts} prompts; {before} kB with one)")

        masters = [terminal.master for terminal in terminals[-typists:]]
        cpu = cpu_microseconds(daemon)
        times = time_keys(masters, seconds, together=False)
        show_times("key", times)
        print(f"{'daemon CPU':22}{(cpu_microseconds(daemon) - cpu) / len(times) / 1000:.3f} ms per key")
        show_times("key, all at once", time_keys(masters, seconds / 2, together=True))
        # The kernel's own echo shows how much of those times is this script's and the machine's.
        show_times("key, kernel's echo", time_keys([open_terminal(stack)[0] for _ in masters], seconds / 2, False))

        groups = [[daemon], [terminal.process.pid for terminal in terminals]]
        counts = [wake_ups(group) for group in groups]
        time.sleep(seconds)
        in_daemon, in_clients = (wake_ups(group) - count for group, count in zip(groups, counts))
        print(f"{'wake-ups when idle':22}daemon {in_daemon}  clients {in_clients}  (in {seconds:g} s)")


def read_request() -> bytes:
    """`Read` with `Prompt`, `History` and `Suggest`. It does not record, since a history grows by design."""

    def option(tag: int, text: bytes) -> bytes:
        return struct.pack("<IQ", tag, len(text)) + text

    body = struct.pack("<IQ", 6, 3) + option(0, PROMPT) + option(4, b"default") + struct.pack("<I", 6)
    return struct.pack("<I", len(body)) + body


def read_lines(path: str, master: int, slave: int, count: int) -> None:
    request, line = read_request(), b"git log"
    for _ in range(count // READS_PER_CONNECTION):
        with socket.socket(socket.AF_UNIX) as connection:
            connection.connect(path)
            connection.settimeout(TIMEOUT)
            connection.sendall(b"EDTD" + struct.pack("<II", 1, 1))
            for _ in range(READS_PER_CONNECTION):
                os.write(master, line + b"\r")
                socket.send_fds(connection, [request], [slave])
                while not (events := connection.recv(1 << 16)).endswith(line):
                    if not events:
                        raise ConnectionError("the daemon has closed the connection")
                drain(master)


def measure_reads(sandbox: Sandbox, daemon: int, reads: int) -> None:
    def figures_after(count: int) -> tuple[int, int]:
        read_lines(sandbox.env["EDITD_SOCKET"], master, slave, count)
        while json.loads(sandbox.run("daemon", "status", "--format", "json").stdout)["connections"] > 1:
            pass
        time.sleep(0.2)
        return memory_kb(daemon), descriptors(daemon)

    with contextlib.ExitStack() as stack:
        master, slave = open_terminal(stack)
        before, after = figures_after(1000), figures_after(reads)
    print(f"{f'{reads} reads':22}memory {before[0]} -> {after[0]} kB  descriptors {before[1]} -> {after[1]}")


def fresh_daemon(sandbox: Sandbox) -> int:
    sandbox.run("daemon", "restart")
    return int(json.loads(sandbox.run("daemon", "status", "--format", "json").stdout)["pid"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edclient", required=True, metavar="PATH")
    parser.add_argument("--prompts", type=int, default=1000)
    parser.add_argument("--typists", type=int, default=50, help="each types ten keys a second")
    parser.add_argument("--seconds", type=float, default=10, help="how long they type, and then rest")
    parser.add_argument("--reads", type=int, default=100_000)
    options = parser.parse_args()
    if options.prompts < 2 or not 0 < options.typists <= options.prompts:
        parser.error("give two prompts or more, and between one typist and one for each prompt")
    _, most = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (most, most))
    with Sandbox(options.edclient) as sandbox:
        history = sandbox.root / "history"
        history.write_text("".join(f"git commit -m 'change {number}'\n" for number in range(HISTORY_ENTRIES)))
        sandbox.run("history", "import", "--format", "plain", history)
        measure_prompts(sandbox, fresh_daemon(sandbox), options.prompts, options.typists, options.seconds)
        measure_reads(sandbox, fresh_daemon(sandbox), options.reads)


if __name__ == "__main__":
    main()
