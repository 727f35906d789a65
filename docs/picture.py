#!/usr/bin/env python3
"""Makes the README's picture from a real run in two tmux panes: `docs/picture.py target/release/edclient`."""

import html
import os
import re
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass, replace
from pathlib import Path

COLUMNS, ROWS = 62, 12
CELL_WIDTH, CELL_HEIGHT, MARGIN, TITLE_HEIGHT = 7.8, 17, 10, 24
PAPER, INK = "#1e2127", "#d7dae0"
COLORS = ["#3f4451", "#e06c75", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56b6c2", "#d7dae0"]
BASHRC = r"""PS1='\[\e[34m\]\w\[\e[m\] $ '
eval "$(edclient init bash --programs sqlite3)"
"""
ORDERS = "id,city,total\n1,Lyon,40\n2,Osaka,75\n3,Lyon,12\n4,Quito,58\n"
QUERY = "select city, sum(total) from orders group by 1;"


@dataclass(frozen=True)
class Pen:
    color: str = INK
    bold: bool = False
    dim: bool = False
    reverse: bool = False

    def after(self, codes: str) -> "Pen":
        pen = self
        for code in (int(code or 0) for code in codes.split(";")):
            if code % 60 // 10 == 3:
                pen = replace(pen, color=COLORS[code % 10] if code % 10 < 8 else INK)
            changes = {0: Pen(), 1: replace(pen, bold=True), 2: replace(pen, dim=True), 7: replace(pen, reverse=True)}
            pen = changes.get(code, pen)
        return pen


class Tmux:
    def __init__(self, home: Path, edclient: Path) -> None:
        self.home = home
        self.env = {"HOME": str(home), "PATH": f"{edclient.parent}:{os.environ['PATH']}", "LC_ALL": "C.UTF-8"}
        self.env |= {"EDITD_SOCKET": str(home / "socket"), "EDITD_DATA_DIR": str(home / "data")}

    def run(self, *arguments: str) -> str:
        command = ["tmux", "-S", str(self.home / "tmux"), "-f", "/dev/null", *arguments]
        return subprocess.run(command, env=self.env, check=True, capture_output=True, text=True).stdout

    def type(self, pane: str, keys: list[str], then: str) -> None:
        """Sends keys, and waits until the pane's text matches a pattern."""
        self.run("send-keys", "-t", pane, *keys)
        deadline = time.monotonic() + 30
        while not re.search(then, shown := self.run("capture-pane", "-p", "-t", pane).rstrip()):
            if time.monotonic() > deadline:
                raise TimeoutError(f"no {then!r} in\n{shown}")
            time.sleep(0.05)


def perform(tmux: Tmux) -> list[str]:
    shop = tmux.home / "shop"
    shop.mkdir()
    (shop / "orders.csv").write_text(ORDERS)
    (tmux.home / ".bashrc").write_text(BASHRC)
    for pane in ("one", "two"):
        tmux.run("new-session", "-d", "-s", pane, "-x", str(COLUMNS), "-y", str(ROWS), "-c", str(shop), "bash")
        tmux.type(pane, [], r"\$$")
    commands = ["grep -c Lyon orders.csv", "grep -q Paris orders.csv", "sort -t, -k3 -n orders.csv >by-total.csv"]
    for command in [*commands, "sqlite3 shop.db '.import --csv orders.csv orders'"]:
        tmux.type("one", [command, "Enter"], re.escape(command) + r"\n(.*\n)?.*\$$")
    for pane in ("one", "two"):
        tmux.type(pane, ["C-l", "sqlite3 -column shop.db", "Enter"], "sqlite>$")
    tmux.type("two", [QUERY[:-1] + r"\;", "Enter"], r"(?s)Quito.*sqlite>$")
    tmux.type("one", ["select * from orders "], "from orders$")
    tmux.type("one", [r"limit 2\;", "Enter"], r"(?s)Osaka.*sqlite>$")
    tmux.type("one", ["select c"], re.escape(QUERY))
    tmux.type("two", ["C-d"], r"\$$")
    tmux.type("two", ["C-l", "C-r"], "search:")
    tmux.type("two", ["odrers"], r"(?s)odrers +1/4.*grep")
    return [tmux.run("capture-pane", "-p", "-e", "-N", "-t", pane) for pane in ("one", "two")]


def draw(screen: str, title: str, left: float) -> list[str]:
    width, height = COLUMNS * CELL_WIDTH + 2 * MARGIN, ROWS * CELL_HEIGHT + TITLE_HEIGHT + MARGIN
    shapes = [f'<rect x="{left}" width="{width}" height="{height}" rx="6" fill="{PAPER}"/>']
    shapes.append(f'<text x="{left + width / 2}" y="16" text-anchor="middle" fill="{INK}" opacity=".5">{title}</text>')
    pen = Pen()
    for row, line in enumerate(screen.split("\n")):
        x, y = left + MARGIN, TITLE_HEIGHT + row * CELL_HEIGHT
        for codes, text in re.findall(r"\x1b\[([\d;]*)m|([^\x1b]+)", line):
            pen = pen if text else pen.after(codes)
            length = len(text) * CELL_WIDTH
            if text and pen.reverse:
                shapes.append(
                    f'<rect x="{x:.1f}" y="{y}" width="{length:.1f}" height="{CELL_HEIGHT}" fill="{pen.color}"/>'
                )
            if text.strip():
                look = ' font-weight="bold"' * pen.bold + ' opacity=".55"' * pen.dim
                # Some renderers drop spaces at the ends.
                start = x + (len(text) - len(text.lstrip())) * CELL_WIDTH
                place = f'x="{start:.1f}" y="{y + 13}" textLength="{len(text.strip()) * CELL_WIDTH:.1f}"'
                shown = html.escape(text.strip()).replace(" ", "\N{NO-BREAK SPACE}")
                shapes.append(f'<text {place} fill="{PAPER if pen.reverse else pen.color}"{look}>{shown}</text>')
            x += length
    return shapes


def main() -> None:
    edclient = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as home:
        tmux = Tmux(Path(home), edclient)
        try:
            screens = perform(tmux)
        finally:
            tmux.run("kill-server")
            subprocess.run([edclient, "daemon", "stop"], env=tmux.env, check=True)
    step = COLUMNS * CELL_WIDTH + 3 * MARGIN
    shapes = draw(screens[0], "sqlite3 suggests what another terminal ran", 0)
    shapes += draw(screens[1], "Ctrl-R in bash finds the commands of all terminals", step)
    size = f'viewBox="0 0 {2 * step - MARGIN:.0f} {ROWS * CELL_HEIGHT + TITLE_HEIGHT + MARGIN}"'
    opening = f'<svg xmlns="http://www.w3.org/2000/svg" {size} font-family="monospace" font-size="13">'
    Path(__file__).with_name("picture.svg").write_text("\n".join([opening, *shapes, "</svg>\n"]))


if __name__ == "__main__":
    main()
