"""A read that takes rows until the input is complete: from a pipe or a file, or from a terminal without editd."""

from __future__ import annotations

from contextlib import suppress
from typing import Any, Callable, TextIO

from . import _plain
from ._callbacks import Answerer
from ._errors import Cancelled, DaemonError, Error, IncompleteInputError, NotInstalledError, RefusedError, warn
from ._history import History
from ._mailbox import Mailbox
from ._piped import LINE_BYTES, PendingError, Piped
from ._text import printable_lines
from ._values import Invalid
from ._waiting import CAN_WAIT, is_past
from ._words import left_open, split_entered

_RECALLED = 1000
_WORDS_BYTES = 8 << 20
_ARRIVED_BYTES = 64 << 10
"""A timeout lets this much through that has already arrived."""


class Rows:
    """`obstacle` says why a terminal is read without editd; a pipe has none."""

    def __init__(self, mailbox: Mailbox, history: History) -> None:
        self._mailbox = mailbox
        self._history = history
        self._piped = Piped()
        self._so_far: list[str] = []
        """Rows that were taken before a timeout or a cancel are kept."""
        self._entered: list[str] = []
        """What Up recalls when there is no shared history."""

    async def read(
        self, stream: TextIO | None, answerer: Answerer, deadline: float | None, obstacle: DaemonError | None
    ) -> Any:
        options = answerer.options
        if options.wanted == "choice":
            raise obstacle or Error("the history picker needs a terminal, and the input is not one")
        if stream is None:
            raise EOFError("there is no stdin to read from")
        self._stream, self._answerer, self._deadline, self._obstacle = stream, answerer, deadline, obstacle
        if options.wanted == "key":
            # A terminal in line mode gives its keys only at Enter.
            return (await self._wait_for(self._piped.take_line if obstacle else self._piped.take_character))[:1] or "\n"
        try:
            text = await self._take_rows()
        except KeyboardInterrupt:
            self._so_far = [] if obstacle else self._so_far
            raise
        if options.is_open and options.history is not None and (options.record if obstacle else options.record_piped):
            await answerer.waiter.run_slow(lambda: self._record(text))
        return split_entered(text) if options.wanted == "words" else text

    async def _take_rows(self) -> str:
        rows, wants_words = self._so_far, self._answerer.options.wanted == "words"
        quote = left_open("\n".join(rows)) if wants_words else None
        size, limit = sum(map(len, rows)), _WORDS_BYTES if wants_words else LINE_BYTES
        while size <= limit:
            try:
                row = await (self._wait_for(self._piped.take_line) if self._obstacle is None else self._prompt())
            except EOFError:
                self._so_far = []
                if not rows or self._obstacle is not None:
                    raise
                if quote is not None:
                    raise IncompleteInputError("the input ends inside a quote or after a backslash") from None
                return "\n".join(rows)
            rows.append(row)
            size += len(row) + 1
            # Looking at the new row alone keeps the cost of a long quote linear.
            quote = left_open((quote or "") + row) if wants_words else None
            if quote is None:
                self._so_far = []
                verdict = await self._answerer.validate(text := "\n".join(rows))
                if isinstance(verdict, Invalid):
                    # In a pipe, nobody is there to correct it.
                    if self._obstacle is None:
                        raise RefusedError(str(verdict.message), "Invalid")
                    _plain.show_prompt(printable_lines(str(verdict.message)))
                    rows, size = [], 0
                elif verdict:
                    return text
                self._so_far = rows
            if is_past(self._deadline) and size > _ARRIVED_BYTES:
                raise TimeoutError("no line was entered in time")
        self._so_far = []
        raise RefusedError(f"the input has a statement longer than the limit of {limit} bytes", "TooLarge")

    async def _prompt(self) -> str:
        options, waiter, is_first = self._answerer.options, self._answerer.waiter, not self._so_far
        later = "> " if options.continuation_prompt is None else options.continuation_prompt
        prompt = options.prompt if is_first else later
        if options.secret:
            return await waiter.run_slow(lambda: _plain.read_secret(prompt))
        # `input` knows no timeout, and nothing can end it from outside.
        if self._deadline is None and waiter.may_block and _plain.has_line_editing(self._stream):
            complete = self._answerer.complete_plainly if options.completer else None
            return _plain.read_line(prompt, options.text if is_first else "", self._recall(), complete)
        _plain.show_prompt(prompt)
        return await self._wait_for(self._piped.take_line)

    async def _wait_for(self, take: Callable[[TextIO], str]) -> str:
        if not CAN_WAIT:
            return await self._answerer.waiter.run_slow(lambda: take(self._stream))
        while True:
            self._mailbox.rearm()
            self._mailbox.deliver_without_prompt()
            if self._mailbox.cancel_erases is not None:
                raise Cancelled
            with suppress(PendingError):
                return take(self._stream)
            if is_past(self._deadline):
                raise TimeoutError("no line was entered in time")
            await self._answerer.waiter.wait([self._stream.fileno(), *self._mailbox.sources()], self._deadline)

    def _may_have_daemon(self) -> bool:
        """Without `edclient` there may still be a socket, as one that ssh forwards."""
        return self._obstacle is None or isinstance(self._obstacle, NotInstalledError)

    def _recall(self) -> list[str]:
        with suppress(Error):
            if self._answerer.options.history is not None and self._may_have_daemon():
                return [entry.text for entry in self._history.list(_RECALLED)]
        return self._entered

    def _record(self, text: str) -> None:
        if self._obstacle is not None:
            self._entered = [*self._entered[1 - _RECALLED :], text]
        try:
            if self._may_have_daemon():
                self._history.add(text)
        except Error as error:
            if self._obstacle is None or not isinstance(error, NotInstalledError):
                warn(f"the line was not recorded: {error}")
