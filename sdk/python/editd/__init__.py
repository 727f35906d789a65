"""Line editing and shared history, from the editd daemon.

    editor = editd.Editor(history="demo")
    line = editor.readline("> ")

Offsets into a line are `str` indices everywhere.
"""

from ._daemon import VERSION
from ._dropin import install, uninstall
from ._editor import Editor
from ._errors import Cancelled, DaemonError, Error, IncompleteInputError, NotInstalledError, RefusedError
from ._files import complete_files
from ._history import Change, Entry, History, Watch
from ._pygments import pygments_highlighter
from ._tokenizer import Tokens, tokenize
from ._values import Candidate, CompletionLine, Completions, Invalid, Line, Outcome, Span, Style

__version__ = VERSION
__all__ = [
    "Cancelled",
    "Candidate",
    "Change",
    "CompletionLine",
    "Completions",
    "DaemonError",
    "Editor",
    "Entry",
    "Error",
    "History",
    "IncompleteInputError",
    "Invalid",
    "Line",
    "NotInstalledError",
    "Outcome",
    "RefusedError",
    "Span",
    "Style",
    "Tokens",
    "Watch",
    "complete_files",
    "install",
    "pygments_highlighter",
    "tokenize",
    "uninstall",
]
