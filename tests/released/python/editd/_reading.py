"""One read on a terminal: waits for the daemon, and runs the program's callbacks between steps."""

from __future__ import annotations

import atexit
import os
import threading
from signal import SIGQUIT
from typing import Any, NoReturn

from ._callbacks import Callbacks
from ._codec import unpack
from ._connection import Event
from ._daemon import PATIENCE
from ._driver import Driver
from ._errors import Cancelled, RefusedError
from ._exchange import Exchange, Phase
from ._external import edit_externally
from ._mailbox import Mailbox
from ._session import Session
from ._signals import Listener, lent
from ._text import str_index
from ._waiting import Waiter


class Reading:
    def __init__(self, session: Session, callbacks: Callbacks, mailbox: Mailbox, news: int, waiter: Waiter) -> None:
        self._session = session
        self._callbacks = callbacks
        self._mailbox = mailbox
        self._news = news
        self._waiter = waiter
        self._signals = Listener(mailbox.wake, self._give_up)
        self._is_in_function = False
        self._process = os.getpid()
        self._thread = threading.current_thread()

    async def run(self, exchange: Exchange) -> Any:
        """Returns the line, the words or the key; `None` when the picker is dismissed."""
        self._exchange = exchange
        try:
            self._driver = Driver(exchange, self._signals, self._mailbox.requests)
            atexit.register(self._end_with_program)
            while exchange.ending is None:
                await self._turn(self._waiter)
        finally:
            try:
                self._callbacks.withdraw_all()
                with self._session.lock:
                    exchange.cancel()
            finally:
                atexit.unregister(self._end_with_program)
                self._signals.stop()
        if self._mailbox.failure is not None:
            raise self._mailbox.failure
        name, content = exchange.ending
        if name in ("Line", "Key", "Dismissed"):
            return content
        return content["words"] if name == "Words" else self._raise(name, content)

    def is_in_function(self) -> bool:
        return self._is_in_function and self._thread is threading.current_thread()

    async def next_key(self, waiter: Waiter) -> str:
        """Reads a character for a function that is bound to a key."""
        self._mailbox.post("ReadKey")
        while self._exchange.ending is None:
            event = await self._turn(waiter)
            if event is not None and event[0] == "Key":
                return str(event[1])
            if event is not None and event[0] == "Restarted":
                raise _DaemonLost
        self._raise(*self._exchange.ending)

    async def _turn(self, waiter: Waiter) -> Event | None:
        mailbox = self._mailbox
        mailbox.rearm()
        self._signals.pass_on_fatal()
        if mailbox.failure is not None:
            raise mailbox.failure
        with self._session.lock:
            # What was asked for before the cancel still happens.
            if mailbox.cancel_erases is not None and not (mailbox.requests and self._exchange.phase is Phase.EDITING):
                self._exchange.cancel(mailbox.cancel_erases)
            if self._exchange.ending is not None:
                return None
            event = self._driver.step()
            if self._exchange.ending is not None:
                return None
            sources = [self._news, *self._driver.sources()]
            deadline = self._driver.deadline() if mailbox.cancel_erases is None else 0
        if event is None:
            await waiter.wait(sources, deadline)
        elif event[0] == "Ask":
            await self._answer(event[1]["id"], *unpack(event[1]["question"]))
        elif event[0] == "Withdraw":
            self._callbacks.withdraw(event[1]["id"])
        elif event[0] == "Restarted":
            self._callbacks.withdraw_all()
            mailbox.drop_answers()
        return event

    async def _answer(self, question_id: int, name: str, question: Any) -> None:
        answer: dict[str, Any]
        if name in ("Complete", "Decorate"):
            return self._callbacks.start(question_id, name, question, self._mailbox, self._waiter)
        if name == "ExternalEdit":
            return await self._lend_terminal(question_id, **question)
        if name == "IsComplete":
            answer = {name: await self._callbacks.is_complete(self._waiter, **question)}
        elif name == "Function":
            self._is_in_function = True
            try:
                answer = {name: await self._callbacks.call_function(self._waiter, **question)}
            except _DaemonLost:
                return
            finally:
                self._is_in_function = False
        else:
            answer = {"Alias": None}
        self._mailbox.post({"Answer": {"id": question_id, "answer": answer}})

    async def _lend_terminal(self, question_id: int, line: str) -> None:
        with lent():
            edited = await self._waiter.run_slow(lambda: edit_externally(line, self._exchange.hold.terminal))
        with self._session.lock:
            self._exchange.take_back(question_id, edited)

    def _raise(self, name: str, content: Any) -> NoReturn:
        if name == "Quit":
            self._signals.stop()
            self._exchange.hold.terminal.signal_job(SIGQUIT)
        if name in ("Interrupt", "Quit"):
            raise KeyboardInterrupt
        if name == "Timeout":
            raise TimeoutError("no line was entered in time")
        if name == "Cancelled":
            raise Cancelled(content["text"], str_index(content["text"], content["cursor"]))
        if name == "Failed":
            raise RefusedError(content)
        raise EOFError("EOF when reading a line")

    def _give_up(self, patience: float = 0) -> bool:
        if not self._session.lock.acquire(timeout=patience):
            return False
        try:
            self._exchange.cancel()
        finally:
            self._session.lock.release()
        return True

    def _end_with_program(self) -> None:
        """The read of a daemon thread, or of a task whose loop has stopped, would be cut off with the terminal raw."""
        if self._process == os.getpid():
            # This ends a thread quietly, where `Cancelled` could make it start its next read.
            self._mailbox.fail(SystemExit())
            self._give_up(PATIENCE)


class _DaemonLost(BaseException):
    """Unwinds a function whose question died with the daemon."""
