"""The two ways to wait: by blocking, or on asyncio's loop. Code that waits is written once, as coroutines."""

from __future__ import annotations

import math
import select
import time
from collections.abc import Awaitable, Coroutine, Iterable
from typing import Any, Callable, TypeVar

T = TypeVar("T")

_LONGEST_WAIT = 86400.0


def seconds_until(deadline: float | None) -> float | None:
    return None if deadline is None else min(max(deadline - time.monotonic(), 0.0), _LONGEST_WAIT)


def is_past(deadline: float | None) -> bool:
    return deadline is not None and deadline <= time.monotonic()


def ready(descriptors: Iterable[int], deadline: float | None = 0, events: int = select.POLLIN) -> bool:
    """Whether any descriptor has one of the events, or has hung up, by the deadline. By default it does not wait."""
    poller = select.poll()
    for descriptor in descriptors:
        poller.register(descriptor, events)
    seconds = seconds_until(deadline)
    return bool(poller.poll(None if seconds is None else math.ceil(seconds * 1000)))


class Waiter:
    """Blocks the thread. Its coroutines never suspend, so `finish` runs them with no loop."""

    async def wait(self, descriptors: list[int], deadline: float | None) -> None:
        ready(descriptors, deadline)

    async def run_slow(self, job: Callable[[], T]) -> T:
        return job()

    async def resolve(self, result: T | Awaitable[T]) -> T:
        """The value of a callback that ran on the reading thread."""
        return self.resolve_elsewhere(result, [])

    def resolve_elsewhere(self, result: T | Awaitable[T], on_cancel: list[Callable[[], object]]) -> T:
        """The same on a thread of the callback's own. What would stop it is added to `on_cancel`."""
        if isinstance(result, Awaitable):
            if isinstance(result, Coroutine):
                result.close()
            raise TypeError("an async callback needs readline_async or read_argv_async")
        return result


def finish(coroutine: Coroutine[Any, Any, T]) -> T:
    """Runs a coroutine that waits only through a blocking `Waiter`."""
    try:
        coroutine.send(None)
    except StopIteration as stop:
        result: T = stop.value
        return result
    raise RuntimeError("a blocking call was suspended")


def loop_waiter() -> Waiter:
    # asyncio takes longer to import than all of editd.
    from ._asyncio import LoopWaiter

    return LoopWaiter()
