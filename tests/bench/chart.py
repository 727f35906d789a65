"""Draws editd's figures as ratios to the fastest peer's, on a logarithmic scale."""

import math

TITLES = {
    "key-paced": "a key, at a person's pace",
    "start": "the first prompt",
    "paste-1MB": "pasting 1 MB",
    "start-big": "the first prompt, with a million entries",
    "search-big": "Ctrl-R for the oldest of them",
    "find": "a search from the command line",
    "add": "recording a command",
    "import": "importing a million entries",
    "memory": "memory for one more terminal",
}
WIDTH, ROW, TOP = 860, 26, 34
# Where a ratio of 1 is, and how long a doubling is.
AXIS, DOUBLING = 470, 36
INK, BETTER, WORSE = "#24292f", "#2da44e", "#cf222e"


def text(x: float, y: float, words: str, anchor: str = "start") -> str:
    return f'<text x="{x:.0f}" y="{y}" text-anchor="{anchor}" fill="{INK}">{words}</text>'


def bar(y: int, title: str, figures: dict[str, float]) -> list[str]:
    # The floor only echoes, and is no editor.
    best, peer = min((figure, name) for name, figure in figures.items() if name not in ("editd", "floor"))
    gain = best / figures["editd"]
    end = AXIS + DOUBLING * math.log2(gain)
    place = f'x="{min(AXIS, end):.1f}" y="{y - 13}" width="{abs(end - AXIS):.1f}" height="17"'
    if gain >= 1:
        label = text(end + 6, y, f"1/{gain:.{int(gain < 10)}f} of {peer}'s")
    else:
        label = text(end - 6, y, f"{1 / gain:.2f} × {peer}'s", "end")
    return [text(12, y, title), f'<rect {place} fill="{BETTER if gain >= 1 else WORSE}"/>', label]


def draw(results: dict[str, dict[str, float]]) -> str:
    rows = [(title, results[name]) for name, title in TITLES.items() if name in results]
    height = TOP + ROW * len(rows) + 8
    shapes = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="14">',
        f'<rect width="{WIDTH}" height="{height}" rx="6" fill="#f6f8fa"/>',
        text(AXIS - 8, 22, "← editd takes more", "end"),
        text(AXIS + 8, 22, "editd takes less than the best peer →"),
    ]
    for index, (title, figures) in enumerate(rows):
        shapes += bar(TOP + ROW * index + 17, title, figures)
    return "\n".join([*shapes, f'<path d="M{AXIS} 8V{height - 8}" stroke="{INK}"/>', "</svg>\n"])
