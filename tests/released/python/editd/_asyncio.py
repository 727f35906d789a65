"""Waiting on asyncio's loop."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable
from typing import Callable

from ._waiting import T, Waiter, seconds_until


class LoopWaiter(Waiter):
    def __init__(self) -> None:
        self._loop = asyncio.get_running_loop()

    async def wait(self, descriptors: list[int], deadline: float | None) -> None:
        seconds = seconds_until(deadline)
        if seconds == 0:
            return await asyncio.sleep(0)
        woken = asyncio.Event()
        timer = None if seconds is None else self._loop.call_later(seconds, woken.set)
        try:
            for descriptor in descriptors:
                self._loop.add_reader(descriptor, woken.set)
            await woken.wait()
        finally:
            for descriptor in descriptors:
                self._loop.remove_reader(descriptor)
            if timer is not None:
                timer.cancel()

    async def run_slow(self, job: Callable[[], T]) -> T:
        return await asyncio.to_thread(job)

    async def resolve(self, result: T | Awaitable[T]) -> T:
        return await result if isinstance(result, Awaitable) else result

    def resolve_elsewhere(self, result: T | Awaitable[T], on_cancel: list[Callable[[], object]]) -> T:
        if not isinstance(result, Awaitable):
            return result
        future = asyncio.run_coroutine_threadsafe(self.resolve(result), self._loop)
        on_cancel.append(future.cancel)
        return future.result()
