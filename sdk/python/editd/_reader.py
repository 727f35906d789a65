"""Starts each of an editor's reads: with editd, or else a row at a time."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import Any, Literal, TextIO

from ._attach import Attachment
from ._callbacks import Answerer, Function
from ._errors import DaemonError, NotInstalledError, warn
from ._history import History
from ._mailbox import Mailbox
from ._options import Options
from ._reading import Reading
from ._rows import Rows
from ._streams import descriptor_of, flush_all
from ._waiting import Waiter, is_past
from ._words import split_entered

Backend = Literal["editd", "plain", "pipe"]

_RETRY_SECONDS = 60.0
"""A daemon that hangs must not hold up every prompt."""


class Reader:
    def __init__(self, attachment: Attachment, history: History, stream: TextIO | None, fallback: bool) -> None:
        self.attachment = attachment
        self.mailbox = Mailbox()
        self.functions: dict[str, Function] = {}
        self.reading: Reading | None = None
        self._stream = stream
        self._fallback = fallback
        self._rows = Rows(self.mailbox, history)
        self._obstacle: DaemonError | None = None
        """Why editd cannot be used."""
        self._retry_at = 0.0

    def terminal(self) -> int | None:
        descriptor = descriptor_of(self._stream or sys.stdin)
        return descriptor if descriptor is not None and os.isatty(descriptor) else None

    def backend(self) -> Backend:
        return "pipe" if self.terminal() is None else "plain" if self.call("GetState", "State") is None else "editd"

    def call(self, request: Any, reply: str) -> Any:
        """Gives `None` when editd cannot be used, unless the program insists on it."""
        is_change = reply == "Report"
        try:
            if is_past(self._retry_at):
                return self.attachment.change(request) if is_change else self.attachment.call(request, reply)
        except DaemonError as error:
            if not self._fallback or self.attachment.is_reading:
                raise
            if self._obstacle is None and not isinstance(error, NotInstalledError):
                warn(f"{error}; going on with plain input")
            self._obstacle, self._retry_at = error, time.monotonic() + _RETRY_SECONDS
        finally:
            # An open read may have events waiting now.
            self.mailbox.wake()
        if is_change:
            # It is to hold once editd can be used.
            self.attachment.remember(request)
        return None

    async def read(self, waiter: Waiter, options: Options) -> Any:
        if options.wanted == "key" and self.reading is not None and self.reading.is_in_function():
            return await self.reading.next_key(waiter)
        deadline = None if options.timeout is None else time.monotonic() + options.timeout
        answerer = Answerer(options, self.functions, self.mailbox, waiter)
        self.mailbox.open()
        try:
            flush_all()
            backend = "pipe" if self.terminal() is None else await waiter.run_slow(self.backend)
            terminal = self.terminal()
            if backend != "editd" or terminal is None:
                obstacle = self._obstacle if backend == "plain" else None
                return await self._rows.read(self._stream or sys.stdin, answerer, deadline, obstacle)
            self.reading = Reading(self.attachment, answerer, self.mailbox, waiter)
            with suppress(OSError):
                self.mailbox.columns = os.get_terminal_size(terminal).columns
            self.mailbox.show_prompt()
            described = options.for_protocol(None if deadline is None else deadline - time.monotonic())
            entered = await self.reading.run(terminal, described)
            # With a validator, the editor leaves the splitting to us.
            return split_entered(entered) if options.wanted == "words" and isinstance(entered, str) else entered
        finally:
            self.reading = None
            self.mailbox.close()
