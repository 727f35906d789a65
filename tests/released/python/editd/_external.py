"""Editing the line in the user's own editor."""

from __future__ import annotations

import os

from ._codec import utf8
from ._errors import warn
from ._terminal import Terminal
from ._text import decode


def edit_externally(line: str, terminal: Terminal) -> str | None:
    """Runs `$VISUAL`, `$EDITOR` or `vi`. `None` when the editor fails or is left with an error, as by `:cq`."""
    import subprocess
    import tempfile

    editor = os.environ.get("VISUAL") or os.environ.get("EDITOR") or "vi"
    try:
        # The folder also takes the editor's swap and backup files with it.
        with tempfile.TemporaryDirectory(prefix="editd-") as folder:
            path = os.path.join(folder, "line.txt")
            with open(path, "wb") as draft:
                draft.write(utf8(line + "\n"))
            # The variable is shell text by custom, as in `code --wait`; the path is not.
            command = ["/bin/sh", "-c", f'{editor} "$1"', "sh", path]
            if subprocess.call(command, stdin=terminal.fd, stdout=terminal.output()) != 0:
                return None
            with open(path, "rb") as edited:
                return decode(edited.read()).replace("\r\n", "\n").rstrip("\n")
    except OSError as error:
        warn(f"cannot edit the line in {editor}: {error}")
        return None
