"""The completer of file names."""

from __future__ import annotations

import os

from ._text import is_unicode
from ._values import CompletionLine


def complete_files(line: CompletionLine, cursor: int) -> list[str]:
    """Offers the files that start with the word at the cursor. `~` is understood; a hidden file needs its dot typed."""
    if line.word == "~":
        return ["~/"]
    folder, slash, typed = line.word.rpartition("/")
    folder += slash
    path = os.path.expanduser(folder) or "."
    try:
        names = os.listdir(path)
    except (OSError, ValueError):
        return []
    matching = (
        name for name in names if name.startswith(typed) and is_unicode(name) and (typed or not name.startswith("."))
    )
    return sorted(folder + name + "/" * os.path.isdir(os.path.join(path, name)) for name in matching)
