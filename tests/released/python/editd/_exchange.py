"""The exchange with the daemon over one read on a terminal, from `Read` to `Finished`."""

from __future__ import annotations

import enum
import math
import time
from collections import deque
from contextlib import suppress
from typing import Any

from ._codec import unpack, utf8
from ._connection import Connection, Event
from ._daemon import PATIENCE
from ._environment import working_directory
from ._errors import DisconnectedError, Error, NotAnsweringError, RefusedError, warn
from ._hold import Hold
from ._session import Session
from ._text import printable_lines
from ._watchdog import Watchdog

_LOSSES, _LOSS_SECONDS = 20, 2.0
"""A read gives up when this many daemons die under it within this time."""
_FIRST_WORD = 0.3
"""How long Ctrl-C waits for a daemon that has not answered at all."""


class Phase(enum.Enum):
    UNASKED = "`Read` is to be sent, once this job is in the foreground"
    ASKED = "`Started` is awaited"
    EDITING = "the daemon takes keys"
    SUSPENDING = "Ctrl-Z was typed, and the job is to be stopped"
    PAUSING = "SIGTSTP came from outside, and `Paused` is awaited"
    STOPPING = "that SIGTSTP is to have its effect"
    RESUMING = "`Resume` is to be sent, once this job is in the foreground"
    LENT = "the user's editor has the terminal"
    OVER = "the terminal is restored"


class Exchange:
    """Its methods are called with the session's lock held."""

    def __init__(self, session: Session, hold: Hold, options: dict[str, Any], deadline: float | None) -> None:
        self.connection: Connection = session.connected()
        self.hold = hold
        self.deadline = deadline
        self.phase = Phase.UNASKED
        self.watchdog = Watchdog()
        self.unprinted: deque[str] = deque()
        """Text that the daemon has not yet shown."""
        self.ending: Event | None = None
        self._session = session
        self._options = options
        self._draft: dict[str, Any] | None = None
        self._warnings: list[str] = []
        self._losses: list[float] = []
        self._keys_in_flight = self._keys_to_repeat = b""
        """Relayed keys that the daemon has not yet reacted to, and those that one died with. Never a secret's."""
        session.is_reading = True

    def ask(self) -> None:
        """Sends `Read`; after the loss of a daemon, with what that one left behind."""
        options = [{name: value} for name, value in self._options.items()] + self.hold.read_options()
        if self._draft is not None:
            options.append({"Recover": self._draft})
        if self.deadline is not None:
            options.append({"TimeoutMs": math.ceil(min(max(self.deadline - time.monotonic(), 0) * 1000, 2**53))})
        directory = working_directory()
        if directory is not None:
            self.connection.queue({"Configure": [{"Directory": directory}]})
        self.connection.queue({"Read": options})
        self._await_start()
        for text in self.unprinted:
            self.connection.queue({"Print": text})
        self.connection.send_some(None if self.hold.is_relayed else self.hold.terminal.fd)

    def resume(self) -> None:
        self.hold.note_modes()
        self.connection.queue({"Resize": self.hold.terminal.size()})
        self.connection.queue("Resume")
        self._await_start()

    def take_back(self, question_id: int, edited: str | None) -> None:
        """Goes on after the user's editor. Its work is kept even if the daemon has died meanwhile."""
        self.connection.queue({"Answer": {"id": question_id, "answer": {"Edited": edited}}})
        if edited is not None and self._draft is not None:
            self._draft.update(text=edited, cursor=len(utf8(edited)))
        self.phase = Phase.RESUMING

    def _await_start(self) -> None:
        self.phase = Phase.ASKED
        self.watchdog.asked()

    def send(self, request: Any) -> None:
        """Steers the read, and keeps what the request changes for the next daemon."""
        name, content = unpack(request)
        self.connection.queue(request)
        if name == "Print":
            self.unprinted.append(content)
        elif name in ("SetPrompt", "SetRightPrompt"):
            self._options[name.removeprefix("Set")] = content
        elif name == "SetLine":
            self._options["Text"] = content

    def send_keys(self, keys: bytes) -> None:
        self.connection.queue({"Input": keys})
        self.watchdog.heard()
        if "Secret" not in self._options:
            self._keys_in_flight = keys

    def handle(self, name: str, content: Any) -> bool:
        """Returns false for an event that is the caller's business."""
        self.watchdog.heard()
        # A daemon that is stopping sends a last draft, without the keys that it has not read.
        if name != "Draft":
            self._keys_in_flight = b""
        if name == "Output":
            self.hold.terminal.write(content)
        elif name == "WantInput" and self._keys_to_repeat:
            keys, self._keys_to_repeat = self._keys_to_repeat, b""
            self.send_keys(keys)
        elif name == "WantInput" and self.hold.relay is not None:
            self.hold.relay.stop_after = content["stop_after"]
        elif name == "Draft":
            # One that arrives after the job was stopped knows nothing of what the shell has written since.
            self._draft = {**content, "cursor_row": 0} if self.phase in (Phase.RESUMING, Phase.ASKED) else content
        elif name == "Started":
            self._started(**content)
        elif name == "Paused":
            self._paused(content)
        elif name == "Printed":
            self._printed(content)
        elif name == "Warning":
            self._warnings.append(content)
        elif name == "Error":
            self._refused(**content)
        elif name == "Finished":
            self.ending = unpack(content)
            self._close()
        return name not in ("Ask", "Withdraw", "Key")

    def _started(self, edit: list[Any], execute: list[Any]) -> None:
        self.hold.started(edit, execute)
        if self._draft is None:
            initial = self._options.get("Text", {"text": "", "cursor": 0})
            self._draft = {**initial, "cursor_row": 0, "vi_command_mode": False, "stage": "Editing"}
        if self.phase is Phase.ASKED:
            self.phase = Phase.EDITING

    def _paused(self, reason: str) -> None:
        self.hold.release()
        if self._draft is not None:
            self._draft["cursor_row"] = 0
        if reason == "Suspend":
            self.phase = Phase.SUSPENDING
        elif reason == "ExternalEdit":
            self.phase = Phase.LENT
        elif self.phase is Phase.PAUSING:
            self.phase = Phase.STOPPING
        elif self.phase is not Phase.ASKED:
            self.phase = Phase.RESUMING

    def _printed(self, shown: bool) -> None:
        text = self.unprinted.popleft() if self.unprinted else None
        if text is not None and not shown:
            self.hold.terminal.write(utf8(printable_lines(text)))

    def _refused(self, kind: str, message: str) -> None:
        if self.phase is not Phase.ASKED:
            # A refused answer or prompt is no reason to lose the line.
            self.send({"Print": f"editd: {message}"})
        elif kind == "NeedRelay" and not self.hold.is_relayed:
            self.hold.is_relayed, self.phase = True, Phase.UNASKED
            self._settle_prints()
        else:
            # A busy terminal is another reader's to restore.
            if self._losses and kind != "TerminalBusy":
                self.hold.rescue()
            self.ending = "Failed", message
            self._close()
            raise RefusedError(message, kind)

    def recover(self) -> None:
        """Carries the read over to a new daemon."""
        self.phase = Phase.UNASKED
        self._keys_in_flight, self._keys_to_repeat = b"", self._keys_to_repeat + self._keys_in_flight
        if self.hold.relay is not None:
            self.hold.relay.stop_after = None
        while len(self._losses) < _LOSSES:
            now = time.monotonic()
            self._losses = [*(loss for loss in self._losses if loss > now - _LOSS_SECONDS), now]
            self._session.disconnect()
            with suppress(DisconnectedError):
                self.connection = self._session.connected()
                return
        raise DisconnectedError

    def cancel(self, erase: bool = False) -> None:
        """Ends the read and restores the terminal. The ending is `Cancelled`, unless the user ended the read first."""
        try:
            with suppress(Error):
                if self.phase not in (Phase.UNASKED, Phase.OVER):
                    self._await_cancelled(erase)
        finally:
            self.abandon()

    def _await_cancelled(self, erase: bool) -> None:
        self.connection.queue({"Cancel": {"erase": erase}})
        while self.phase not in (Phase.UNASKED, Phase.OVER):
            was_greeted = self.connection.greeted
            event = self.connection.next_event(PATIENCE if was_greeted else _FIRST_WORD)
            if event is not None:
                self.handle(*event)
            elif was_greeted or not self.connection.greeted:
                raise NotAnsweringError(self.connection.path)

    def abandon(self) -> None:
        """Ends the read without the daemon's help, unless it is over."""
        if self.phase is not Phase.OVER:
            self.ending = "Cancelled", self._draft or {"text": "", "cursor": 0}
            self._session.disconnect()
            if self.phase is not Phase.UNASKED or self._losses:
                self.hold.rescue()
            self._close()

    def _close(self) -> None:
        self.phase, self._session.is_reading = Phase.OVER, False
        self.hold.release()
        self._settle_prints()
        for warning in self._warnings:
            warn(warning)

    def _settle_prints(self) -> None:
        """Prints that crossed with the end of a read are answered before anything else is asked."""
        try:
            while self.unprinted and self.connection.fileno() >= 0:
                event = self.connection.next_event(PATIENCE)
                if event is None:
                    raise NotAnsweringError(self.connection.path)
                if event[0] == "Printed":
                    self._printed(event[1])
        except Error:
            if self.phase is not Phase.OVER:
                raise
            self._session.disconnect()
        while self.unprinted:
            self._printed(False)
