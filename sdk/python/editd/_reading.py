"""One read on a terminal: waits for `edclient attach`, and runs the program's callbacks."""

from __future__ import annotations

import atexit
import os
import signal
import threading
import time
from collections import deque
from contextlib import suppress
from typing import Any, NoReturn

from ._attach import Attachment
from ._callbacks import Answerer
from ._codec import unpack
from ._connection import Event
from ._daemon import TIMEOUT
from ._errors import Cancelled, DaemonError, Error, failure
from ._mailbox import Mailbox
from ._signals import before_fatal_signal
from ._text import str_index
from ._waiting import Waiter
from ._warnings import show_warning

_SEND_RETRY = 0.002


class Reading:
    def __init__(self, attachment: Attachment, answerer: Answerer, mailbox: Mailbox, waiter: Waiter) -> None:
        self.answerer = answerer
        self._attachment = attachment
        self._mailbox = mailbox
        self._waiter = waiter
        self._process = os.getpid()
        self._thread = threading.current_thread()
        self._ending: Event | None = None
        self._unprinted: deque[str] = deque()
        self._warnings: list[str] = []

    async def run(self, terminal: int, options: list[Any]) -> Any:
        """Returns the line, the words or the key; `None` when the picker is dismissed."""
        with self._attachment.lock:
            self._connection = self._attachment.connected()
            while self._mailbox.pushed:
                self._connection.queue({"Push": self._mailbox.pushed.popleft()})
            with suppress(OSError):
                self._connection.queue({"Configure": [{"Directory": os.getcwd()}]})
            self._connection.queue({"Read": options})
            self._connection.passed, self._attachment.is_reading = terminal, True
        with before_fatal_signal(self._connection.hang_up):
            try:
                atexit.register(self._end_with_program)
                while self._ending is None:
                    await self._turn(self._waiter)
            finally:
                atexit.unregister(self._end_with_program)
                self.answerer.withdraw_all()
                if self._process == os.getpid():
                    self._close()
        if self._mailbox.failure is not None:
            raise self._mailbox.failure
        name, content = self._ending
        if name in ("Line", "Key", "Dismissed"):
            return content
        return content["words"] if name == "Words" else _raise(name, content, terminal)

    def is_in_function(self) -> bool:
        return self.answerer.edited is not None and self._thread is threading.current_thread()

    async def next_key(self, waiter: Waiter) -> str:
        """Reads a key for a function that is bound to one."""
        self._mailbox.post("ReadKey")
        while self._ending is None:
            event = await self._turn(waiter)
            if event is not None and event[0] == "Key":
                return str(event[1])
        _raise(*self._ending, None)

    async def _turn(self, waiter: Waiter) -> Event | None:
        mailbox, connection = self._mailbox, self._connection
        if self._process != os.getpid():
            raise Error("the read belongs to the process that this one was forked from")
        mailbox.rearm()
        if mailbox.failure is not None:
            raise mailbox.failure
        try:
            with self._attachment.lock:
                self._send_mail()
                event = connection.next_event()
        except DaemonError as error:
            raise mailbox.failure or error from None
        if event is None:
            retry = time.monotonic() + _SEND_RETRY if connection.has_unsent() else None
            await waiter.wait([connection.fileno(), *mailbox.sources()], retry)
        elif event[0] == "Ask":
            await self.answerer.answer(event[1]["id"], *unpack(event[1]["question"]))
        else:
            self._take(*event)
        return event

    def _send_mail(self) -> None:
        mailbox = self._mailbox
        while mailbox.requests:
            request, body, text = mailbox.requests.popleft()
            self._connection.queue_encoded(body)
            if unpack(request)[0] in ("Print", "Write"):
                self._unprinted.append(text)
        # What was asked for before the cancel still happens.
        erase, mailbox.cancel_erases = mailbox.cancel_erases, None
        if erase is not None:
            self._connection.queue({"Cancel": {"erase": erase}})

    def _take(self, name: str, content: Any) -> None:
        if name == "Finished":
            self._ending = unpack(content)
        elif name == "Withdraw":
            self.answerer.withdraw(content["id"])
        elif name == "Warning":
            self._warnings.append(content)
        elif name == "Refused" and content["cause"] is None:
            # A refused prompt is no reason to lose the line.
            self._mailbox.print(f"editd: {content['message']}\n")
        elif name == "Printed" and self._unprinted:
            text = self._unprinted.popleft()
            if not content:
                self._mailbox.print_without_prompt(text)

    def _close(self) -> None:
        """Ends the read unless it has ended, and waits for the prints that crossed with its end."""
        with self._attachment.lock:
            try:
                with suppress(DaemonError):
                    if self._ending is None:
                        self._connection.queue({"Cancel": {"erase": False}})
                    while self._ending is None or self._unprinted:
                        event = self._connection.next_event(time.monotonic() + 2 * TIMEOUT)
                        if event is None:
                            break
                        self._take(*event)
            finally:
                self._attachment.is_reading = False
                if self._ending is None or self._unprinted:
                    self._attachment.disconnect()
        while self._unprinted:
            self._take("Printed", False)
        for warning in self._warnings:
            show_warning(warning)

    def _end_with_program(self) -> None:
        """The read of a daemon thread, or of a task whose loop has stopped, would outlast the program."""
        if self._process == os.getpid():
            # This ends a thread quietly, where `Cancelled` could make it start its next read.
            self._mailbox.fail(SystemExit())
            self._connection.hang_up()


def _raise(name: str, content: Any, terminal: int | None) -> NoReturn:
    if name == "Quit" and terminal is not None:
        # As the terminal would have, had it not been raw.
        try:
            os.killpg(os.tcgetpgrp(terminal), signal.SIGQUIT)
        except OSError:
            signal.raise_signal(signal.SIGQUIT)
    if name in ("Interrupt", "Quit"):
        raise KeyboardInterrupt
    if name == "Timeout":
        raise TimeoutError("no line was entered in time")
    if name == "Cancelled":
        raise Cancelled(content["text"], str_index(content["text"], content["cursor"]))
    if name == "Failed":
        raise failure(**content)
    raise EOFError("EOF when reading a line")
