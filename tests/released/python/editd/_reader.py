"""Starts each of an editor's reads, on a terminal or a pipe."""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress
from typing import Any, Callable, Literal, NamedTuple, TextIO

from ._callbacks import Callbacks
from ._errors import Cancelled, Error, IncompleteInputError, RefusedError, warn
from ._exchange import Exchange
from ._history import History
from ._hold import Hold
from ._mailbox import Mailbox
from ._messages import EDITRC_BYTES
from ._piped import PendingError, Piped, descriptor_of
from ._reading import Reading
from ._session import Session
from ._terminal import Terminal
from ._text import byte_offset
from ._tokenizer import split_entered
from ._waiting import Waiter, is_past

Wanted = Literal["line", "words", "key", "choice"]


class Options(NamedTuple):
    """What can differ from one read to the next."""

    text: str = ""
    cursor: int | None = None
    right_prompt: str = ""
    continuation_prompt: str | None = None
    secret: bool = False
    timeout: float | None = None
    record: bool | None = None


class Settings(NamedTuple):
    history: History | None
    record: bool
    record_piped: bool
    suggest: bool
    relay: bool


class Reader:
    def __init__(self, settings: Settings, callbacks: Callbacks, stream: TextIO | None, editrc: str | None) -> None:
        self.session = Session()
        self.mailbox = Mailbox()
        self.callbacks = callbacks
        self._settings = settings
        self._stream = stream
        self._editrc = editrc
        self._piped = Piped()
        self._rows: str | None = None
        self._reading: Reading | None = None

    def terminal(self) -> int | None:
        descriptor = descriptor_of(self._stream or sys.stdin)
        return descriptor if descriptor is not None and os.isatty(descriptor) else None

    async def read(self, waiter: Waiter, wanted: Wanted, prompt: object, options: Options) -> Any:
        if wanted == "key" and self._reading is not None and self._reading.is_in_function():
            return await self._reading.next_key(waiter)
        deadline = None if options.timeout is None else time.monotonic() + options.timeout
        news = self.mailbox.open()
        try:
            for stream in (sys.stderr, sys.stdout):
                with suppress(OSError, ValueError, AttributeError):
                    stream.flush()
            descriptor = self.terminal()
            if descriptor is None:
                pipe = _Pipe(self._stream or sys.stdin, self.mailbox, news, waiter, deadline)
                return await self._read_piped(pipe, wanted, options)
            if not self.session.is_connected() or self._editrc is not None:
                await waiter.run_slow(self.prepare)
            self._reading = Reading(self.session, self.callbacks, self.mailbox, news, waiter)
            described = self._protocol_options(wanted, str(prompt), options)
            return await self._edit(self._reading, descriptor, described, deadline)
        finally:
            self._reading = None
            self.mailbox.close()

    def prepare(self) -> None:
        """Reaches the daemon, and the first time runs the user's editrc."""
        with self.session.lock:
            self.session.connected()
        if self._editrc is not None:
            try:
                output, errors = self.source(self._editrc)
            except (FileNotFoundError, NotADirectoryError):
                output, errors = "", []
            except OSError as error:
                output, errors = "", [f"cannot read {self._editrc}: {error.strerror}"]
            except RefusedError as error:
                output, errors = "", [str(error)]
            self._editrc = None
            if output:
                print(output, end="", file=sys.stderr, flush=True)
            for mistake in errors:
                warn(mistake)

    def source(self, path: str) -> tuple[str, list[str]]:
        with open(path, "rb") as file:
            # One byte over the limit is enough for the daemon to refuse it.
            contents = file.read(EDITRC_BYTES + 1)
        report = self.session.change({"Source": {"file_name": path, "contents": contents}})
        return report["output"], report["errors"]

    async def _edit(self, reading: Reading, descriptor: int, options: dict[str, Any], deadline: float | None) -> Any:
        terminal = Terminal(descriptor)
        try:
            with self.session.lock:
                while self.mailbox.pushed:
                    self.session.connected().queue({"Push": self.mailbox.pushed.popleft()})
                exchange = Exchange(self.session, Hold(terminal, self._settings.relay), options, deadline)
            return await reading.run(exchange)
        finally:
            terminal.close()

    def _records(self, wanted: Wanted, options: Options, by_default: bool) -> bool:
        asked = by_default if options.record is None else options.record
        return asked and wanted in ("line", "words") and not options.secret and self._settings.history is not None

    def _protocol_options(self, wanted: Wanted, prompt: str, options: Options) -> dict[str, Any]:
        settings, callbacks = self._settings, self.callbacks
        is_open = wanted in ("line", "words") and not options.secret
        cursor = byte_offset(options.text, len(options.text) if options.cursor is None else options.cursor)
        until = "ClientAgrees" if is_open and callbacks.validator else "Enter"
        values = {
            "Prompt": prompt,
            "RightPrompt": options.right_prompt,
            "ContinuationPrompt": options.continuation_prompt,
            "Text": {"text": options.text, "cursor": cursor},
            "History": settings.history.name if settings.history and not options.secret else None,
            "Until": "WordsComplete" if wanted == "words" else until,
        }
        switches = {
            "Record": self._records(wanted, options, settings.record),
            "Suggest": is_open and settings.suggest,
            "Complete": is_open and callbacks.completer,
            "Decorate": is_open and (callbacks.hinter or callbacks.highlighter),
            "Secret": options.secret,
            "OneKey": wanted == "key",
            "Picker": wanted == "choice",
        }
        given = {name: value for name, value in values.items() if value is not None}
        return {**given, **dict.fromkeys(name for name, on in switches.items() if on)}

    async def _read_piped(self, pipe: _Pipe, wanted: Wanted, options: Options) -> Any:
        if wanted == "choice":
            raise Error("the history picker needs a terminal, and the input is not one")
        if wanted == "key":
            return await pipe.take(self._piped.take_character)
        text, words = await self._take_rows(pipe, wanted, options)
        history = self._settings.history
        if history is not None and self._records(
            wanted, options, self._settings.record and self._settings.record_piped
        ):
            try:
                await pipe.waiter.run_slow(lambda: history.add(text))
            except Error as error:
                warn(f"the line was not recorded: {error}")
        return text if words is None else words

    async def _take_rows(self, pipe: _Pipe, wanted: Wanted, options: Options) -> tuple[str, list[str] | None]:
        """Takes rows until the input is complete. Those taken before a timeout or a cancel are kept."""
        while True:
            try:
                row = await pipe.take(self._piped.take_line)
            except EOFError:
                unfinished, self._rows = self._rows, None
                if unfinished is None:
                    raise
                if wanted == "words":
                    raise IncompleteInputError("the input ends inside a quote or after a backslash") from None
                return unfinished, None
            text, self._rows = row if self._rows is None else f"{self._rows}\n{row}", None
            if wanted == "words":
                words = split_entered(text)
                if words is not None:
                    return text, words
            elif options.secret or await self.callbacks.is_complete(pipe.waiter, text):
                return text, None
            self._rows = text


class _Pipe(NamedTuple):
    """What a read from a pipe waits on."""

    stream: TextIO | None
    mailbox: Mailbox
    news: int
    waiter: Waiter
    deadline: float | None

    async def take(self, take: Callable[[TextIO], str]) -> str:
        if self.stream is None:
            raise EOFError("there is no stdin to read from")
        while True:
            self.mailbox.rearm()
            self.mailbox.deliver_without_prompt()
            if self.mailbox.cancel_erases is not None:
                raise Cancelled
            with suppress(PendingError):
                return take(self.stream)
            if is_past(self.deadline):
                raise TimeoutError("no line was entered in time")
            await self.waiter.wait([self.stream.fileno(), self.news], self.deadline)
