"""The editor that a program reads lines from."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Callable, Literal, TextIO, TypedDict, TypeVar, cast

from . import _environment
from ._callbacks import Callbacks, Candidates, Completer, Function, Highlighter, Hinter, Validator
from ._errors import Error, IncompleteInputError
from ._history import History
from ._mailbox import Output
from ._reader import Options, Reader, Settings
from ._text import byte_offset
from ._tokenizer import split_entered
from ._waiting import Waiter, finish, loop_waiter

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


Mode = Literal["emacs", "vi"]
F = TypeVar("F", bound=Function)


class Editor:
    """Reads lines from the terminal, or from a pipe or a file. Key bindings and the kill ring last as long as it does.

    The daemon is found or started at first need. Between reads nothing in the process or the terminal is changed.

    Args:
        history: The shared history to recall and record; `None` for none.
        completer: `(line, cursor)` gives candidates for the word at the cursor. A list of words will do.
        hinter: `(line, cursor)` gives dim text to show after the line, or `None`.
        highlighter: `(line)` gives `Span`s.
        validator: `(text)` says at Enter whether the input is complete. If it is not, Enter adds a row.
        record: Whether accepted lines go into the history by themselves.
        record_piped: Whether that holds for lines from a pipe or a file too.
        suggest: Whether the rest of the line is suggested from the history.
        program: The name that editrc's `prog:` lines match; the script's by default.
        mode: The mode to start in, before editrc is read.
        editrc: The editrc file to run at the first prompt. `True` is `$EDITRC` or `~/.editrc`, and `False` is none.
        input: The terminal, pipe or file to read instead of `sys.stdin`.
        tty: Edit on `/dev/tty`, although stdin is redirected.
        relay: Carry the terminal's bytes through this process. That happens unasked when it must.

    The completer, hinter and highlighter run on threads of their own, so that no key waits for them. In an `_async`
    read, any callback can be an `async def`. An exception in a callback restores the terminal and ends the read.
    """

    def __init__(
        self,
        history: str | None = "default",
        *,
        completer: Completer | Candidates | None = None,
        hinter: Hinter | None = None,
        highlighter: Highlighter | None = None,
        validator: Validator | None = None,
        record: bool = True,
        record_piped: bool = False,
        suggest: bool = True,
        program: str | None = None,
        mode: Mode | None = None,
        editrc: str | os.PathLike[str] | bool = True,
        input: TextIO | None = None,
        tty: bool = False,
        relay: bool = False,
    ) -> None:
        self._history = History("default" if history is None else history)
        self._tty = _open_tty() if tty else None
        settings = Settings(None if history is None else self._history, record, record_piped, suggest, relay)
        editrc_file = _environment.editrc_file() if editrc is True else os.fspath(editrc) if editrc else None
        callbacks = Callbacks(completer, hinter, highlighter, validator)
        self._reader = Reader(settings, callbacks, self._tty or input, editrc_file)
        self._session, self._mailbox = self._reader.session, self._reader.mailbox
        self._output = Output(self._mailbox)
        self._session.configure(*_environment.settings(program))
        if mode is not None:
            self.mode = mode

    def readline(self, prompt: object = "", **options: Unpack[ReadOptions]) -> str:
        """Reads a line, without its newline. From a pipe or a file it takes one line, and draws nothing.

        Args:
            prompt: Colour codes and newlines in it need no marking.
            text: The text to start from.
            cursor: Where the cursor starts in that text; at its end by default.
            right_prompt: Shown at the right edge while there is room.
            continuation_prompt: Starts each row after the first; `"> "` by default.
            secret: Nothing is echoed, recorded, suggested or kept in the kill ring.
            timeout: Seconds after which to give up.
            record: Whether this line goes into the history, whatever the editor's setting.

        Raises:
            EOFError: Ctrl-D on an empty line, the end of piped input, or a closed terminal.
            KeyboardInterrupt: Ctrl-C.
            TimeoutError: The time is up.
            Cancelled: `cancel` was called.
        """
        return cast(str, finish(self._reader.read(Waiter(), "line", prompt, Options(**options))))

    def read_argv(self, prompt: object = "", **options: Unpack[ReadOptions]) -> list[str]:
        """As `readline`, but gives words. An open quote or a final backslash asks for another row."""
        return cast("list[str]", finish(self._reader.read(Waiter(), "words", prompt, Options(**options))))

    def read_key(self, *, timeout: float | None = None) -> str:
        """Reads one character, and draws nothing. A bound function can call it too, with no timeout."""
        return cast(str, finish(self._reader.read(Waiter(), "key", "", Options(timeout=timeout))))

    def pick(self, query: str = "") -> str | None:
        """Opens the history picker. `None` when nothing was chosen."""
        return cast("str | None", finish(self._reader.read(Waiter(), "choice", "", Options(text=query))))

    async def readline_async(self, prompt: object = "", **options: Unpack[ReadOptions]) -> str:
        """`readline` for asyncio. Cancelling the task ends the read and restores the terminal."""
        return cast(str, await self._reader.read(loop_waiter(), "line", prompt, Options(**options)))

    async def read_argv_async(self, prompt: object = "", **options: Unpack[ReadOptions]) -> list[str]:
        """`read_argv` for asyncio."""
        return cast("list[str]", await self._reader.read(loop_waiter(), "words", prompt, Options(**options)))

    async def read_key_async(self, *, timeout: float | None = None) -> str:
        """`read_key` for asyncio."""
        return cast(str, await self._reader.read(loop_waiter(), "key", "", Options(timeout=timeout)))

    def print(self, *values: object, sep: str = " ") -> None:
        """Shows a line above the prompt, or on stdout when none is open. Colours are kept; other controls are shown.

        This and the five methods after it never wait, and suit any thread, task or signal handler.
        """
        self._mailbox.post({"Print": sep.join(map(str, values)) + "\n"})

    def set_prompt(self, prompt: object) -> bool:
        """Changes the prompt of the open read. This and the next three methods return whether there is one."""
        return self._mailbox.post({"SetPrompt": str(prompt)})

    def set_right_prompt(self, prompt: object) -> bool:
        return self._mailbox.post({"SetRightPrompt": str(prompt)})

    def set_line(self, text: str, cursor: int | None = None) -> bool:
        """Replaces the line. The cursor goes to its end by default."""
        offset = byte_offset(text, len(text) if cursor is None else cursor)
        return self._mailbox.post({"SetLine": {"text": text, "cursor": offset}})

    def cancel(self, *, erase: bool = False) -> bool:
        """Ends the open read with `Cancelled`. `erase` removes the prompt and line from the screen."""
        return self._mailbox.cancel(erase)

    def push(self, text: str) -> None:
        """Feeds text to the open read, or the next one on a terminal, as if it were typed."""
        self._mailbox.post({"Push": text})

    @property
    def output(self) -> TextIO:
        """A file whose lines go where `print`'s do, for `contextlib.redirect_stdout` or `logging.StreamHandler`."""
        return cast(TextIO, self._output)

    @property
    def history(self) -> History:
        """The history that this editor recalls; `default` if it has none."""
        return self._history

    @property
    def interactive(self) -> bool:
        """Whether lines are edited on a terminal, and not taken from a pipe or a file."""
        return self._reader.terminal() is not None

    @property
    def mode(self) -> Mode:
        """The mode, after the user's editrc. Setting it resets the key bindings to that mode's."""
        self._reader.prepare()
        return "vi" if self._steer(self._session.call, "GetState", "State")["mode"] == "Vi" else "emacs"

    @mode.setter
    def mode(self, mode: Mode) -> None:
        if mode not in ("emacs", "vi"):
            raise ValueError(f"the mode must be 'emacs' or 'vi', not {mode!r}")
        self._steer(self._session.configure, {"Mode": mode.title()})

    def bind(self, key: str, command: str) -> None:
        """Binds a key, in editrc's notation such as `^O` or `\\ex`, to a built-in command or a function."""
        self._steer(self._session.change, {"Command": ["bind", key, command]})

    def add_function(self, name: str, function: Function, help: str = "") -> None:
        """Adds a command that `bind` and editrc can name. It gets a `Line`; returning `None` means `REFRESH`."""
        self._reader.callbacks.functions[name] = function
        self._steer(self._session.configure, {"Function": {"name": name, "help": help}})

    def key(self, key: str) -> Callable[[F], F]:
        """A decorator that adds a function and binds it. Its name has `-` for `_`; its help is its docstring."""

        def add(function: F) -> F:
            name = getattr(function, "__name__", "")
            name = (
                name.replace("_", "-") if name.isidentifier() else f"function-{len(self._reader.callbacks.functions)}"
            )
            self.add_function(name, function, (function.__doc__ or "").strip().partition("\n")[0])
            self.bind(key, name)
            return function

        return add

    def command(self, line: str) -> str:
        """Runs one line of editrc, such as `bind -s ^X hello`, and returns what it printed."""
        words = split_entered(line)
        if words is None:
            raise IncompleteInputError("the command ends inside a quote or after a backslash")
        return str(self._steer(self._session.change, {"Command": words})["output"])

    def source(self, path: str | os.PathLike[str]) -> list[str]:
        """Runs an editrc file, and returns its mistakes as `FILE:LINE: cause`. Its other lines still apply."""
        output, errors = self._steer(self._reader.source, os.fspath(path))
        if output:
            self._mailbox.post({"Print": output})
        return list(errors)

    def close(self) -> None:
        """Cancels an open read, or else closes the connections. It is optional: they also close with the editor."""
        self._output.finish_line()
        self._history.close()
        if not self.cancel():
            with self._session.lock:
                self._session.disconnect()
            if self._tty is not None:
                self._tty.close()

    def __enter__(self) -> Editor:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _steer(self, method: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return method(*arguments)
        finally:
            # An open read may have events waiting now, or a request to send.
            self._mailbox.wake()


def _open_tty() -> TextIO:
    try:
        return open("/dev/tty", encoding="utf-8")
    except OSError as error:
        raise Error(f"cannot use the terminal: /dev/tty: {error.strerror}") from None
