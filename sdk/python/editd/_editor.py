"""The editor that a program reads lines from."""

from __future__ import annotations

import os
import warnings
from typing import TYPE_CHECKING, Any, Callable, Literal, TextIO, TypedDict, TypeVar, cast

from ._attach import Attachment
from ._callbacks import Candidates, Completer, Function, Highlighter, Hinter, Validator, not_a_str
from ._codec import utf8
from ._errors import Error, IncompleteInputError, RefusedError
from ._history import History, Unchosen, program_name
from ._messages import EDITRC_BYTES, PROMPT_BYTES
from ._options import Match, Options, Wanted
from ._output import Capture, Output
from ._reader import Backend, Reader
from ._streams import stdout
from ._text import byte_offset, str_index
from ._values import Line
from ._waiting import Waiter, finish, loop_waiter
from ._words import split_entered

if TYPE_CHECKING:
    from typing_extensions import Unpack

    class ReadOptions(TypedDict, total=False):
        text: str
        cursor: int | None
        right_prompt: str
        continuation_prompt: str | None
        secret: bool
        timeout: float | None
        record: bool | None
        suggest: bool
        completer: Completer | Candidates | None
        hinter: Hinter | None
        highlighter: Highlighter | None
        validator: Validator | None
        match: Match
        quote: bool
        complete_while_typing: bool
        placeholder: str | None
        toolbar: str | None
        final_prompt: str | None
        indent: str | bool
        mask: str | bool


Mode = Literal["emacs", "vi"]
F = TypeVar("F", bound=Function)


class _Default(str):
    """Tells a history that the program has not named from one that it has."""


_UNNAMED = _Default("default")
_CALLBACKS = ("completer", "hinter", "highlighter", "validator")
_PER_READ = (
    *_CALLBACKS,
    *("suggest", "match", "quote", "complete_while_typing", "placeholder", "toolbar", "final_prompt", "indent"),
)
"""Attributes of an editor that one read can override."""
_SETTABLE = (*_PER_READ, "record", "record_piped", "mode")
_READ_ONLY = ("program", "editrc", "input", "tty", "relay", "fallback", "keys", "ignore_space")


class Editor:
    """Reads lines from the terminal, or from a pipe or a file. Key bindings and the kill ring last as long as it does.

    The daemon is found or started at first need. Between reads nothing in the process or the terminal is changed.

    Args:
        history: The shared history to recall and record; `None` for none.
        completer: `(line, cursor)` gives candidates for the word at the cursor. A list of words will do.
        hinter: `(line, cursor)` gives dim text to show after the line, or `None`.
        highlighter: `(line)` gives `Span`s.
        validator: `(text)` says at Enter whether the input is complete. If it is not, Enter adds a row.
            `Invalid(message)` keeps the line open, with the message.
        match: Which candidates are offered: those that start with the word, `"fuzzy"` ones, or `"all"`.
        quote: Whether a candidate is quoted as for a shell.
        complete_while_typing: Show the candidates after each change, and not only at Tab.
        placeholder: Dim text in an empty line.
        toolbar: Rows below the line, which may hold colour codes.
        final_prompt: Takes the place of both prompts once the read has ended.
        indent: Indent a new row as the one above, and after a colon or a bracket by this more; `True` is four spaces.
        ignore_space: Whether a line that starts with a space stays out of the history.
        record: Whether accepted lines go into the history by themselves.
        record_piped: Whether that holds for lines from a pipe or a file too.
        suggest: Whether the rest of the line is suggested from the history; by default, if one is named.
        program: The name that editrc's `prog:` lines match; the script's by default.
        mode: The mode to start in, before editrc is read.
        editrc: The editrc file to run at the first prompt. `True` is `$EDITRC` or `~/.editrc`, and `False` is none.
        input: The terminal, pipe or file to read instead of `sys.stdin`.
        tty: Edit on `/dev/tty`, although stdin is redirected.
        relay: Carry the terminal's bytes through this process. That happens unasked when it must.
        fallback: Whether to use Python's own line input where editd cannot be used. Otherwise a read raises.
        keys: Whose keys and start-up file apply; by default, as the user has chosen.

    The settings of a read, and `record_piped`, are attributes too, and a change holds from the next read.
    The completer, hinter and highlighter run on threads of their own, so that no key waits for them. In an `_async`
    read, any callback can be an `async def`. An exception in a callback restores the terminal and ends the read.
    """

    def __init__(
        self,
        history: str | None = _UNNAMED,
        *,
        completer: Completer | Candidates | None = None,
        hinter: Hinter | None = None,
        highlighter: Highlighter | None = None,
        validator: Validator | None = None,
        match: Match = "prefix",
        quote: bool = True,
        complete_while_typing: bool = False,
        placeholder: str | None = None,
        toolbar: str | None = None,
        final_prompt: str | None = None,
        indent: str | bool = False,
        ignore_space: bool = True,
        record: bool = True,
        record_piped: bool = False,
        suggest: bool | None = None,
        program: str | None = None,
        mode: Mode | None = None,
        editrc: str | os.PathLike[str] | bool = True,
        input: TextIO | None = None,
        tty: bool = False,
        relay: bool = False,
        fallback: bool = True,
        keys: Literal["libedit", "readline"] | None = None,
    ) -> None:
        if keys not in (None, "libedit", "readline"):
            raise ValueError(f"keys must be 'libedit' or 'readline', not {keys!r}")
        self.completer, self.hinter, self.highlighter, self.validator = completer, hinter, highlighter, validator
        self.match, self.quote, self.complete_while_typing = match, quote, complete_while_typing
        self.placeholder, self.toolbar, self.final_prompt, self.indent = placeholder, toolbar, final_prompt, indent
        self.record, self.record_piped = record, record_piped
        # Many programs share `default`, and one's lines are not for another's prompt.
        self.suggest = history is not _UNNAMED if suggest is None else suggest
        self._history = Unchosen() if history is None else History(history[:], ignore_space=ignore_space)
        self._tty = _open_tty() if tty else None
        editrc_options = (
            [] if editrc is True else [f"--editrc={os.path.abspath(editrc)}"] if editrc else ["--no-editrc"]
        )
        self._attachment = Attachment(editrc_options + ["--relay"] * bool(relay))
        self._reader = Reader(self._attachment, self._history, self._tty or input, fallback)
        self._mailbox = self._reader.mailbox
        self._output = Output(self._mailbox, stdout())
        self._configure({"Program": program_name() if program is None else program})
        if keys is not None:
            self._configure({"Keys": keys.title()})
        if not ignore_space:
            self._configure("RecordIndented")
        self._mode: Mode = "emacs"
        if mode is not None:
            self.mode = mode

    if not TYPE_CHECKING:

        def __setattr__(self, name: str, value: Any) -> None:
            if name == "completer" and value and not callable(value):
                value = list(not_a_str(value))
            elif name in _CALLBACKS and value and not callable(value):
                warnings.warn(f"the {name} must be callable, not {value!r}", RuntimeWarning, stacklevel=2)
            elif type(self) is Editor and not (name.startswith("_") or name in _SETTABLE or hasattr(self, name)):
                cause = "can be given only to Editor()" if name in _READ_ONLY else "is not a setting of an editor"
                warnings.warn(f"{name!r} {cause}, so setting it has no effect", RuntimeWarning, stacklevel=2)
            super().__setattr__(name, value)

    def readline(self, prompt: object = "", **options: Unpack[ReadOptions]) -> str:
        """Reads a line, without its newline. From a pipe or a file it takes one line, and draws nothing.

        Args:
            prompt: Colour codes and newlines in it need no marking.
            text: The text to start from.
            cursor: Where the cursor starts in that text; at its end by default.
            right_prompt: Shown at the right edge while there is room.
            continuation_prompt: Starts each row after the first; `"> "` by default.
            secret: Nothing is echoed, recorded, suggested or kept in the kill ring.
            mask: Makes it a secret, and shows this mark for each character; `True` is `*`.
            timeout: Seconds after which to give up.
            record: Whether this line goes into the history, whatever the editor's setting.

        The editor's callbacks, and its settings from `match` to `indent` and `suggest`, can be given for one read too.
        Only a validator that is given here sees a secret.

        Raises:
            EOFError: Ctrl-D on an empty line, the end of piped input, or a closed terminal.
            KeyboardInterrupt: Ctrl-C.
            TimeoutError: The time is up.
            Cancelled: `cancel` was called.
        """
        return cast(str, finish(self._read(Waiter(), "line", prompt, options)))

    def read_argv(self, prompt: object = "", **options: Unpack[ReadOptions]) -> list[str]:
        """As `readline`, but gives words. An open quote or a final backslash asks for another row."""
        return cast("list[str]", finish(self._read(Waiter(), "words", prompt, options)))

    def read_key(self, *, timeout: float | None = None) -> str:
        """Reads a character, or a key with a name such as `up`. A bound function can call it too, with no timeout."""
        return cast(str, finish(self._read(Waiter(), "key", "", {"timeout": timeout})))

    def pick(self, query: str = "") -> str | None:
        """Opens the history picker. `None` when nothing was chosen."""
        return cast("str | None", finish(self._read(Waiter(), "choice", "", {"text": query})))

    async def readline_async(self, prompt: object = "", **options: Unpack[ReadOptions]) -> str:
        """`readline` for asyncio. Cancelling the task ends the read and restores the terminal."""
        return cast(str, await self._read(loop_waiter(), "line", prompt, options))

    async def read_argv_async(self, prompt: object = "", **options: Unpack[ReadOptions]) -> list[str]:
        """`read_argv` for asyncio."""
        return cast("list[str]", await self._read(loop_waiter(), "words", prompt, options))

    async def read_key_async(self, *, timeout: float | None = None) -> str:
        """`read_key` for asyncio."""
        return cast(str, await self._read(loop_waiter(), "key", "", {"timeout": timeout}))

    def print(self, *values: object, sep: str = " ") -> None:
        """Shows a line above the prompt, or on stdout when none is open. Colours are kept; other controls are shown.

        This and the six methods after it never wait, and suit any thread, task or signal handler.
        """
        self._mailbox.print(sep.join(map(str, values)) + "\n")

    def set_prompt(self, prompt: object) -> bool:
        """Changes the prompt of the open read. This and the next four methods return whether there is one."""
        return self._mailbox.post({"SetPrompt": _prompt(prompt)})

    def set_right_prompt(self, prompt: object) -> bool:
        return self._mailbox.post({"SetRightPrompt": _prompt(prompt)})

    def set_toolbar(self, text: object) -> bool:
        """No text removes it."""
        return self._mailbox.post({"SetToolbar": "" if text is None else _prompt(text)})

    def set_line(self, text: str, cursor: int | None = None) -> bool:
        """Replaces the line. The cursor goes to its end by default."""
        offset = byte_offset(text, len(text) if cursor is None else cursor)
        reading = self._reader.reading
        edited = reading.answerer.edited if reading else None
        if edited is not None:
            # A bound function's line would overwrite it.
            edited.text, edited.cursor = text, len(text) if cursor is None else cursor
            return True
        return self._mailbox.post({"SetLine": {"text": text, "cursor": offset}})

    def cancel(self, *, erase: bool = False) -> bool:
        """Ends the open read with `Cancelled`. `erase` removes the prompt and line from the screen."""
        return self._mailbox.cancel(erase)

    def push(self, text: str) -> None:
        """Feeds text to the open read, or the next one on a terminal, as if it were typed."""
        self._mailbox.post({"Push": text})

    @property
    def line(self) -> Line | None:
        """A copy of the line that is being edited, or `None`. It waits for a reply, so is not for a signal handler."""
        state = self._reader.call("GetText", "Text") if self._attachment.is_reading else None
        return state and Line(state["text"], str_index(state["text"], state["cursor"]))

    @property
    def output(self) -> TextIO:
        """A file whose lines go where `print`'s do, for `contextlib.redirect_stdout` or `logging.StreamHandler`."""
        self._output.replaced = stdout()
        return cast(TextIO, self._output)

    def capture_output(self) -> Capture:
        """Routes `print`, `logging` and tracebacks above the prompt, from now on or for a `with` block."""
        return Capture(self._mailbox)

    @property
    def history(self) -> History:
        """The history that this editor recalls; if it has none, `default`, from which it deletes nothing."""
        return self._history

    @property
    def interactive(self) -> bool:
        """Whether lines are edited on a terminal, and not taken from a pipe or a file."""
        return self._reader.terminal() is not None

    @property
    def backend(self) -> Backend:
        """What the next read would use: `"editd"`, `"plain"` for Python's own line input, or `"pipe"`."""
        return self._reader.backend()

    @property
    def mode(self) -> Mode:
        """The mode, after the user's editrc. Setting it resets the key bindings to that mode's."""
        state = self._reader.call("GetState", "State")
        return self._mode if state is None else "vi" if state["mode"] == "Vi" else "emacs"

    @mode.setter
    def mode(self, mode: Mode) -> None:
        if mode not in ("emacs", "vi"):
            raise ValueError(f"the mode must be 'emacs' or 'vi', not {mode!r}")
        self._mode = mode
        self._configure({"Mode": mode.title()})

    def bind(self, key: str, command: str) -> None:
        """Binds a key, in editrc's notation such as `^O` or `\\ex`, to a built-in command or a function."""
        self._change({"Command": ["bind", key, command]})

    def add_function(self, name: str, function: Function, help: str = "") -> None:
        """Adds a command that `bind` and editrc can name. It gets a `Line`; returning `None` means `REFRESH`."""
        if not callable(function):
            raise TypeError(f"the function {name!r} must be callable, not {function!r}")
        self._configure({"Function": {"name": name, "help": help}})
        self._reader.functions[name] = function

    def key(self, key: str) -> Callable[[F], F]:
        """A decorator that adds a function and binds it. Its name has `-` for `_`; its help is its docstring."""
        if not isinstance(key, str):
            raise TypeError('say which key, as in @editor.key("^O")')

        def add(function: F) -> F:
            name = getattr(function, "__name__", "")
            name = name.replace("_", "-") if name.isidentifier() else f"function-{len(self._reader.functions)}"
            self.add_function(name, function, (function.__doc__ or "").strip().partition("\n")[0])
            self.bind(key, name)
            return function

        return add

    def command(self, line: str) -> str:
        """Runs one line of editrc, such as `bind -s ^X hello`, and returns what it printed."""
        words = split_entered(line)
        if words is None:
            raise IncompleteInputError("the command ends inside a quote or after a backslash")
        return str(self._change({"Command": words})["output"])

    def source(self, path: str | os.PathLike[str]) -> list[str]:
        """Runs an editrc file, and returns its mistakes as `FILE:LINE: cause`. Its other lines still apply."""
        with open(path, "rb") as file:
            # One byte over the limit is enough for the daemon to refuse it.
            report = self._change({"Source": {"file_name": os.fspath(path), "contents": file.read(EDITRC_BYTES + 1)}})
        if report["output"]:
            self._mailbox.print(report["output"])
        return list(report["errors"])

    def close(self) -> None:
        """Cancels an open read, or else closes the connections. It is optional: they also close with the editor."""
        self._output.finish_line()
        self._history.close()
        if not self.cancel():
            with self._attachment.lock:
                self._attachment.disconnect()
            if self._tty is not None:
                self._tty.close()

    def __enter__(self) -> Editor:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def _read(self, waiter: Waiter, wanted: Wanted, prompt: object, given: Any) -> Any:
        is_secret = bool(given.get("secret") or given.get("mask"))
        inherited = _PER_READ if wanted in ("line", "words") and not is_secret else ()
        chosen = {**{name: getattr(self, name) for name in inherited}, **given, "secret": is_secret}
        if is_secret:
            chosen.update(completer=None, hinter=None, highlighter=None, suggest=False)
        record = chosen.pop("record", None)
        options = Options(
            wanted,
            str(prompt),
            None if isinstance(self._history, Unchosen) else self._history.name,
            self.record if record is None else record,
            self.record and self.record_piped if record is None else record,
            **chosen,
        )
        try:
            return await self._reader.read(waiter, options)
        finally:
            self._output.end_prompt()

    def _configure(self, setting: Any) -> None:
        self._attachment.configure(setting)
        self._mailbox.wake()

    def _change(self, request: Any) -> Any:
        """Plain input has nothing to change."""
        return self._reader.call(request, "Report") or {"output": "", "errors": []}


def _prompt(prompt: object) -> str:
    text = str(prompt)
    if len(utf8(text)) > PROMPT_BYTES:
        raise RefusedError(f"the prompt is over the limit of {PROMPT_BYTES} bytes", "TooLarge")
    return text


def _open_tty() -> TextIO:
    try:
        return open("/dev/tty", encoding="utf-8")
    except OSError as error:
        raise Error(f"cannot use the terminal: /dev/tty: {error.strerror}") from None
