"""Callbacks that run on threads of their own, and whose answers come by mail."""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Awaitable
from typing import Any, Callable, Union

from ._mailbox import Mailbox
from ._waiting import T, Waiter

Eventually = Union[T, Awaitable[T]]


class Job:
    """One question that is answered on another thread."""

    def __init__(self, question_id: int, work: Callable[[Job], Any], mailbox: Mailbox, waiter: Waiter) -> None:
        self.id = question_id
        self.on_cancel: list[Callable[[], object]] = []
        self._work = work
        self._mailbox = mailbox
        self._waiter = waiter
        self._context = contextvars.copy_context()
        self._is_cancelled = False
        self._lock = threading.RLock()

    def resolve(self, result: Eventually[T]) -> T:
        return self._waiter.resolve_elsewhere(result, self.on_cancel)

    def cancel(self) -> None:
        with self._lock:
            self._is_cancelled = True
        for stop in self.on_cancel:
            stop()

    def run(self) -> None:
        if self._is_cancelled:
            return
        try:
            answer = self._context.run(self._work, self)
            with self._lock:
                if not self._is_cancelled:
                    self._mailbox.post({"Answer": {"id": self.id, "answer": answer}})
        except BaseException as error:
            with self._lock:
                if not self._is_cancelled:
                    self._mailbox.fail(error)


class Worker:
    """A thread that runs the newest job, and skips those that it overtook."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._next: Job | None = None
        self._is_running = False
        self._is_wanted = False

    def submit(self, job: Job) -> None:
        with self._changed:
            self._next, self._is_wanted = job, True
            self._changed.notify()
            if not self._is_running:
                threading.Thread(target=self._run, name="editd decorator", daemon=True).start()
                self._is_running = True

    def rest(self) -> None:
        """Lets the thread end."""
        with self._changed:
            self._next, self._is_wanted = None, False
            self._changed.notify()

    def _run(self) -> None:
        while True:
            with self._changed:
                self._changed.wait_for(lambda: self._next is not None or not self._is_wanted)
                job, self._next = self._next, None
                if job is None:
                    self._is_running = False
                    return
            job.run()
