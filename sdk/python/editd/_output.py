"""Files whose lines are shown above the prompt, and putting them in place of the program's own."""

from __future__ import annotations

import os
import stat
import sys
import threading
from contextlib import suppress
from typing import Any, TextIO, cast

from . import _forks
from ._mailbox import Mailbox
from ._streams import StandIn, behind, descriptor_of, is_terminal, write_plainly


class Output(StandIn):
    """With no prompt open, text goes straight to the target. Half a line waits for its end or a flush."""

    def __init__(self, mailbox: Mailbox, replaced: TextIO | None) -> None:
        self.replaced = replaced
        """The stream that this one stands in for, once it is `sys.stdout` itself."""
        self._mailbox = mailbox
        self.after_fork()
        _forks.follow(self)

    def after_fork(self) -> None:
        self._lock = threading.RLock()
        self._partial = ""
        self._shown: tuple[str, int] | None = None
        """The half line that a flush has put above the prompt, and the mailbox's count of prints then."""
        self._is_mid_line = self._is_passing_on = False

    @property
    def target(self) -> TextIO | None:
        # A wrapper of the program's around this file would lead back here.
        if self._is_passing_on:
            return sys.__stdout__
        return self.replaced if cast(object, sys.stdout) is self else behind(sys.stdout)

    def writable(self) -> bool:
        return True

    def isatty(self) -> bool:
        return is_terminal(self.target)

    @property
    def encoding(self) -> str:  # type: ignore[override]
        return getattr(self.target, "encoding", "utf-8")

    def write(self, text: str, /) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        with self._lock:
            if self._mailbox.has_prompt():
                self._copy_to_file(text)
                whole, newline, self._partial = (self._partial + text).rpartition("\n")
                if newline:
                    self._show(whole + newline)
            else:
                self.end_prompt()
                self._pass_on(text)
                self._is_mid_line = not text.endswith("\n") if text else self._is_mid_line
        return len(text)

    def flush(self) -> None:
        with self._lock:
            if not self._mailbox.has_prompt():
                self.end_prompt()
            elif self._partial:
                partial, self._partial = self._partial, ""
                self._shown = self._show(partial), self._mailbox.prints

    def end_prompt(self) -> None:
        """Passes on the half line that was waiting above a prompt."""
        with self._lock:
            partial, self._partial, self._shown = self._partial, "", None
            if partial and not _is_file(self.target):
                self._pass_on(partial)
                self._is_mid_line = True

    def finish_line(self) -> None:
        if self._partial or self._is_mid_line:
            self.write("\n")

    def close(self) -> None:
        with suppress(OSError, ValueError):
            self.finish_line()
        super().close()

    def _show(self, text: str) -> str:
        """Joins the text to the half line that is shown, if that is still the row above the prompt."""
        shown, self._shown = self._shown, None
        joins = shown is not None and shown[1] == self._mailbox.prints and self._mailbox.can_redraw(shown[0])
        if shown is not None and joins:
            text = shown[0] + text
        elif shown is not None:
            text = text.removeprefix("\n")
        # A progress bar starts its row again with a carriage return.
        text = "\n".join(row.rstrip("\r").rpartition("\r")[2] for row in text.split("\n"))
        if text:
            self._mailbox.print(text, joins)
        return text

    def _pass_on(self, text: str) -> None:
        target, was_passing_on, self._is_passing_on = self.target, self._is_passing_on, True
        try:
            write_plainly(target, text)
        finally:
            self._is_passing_on = was_passing_on

    def _copy_to_file(self, text: str) -> None:
        if _is_file(self.target):
            self._pass_on(text)
        self._is_mid_line = False


class _Captured(Output):
    """Stands in for a stream on a terminal. With no prompt open it changes nothing."""

    @property
    def target(self) -> TextIO | None:
        return self.replaced

    def fileno(self) -> int:
        return self.target.fileno() if self.target else super().fileno()

    def __getattr__(self, name: str) -> Any:
        return getattr(self.target, name)

    def flush(self) -> None:
        super().flush()
        if self.target is not None:
            self.target.flush()

    def finish_line(self) -> None:
        self.flush()

    def _pass_on(self, text: str) -> None:
        if self.target is not None:
            self.target.write(text)


class Capture:
    """Routes `sys.stdout`, `sys.stderr` and `logging` above the prompt, until `close` or the end of a `with`."""

    def __init__(self, mailbox: Mailbox) -> None:
        self._swaps: list[tuple[Any, Any]] = []
        for name in ("stdout", "stderr"):
            stream = getattr(sys, name)
            # What goes to a file or a pipe is not in the prompt's way.
            if is_terminal(stream):
                self._swaps.append((stream, _Captured(mailbox, behind(stream))))
        _swap(self._swaps)

    def close(self) -> None:
        swaps, self._swaps = self._swaps, []
        for _, captured in swaps:
            captured.flush()
        _swap([(captured, stream) for stream, captured in swaps])

    def __enter__(self) -> Capture:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _swap(swaps: list[tuple[Any, Any]]) -> None:
    holders = [(sys, "stdout"), (sys, "stderr"), *((handler, "stream") for handler in _log_handlers())]
    for holder, name in holders:
        for old, new in swaps:
            if vars(holder).get(name) is old:
                setattr(holder, name, new)


def _log_handlers() -> list[Any]:
    logging = sys.modules.get("logging")
    loggers = [logging.root, *logging.root.manager.loggerDict.values()] if logging else []
    return [handler for logger in loggers for handler in getattr(logger, "handlers", ())]


def _is_file(stream: TextIO | None) -> bool:
    with suppress(OSError, ValueError):
        descriptor = descriptor_of(stream)
        return descriptor is not None and stat.S_ISREG(os.fstat(descriptor).st_mode)
    return False
