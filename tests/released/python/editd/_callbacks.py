"""Answers the daemon's questions with the program's callbacks.

The completer, hinter and highlighter run on threads of their own, so that no key waits for them.
"""

from __future__ import annotations

import contextvars
import threading
from collections.abc import Awaitable, Iterable
from itertools import islice, takewhile
from typing import Any, Callable, Optional, Union

from ._mailbox import Mailbox
from ._messages import LIST_ITEMS
from ._text import byte_offset, byte_offsets, str_index
from ._values import Candidate, Color, CompletionLine, Completions, Line, Outcome, Style
from ._waiting import T, Waiter

Eventually = Union[T, Awaitable[T]]
Candidates = Iterable[Union[str, Candidate]]
Completer = Callable[[CompletionLine, int], Eventually[Union[Candidates, Completions, None]]]
Hinter = Callable[[str, int], Eventually[Optional[str]]]
Highlighter = Callable[[str], Eventually[Optional[Iterable[tuple[int, int, Style]]]]]
Validator = Callable[[str], Eventually[bool]]
Function = Callable[[Line], Eventually[Optional[Outcome]]]

_BASIC_COLORS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"]
_COLORS = _BASIC_COLORS + [f"bright-{name}" for name in _BASIC_COLORS]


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
        except BaseException as error:
            with self._lock:
                if not self._is_cancelled:
                    self._mailbox.fail(error)
        else:
            with self._lock:
                if not self._is_cancelled:
                    self._mailbox.post({"Answer": {"id": self.id, "answer": answer}})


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


class Callbacks:
    def __init__(
        self,
        completer: Completer | Candidates | None,
        hinter: Hinter | None,
        highlighter: Highlighter | None,
        validator: Validator | None,
    ) -> None:
        if completer is not None and not callable(completer):
            words = list(_not_a_str(completer))
            completer = lambda line, cursor: words  # noqa: E731
        self.completer = completer
        self.hinter = hinter
        self.highlighter = highlighter
        self.validator = validator
        self.functions: dict[str, Function] = {}
        self._jobs: dict[str, Job] = {}
        self._decorator = Worker()

    def start(self, question_id: int, name: str, question: Any, mailbox: Mailbox, waiter: Waiter) -> None:
        """Takes a `Complete` or `Decorate` question. Its answer comes by mail."""
        work = self._complete if name == "Complete" else self._decorate
        if name in self._jobs:
            self._jobs[name].cancel()
        job = self._jobs[name] = Job(question_id, lambda job: work(job, **question), mailbox, waiter)
        if name == "Complete":
            threading.Thread(target=job.run, name="editd completer", daemon=True).start()
        else:
            self._decorator.submit(job)

    def withdraw(self, question_id: int) -> None:
        for job in self._jobs.values():
            if job.id == question_id:
                job.cancel()

    def withdraw_all(self) -> None:
        while self._jobs:
            self._jobs.popitem()[1].cancel()
        self._decorator.rest()

    async def is_complete(self, waiter: Waiter, line: str) -> bool:
        return self.validator is None or bool(await waiter.resolve(self.validator(line)))

    async def call_function(self, waiter: Waiter, name: str, key: str, line: str, cursor: int) -> Any:
        edited = Line(line, str_index(line, cursor), key)
        outcome = await waiter.resolve(self.functions[name](edited)) if name in self.functions else Outcome.ERROR
        if outcome is not None and not isinstance(outcome, Outcome):
            raise TypeError(f"the function {name!r} must return an editd.Outcome or None, not {outcome!r}")
        cursor = byte_offset(edited.text, edited.cursor)
        return {"line": edited.text, "cursor": cursor, "outcome": (outcome or Outcome.REFRESH).value}

    def _complete(self, job: Job, line: str, cursor: int, word_start: int, **words: Any) -> Any:
        asked = CompletionLine(line)
        vars(asked).update(words, word_start=str_index(line, word_start))
        job.on_cancel.append(lambda: setattr(asked, "cancelled", True))
        found = job.resolve(self.completer(asked, str_index(line, cursor))) if self.completer else None
        start = None
        if isinstance(found, Completions):
            start, found = min(byte_offset(line, found.start), cursor), found.candidates
        wanted = islice(takewhile(lambda _: not asked.cancelled, _not_a_str(found or ())), LIST_ITEMS)
        return {"Candidates": {"start": start, "candidates": [_candidate(candidate) for candidate in wanted]}}

    def _decorate(self, job: Job, line: str, cursor: int) -> Any:
        hint = job.resolve(self.hinter(line, str_index(line, cursor))) if self.hinter else None
        styled = job.resolve(self.highlighter(line)) if self.highlighter else None
        offset = byte_offsets(line)
        spans = [
            {"start": offset(start), "end": offset(end), "style": _style(style)} for start, end, style in styled or ()
        ]
        return {"Decoration": {"hint": hint or None, "spans": spans[:LIST_ITEMS]}}


def _not_a_str(candidates: Candidates) -> Candidates:
    if isinstance(candidates, (str, Candidate)):
        raise TypeError("completions must be a list of candidates, not a single one")
    return candidates


def _candidate(candidate: str | Candidate) -> dict[str, Any]:
    return (Candidate(*candidate) if isinstance(candidate, tuple) else Candidate(candidate))._asdict()


def _style(style: Style) -> dict[str, Any]:
    if not isinstance(style, Style):
        raise TypeError(f"a span's style must be an editd.Style, not {style!r}")
    return {**style._asdict(), "foreground": _color(style.foreground), "background": _color(style.background)}


def _color(color: Color | None) -> Any:
    if color is None:
        return None
    if isinstance(color, int):
        return {"Indexed": color}
    if isinstance(color, tuple) and len(color) == 3:
        return {"Rgb": color}
    if color in _COLORS:
        return {"Indexed": _COLORS.index(color)}
    if isinstance(color, str) and len(color) == len("#rrggbb") and color.startswith("#"):
        return {"Rgb": bytes.fromhex(color[1:])}
    raise ValueError(f"{color!r} is not a colour: use a name such as 'red', 0 to 255, '#rrggbb' or (red, green, blue)")
