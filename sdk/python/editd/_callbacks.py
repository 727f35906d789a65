"""Answers the daemon's questions with the program's callbacks.

The completer, hinter and highlighter run on threads of their own, so that no key waits for them.
"""

from __future__ import annotations

import threading
from collections.abc import Awaitable, Iterable
from itertools import islice, takewhile
from typing import TYPE_CHECKING, Any, Callable, Optional, Union

from ._jobs import Eventually, Job, Worker
from ._mailbox import Mailbox
from ._messages import LIST_ITEMS
from ._text import byte_offset, byte_offsets, is_unicode, str_index
from ._values import Candidate, Color, CompletionLine, Completions, Invalid, Line, Outcome, Style
from ._waiting import Waiter
from ._words import split_entered

if TYPE_CHECKING:
    from ._options import Options

Candidates = Iterable[Union[str, Candidate]]
Completer = Callable[[CompletionLine, int], Eventually[Union[Candidates, Completions, None]]]
Hinter = Callable[[str, int], Eventually[Optional[str]]]
Highlighter = Callable[[str], Eventually[Optional[Iterable[tuple[int, int, Style]]]]]
Validator = Callable[[str], Eventually[Union[bool, Invalid]]]
Function = Callable[[Line], Eventually[Optional[Outcome]]]

_BASIC_COLORS = ["black", "red", "green", "yellow", "blue", "magenta", "cyan", "white"]
_COLORS = _BASIC_COLORS + [f"bright-{name}" for name in _BASIC_COLORS]


def on_reading_thread(completer: Completer) -> Completer:
    """Marks a completer that was not written for another thread."""
    vars(completer)["on_reading_thread"] = True
    return completer


class Answerer:
    """Serves one read."""

    def __init__(self, options: Options, functions: dict[str, Function], mailbox: Mailbox, waiter: Waiter) -> None:
        self.options = options
        self.waiter = waiter
        self.edited: Line | None = None
        """The line of the bound function that is running."""
        self._functions = functions
        self._mailbox = mailbox
        self._jobs: dict[str, Job] = {}
        self._decorator = Worker()

    async def answer(self, question_id: int, name: str, question: Any) -> None:
        """The answer goes by mail, now or later."""
        if name == "Function":
            answer = {name: await self._call_function(**question)}
            self._mailbox.post({"Answer": {"id": question_id, "answer": answer}})
        elif name == "IsComplete":
            verdict = self._validate(**question)
            job = self._job(question_id, name, lambda job: _verdict(job.resolve(verdict), **question))
            # Ctrl-C must get through while an `async def` takes its time.
            _run(job, "editd validator" if isinstance(verdict, Awaitable) else None)
        elif name == "Complete":
            job = self._job(question_id, name, lambda job: self._complete(job, **question))
            _run(job, None if hasattr(self.options.completer, "on_reading_thread") else "editd completer")
        else:
            self._decorator.submit(self._job(question_id, name, lambda job: self._decorate(job, **question)))

    def withdraw(self, question_id: int) -> None:
        for job in self._jobs.values():
            if job.id == question_id:
                job.cancel()

    def withdraw_all(self) -> None:
        while self._jobs:
            self._jobs.popitem()[1].cancel()
        self._decorator.rest()

    async def validate(self, line: str) -> object:
        return await self.waiter.resolve(self._validate(line))

    def complete_plainly(self, line: str, start: int, cursor: int) -> list[str]:
        """For the `readline` module, whose word starts at `start`."""
        words = [*(split_entered(line[:start]) or line[:start].split()), line[start:cursor]]
        asked = {"words": words, "word_index": len(words) - 1, "word": words[-1]}
        job = Job(0, lambda job: None, self._mailbox, self.waiter)
        found = self._complete(job, line, byte_offset(line, cursor), byte_offset(line, start), **asked)["Candidates"]
        kept = line[: start if found["start"] is None else str_index(line, found["start"])]
        texts = (
            each["text"] + " " * (not each["partial"] and each["text"][-1:] != "/") for each in found["candidates"]
        )
        return [(kept + text)[start:] for text in texts if (kept + text).startswith(line[:cursor])]

    def _job(self, question_id: int, name: str, work: Callable[[Job], Any]) -> Job:
        if name in self._jobs:
            self._jobs[name].cancel()
        self._jobs[name] = Job(question_id, work, self._mailbox, self.waiter)
        return self._jobs[name]

    def _validate(self, line: str) -> Eventually[Any]:
        options = self.options
        if options.wanted == "words" and split_entered(line) is None:
            return False
        return options.validator(line) if options.validator else True

    async def _call_function(self, name: str, key: str, line: str, cursor: int) -> Any:
        edited = self.edited = Line(line, str_index(line, cursor), key)
        try:
            function = self._functions.get(name)
            outcome = Outcome.ERROR if function is None else await self.waiter.resolve(function(edited))
        finally:
            self.edited = None
        if outcome is not None and not isinstance(outcome, Outcome):
            raise TypeError(f"the function {name!r} must return an editd.Outcome or None, not {outcome!r}")
        cursor = byte_offset(edited.text, edited.cursor)
        return {"line": edited.text, "cursor": cursor, "outcome": (outcome or Outcome.REFRESH).value}

    def _complete(self, job: Job, line: str, cursor: int, word_start: int, **words: Any) -> Any:
        asked = CompletionLine(line)
        vars(asked).update(words, word_start=str_index(line, word_start))
        job.on_cancel.append(lambda: setattr(asked, "cancelled", True))
        completer = self.options.completer
        found = job.resolve(completer(asked, str_index(line, cursor))) if callable(completer) else completer
        start = None if self.options.quote else word_start
        if isinstance(found, Completions):
            start, found = min(byte_offset(line, found.start), cursor), found.candidates
        wanted = islice(takewhile(lambda _: not asked.cancelled, not_a_str(found or ())), LIST_ITEMS)
        # A file name that cannot be written in the line would not lead back to its file.
        candidates = [each for each in map(_candidate, wanted) if is_unicode(each["text"])]
        return {"Candidates": {"start": start, "candidates": candidates}}

    def _decorate(self, job: Job, line: str, cursor: int) -> Any:
        hinter, highlighter = self.options.hinter, self.options.highlighter
        hint = job.resolve(hinter(line, str_index(line, cursor))) if hinter else None
        styled = job.resolve(highlighter(line)) if highlighter else None
        offset = byte_offsets(line)
        spans = [
            {"start": offset(start), "end": offset(end), "style": _style(style)} for start, end, style in styled or ()
        ]
        return {"Decoration": {"hint": hint or None, "spans": spans[:LIST_ITEMS]}}


def _verdict(said: object, line: str) -> Any:
    if not isinstance(said, Invalid):
        return {"IsComplete": bool(said)}
    cursor = None if said.cursor is None else byte_offset(line, said.cursor)
    return {"Invalid": {"message": str(said.message), "cursor": cursor}}


def _run(job: Job, thread_name: str | None) -> None:
    if thread_name is None:
        job.run()
    else:
        threading.Thread(target=job.run, name=thread_name, daemon=True).start()


def not_a_str(candidates: Candidates) -> Candidates:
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
