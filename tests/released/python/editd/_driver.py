"""Moves an exchange on without waiting for the user: job control, relayed keys, and a daemon that dies or hangs.

The daemon is outside the terminal's job control, so the client stands in for it.
"""

from __future__ import annotations

import signal
import time
from collections import deque
from signal import SIGCONT, SIGTSTP, SIGWINCH
from typing import Any

from ._connection import Event
from ._errors import DaemonError, DisconnectedError
from ._exchange import Exchange, Phase
from ._signals import Listener, lifted
from ._waiting import is_past, ready

_BATCH = 256
"""How many requests or events are handled before the other side gets a turn."""
_SEND_RETRY = 0.002
_LOOK_EVERY = 0.2
"""How often the window and the modes are looked at when no signal tells of them."""
_HAS_WORK = (Phase.UNASKED, Phase.RESUMING, Phase.SUSPENDING, Phase.STOPPING)


class Driver:
    def __init__(self, exchange: Exchange, signals: Listener, outbox: deque[Any]) -> None:
        self._exchange = exchange
        self._terminal = exchange.hold.terminal
        self._signals = signals
        self._outbox = outbox
        self._size = self._terminal.size()
        self._seemed_taken = False
        self._look_at = None if signals.start() else time.monotonic() + _LOOK_EVERY

    def step(self) -> Event | None:
        """Returns an `Ask`, a `Withdraw`, a `Key`, or `Restarted` when the open questions died with a daemon."""
        try:
            try:
                return self._advance()
            except DisconnectedError:
                self._exchange.recover()
                return "Restarted", None
        except DaemonError:
            self._exchange.abandon()
            raise

    def sources(self) -> list[int]:
        exchange, relay = self._exchange, self._exchange.hold.relay
        wants_keys = relay is not None and relay.stop_after is not None
        watches = wants_keys or (self._is_watched() and exchange.watchdog.deadline is None)
        return [exchange.connection.fileno(), *[self._terminal.fd] * watches]

    def deadline(self) -> float | None:
        """When to step even if no source is ready."""
        exchange = self._exchange
        if exchange.phase in _HAS_WORK or exchange.connection.has_buffered():
            return 0
        if exchange.connection.has_unsent():
            return time.monotonic() + _SEND_RETRY
        if self._outbox and exchange.phase is not Phase.ASKED:
            return 0
        watched = exchange.watchdog.deadline or exchange.deadline if self._is_watched() else None
        return min(filter(None, [watched, self._look_at]), default=None)

    def _advance(self) -> Event | None:
        exchange, connection = self._exchange, self._exchange.connection
        if self._look_at is not None and is_past(self._look_at):
            self._look()
        if self._signals.pending:
            self._take_signals()
        # Until `Started`, an error must mean that the read itself was refused.
        if exchange.phase not in (Phase.UNASKED, Phase.ASKED) and not connection.has_unsent():
            for _ in range(min(len(self._outbox), _BATCH)):
                exchange.send(self._outbox.popleft())
        if exchange.phase in _HAS_WORK:
            self._follow_job_control()
        keys = exchange.hold.relay.take_keys() if exchange.hold.relay is not None else None
        if keys is not None:
            exchange.send_keys(keys)
        connection.send_some()
        for _ in range(_BATCH):
            event = connection.try_event()
            if event is None:
                self._check_watchdog()
                break
            if not exchange.handle(*event):
                return event
            if exchange.phase is Phase.OVER or not connection.has_buffered():
                break
        return None

    def _look(self) -> None:
        self._look_at = time.monotonic() + _LOOK_EVERY
        if self._terminal.size() != self._size:
            self._signals.pending.add(SIGWINCH)
        # Once could be the daemon giving the terminal up, with its event on the way.
        seems_taken = self._exchange.phase is Phase.EDITING and not self._exchange.hold.is_intact()
        if seems_taken and self._seemed_taken:
            self._signals.pending.add(SIGCONT)
        self._seemed_taken = seems_taken

    def _take_signals(self) -> None:
        exchange = self._exchange
        if self._signals.take(SIGWINCH):
            self._size = self._terminal.size()
            exchange.connection.queue({"Resize": self._size})
        # Whatever stopped the job, the shell has had the terminal since.
        if self._signals.take(SIGCONT) and exchange.phase is Phase.EDITING:
            exchange.phase = Phase.RESUMING
        if self._signals.take(SIGTSTP):
            if exchange.phase in (Phase.ASKED, Phase.EDITING):
                exchange.connection.queue("Pause")
                exchange.phase = Phase.PAUSING
            elif exchange.phase is not Phase.PAUSING:
                _stop_self()

    def _follow_job_control(self) -> None:
        exchange = self._exchange
        if exchange.phase is Phase.SUSPENDING:
            with lifted():
                self._terminal.signal_job(SIGTSTP)
        elif exchange.phase is Phase.STOPPING:
            _stop_self()
        while self._terminal.in_background():
            with lifted():
                self._terminal.wait_for_foreground()
        if exchange.phase is Phase.UNASKED:
            exchange.ask()
        else:
            exchange.resume()

    def _is_watched(self) -> bool:
        """Whether silence can mean that the daemon hangs. It waits for a terminal that takes no output, so we do."""
        phase = self._exchange.phase
        return phase is Phase.ASKED or (phase is not Phase.LENT and not self._exchange.unprinted)

    def _check_watchdog(self) -> None:
        exchange, relay = self._exchange, self._exchange.hold.relay
        if self._is_watched() and exchange.watchdog.is_due():
            is_behind = (
                exchange.phase is Phase.PAUSING
                or is_past(exchange.deadline)
                or (relay is not None and relay.stop_after is None)
                or ready([self._terminal.fd])
            )
            exchange.watchdog.check(exchange.connection, is_behind)


def _stop_self() -> None:
    with lifted():
        signal.raise_signal(SIGTSTP)
