"""The shared history. Times are seconds since the Unix epoch, as `time.time()` gives them."""

from __future__ import annotations

import builtins
import math
import os
import socket
import sys
from collections.abc import Iterable
from time import monotonic
from typing import Any, Literal, NamedTuple

from ._codec import unpack, utf8
from ._connection import Connection
from ._direct import Direct
from ._errors import DisconnectedError, RefusedError
from ._text import is_unicode
from ._waiting import Waiter, finish, is_past, loop_waiter

_NAME_BYTES = 128
_MOST = 2**32 - 1
_LATEST = 10**11
_NOT_GIVEN: Any = object()
_MATCHES = {"substring": "Substring", "prefix": "Prefix", "fuzzy": "Fuzzy", "exact": "Exact"}


class Entry(NamedTuple):
    """A recorded line. Its id is never reused."""

    id: int
    history: str
    text: str
    time: float
    cwd: str | None
    host: str | None
    terminal: str | None
    exit: int | None
    duration: float | None


class Change(NamedTuple):
    """`added` and `finished` (it has its exit status now) carry the entry; `deleted` carries the ids."""

    kind: Literal["added", "finished", "deleted", "imported"]
    history: str
    entry: Entry | None = None
    ids: tuple[int, ...] = ()


class History:
    """One named history; with `None`, all of them, adding to `default`. Any thread can use it, also during a read."""

    def __init__(self, name: str | None = "default", *, ignore_space: bool = True) -> None:
        if name is not None and not _is_name(name):
            rule = f"use 1 to {_NAME_BYTES} letters, digits or `. _ - + @ :`, not starting with `.` or `-`"
            raise ValueError(f"{name!r} is not a history name: {rule}")
        self._name = name
        self._daemon = Direct()
        self._daemon.settings = [] if ignore_space else ["RecordIndented"]

    @property
    def name(self) -> str | None:
        return self._name

    def add(
        self,
        text: str,
        *,
        time: float | None = None,
        cwd: str | None = None,
        exit: int | None = None,
        duration: float | None = None,
    ) -> int | None:
        """Records a line, and returns its id once it is stored. `None` when a rule, as for secrets, leaves it out."""
        entry = {
            "text": text,
            "time_ms": _milliseconds(time),
            "cwd": _working_directory() if cwd is None else cwd,
            "host": socket.gethostname(),
            "terminal": None,
            "exit": exit,
            "duration_ms": _milliseconds(duration),
        }
        token = int.from_bytes(os.urandom(8), "little")
        name, added = self._request({"Add": {"history": self._name or "default", "entry": entry, "token": token}})
        return added["id"] if name == "Added" else None

    def list(self, limit: int | None = None) -> builtins.list[Entry]:
        """All entries, or the last `limit` of them, oldest first."""
        return self._entries([], [], limit)[::-1]

    def search(
        self,
        query: str = "",
        *,
        limit: int | None = None,
        match: Literal["substring", "prefix", "fuzzy", "exact"] = "substring",
        unique: bool = True,
        cwd: str | None = None,
        since: float | None = None,
        before: float | None = None,
        exit: int | None = None,
    ) -> builtins.list[Entry]:
        """Matching entries, newest first; for `fuzzy`, best first. A substring ignores case unless it has a capital."""
        if match not in _MATCHES:
            raise ValueError(f"match must be one of {', '.join(_MATCHES)}, not {match!r}")
        filters = _filters(Directory=cwd, Since=_milliseconds(since), Before=_milliseconds(before), Exit=exit)
        options: builtins.list[Any] = [{"Order": "Rank" if match == "fuzzy" else "Newest"}, *["Fold"] * unique]
        return self._entries([{_MATCHES[match]: query}, *filters], options, limit)

    def delete(
        self, ids: int | Iterable[int] = _NOT_GIVEN, *, containing: str = _NOT_GIVEN, before: float = _NOT_GIVEN
    ) -> int:
        """Removes for good the entries that meet all the given conditions, and returns how many there were.

        A condition that is `None`, blank or of the wrong type is an error, since more would go without it.
        """
        conditions: dict[str, Any] = {}
        if any(value is None for value in (ids, containing, before)):
            raise ValueError("a condition of delete is None; leave it out if it is not meant")
        if ids is not _NOT_GIVEN:
            listed = ids if isinstance(ids, Iterable) and not isinstance(ids, (str, bytes, bytearray)) else [ids]
            conditions["Ids"] = [_checked("an id", each, int) for each in listed]
        if containing is not _NOT_GIVEN:
            # A lone surrogate would be sent as `?`, and match other entries.
            if not _checked("containing", containing, str).strip() or not is_unicode(containing):
                raise ValueError(f"containing must be some text, not {containing!r}; clear removes everything")
            conditions["Containing"] = containing
        if before is not _NOT_GIVEN:
            # A time in milliseconds would lie after every entry.
            if not math.isfinite(_checked("before", before, int, float)) or before > _LATEST:
                raise ValueError(f"before must be a time in seconds since 1970, not {before!r}")
            conditions["Before"] = _milliseconds(before)
        if not conditions:
            raise ValueError("delete needs a condition; clear removes everything")
        return 0 if conditions.get("Ids") == [] else self._delete(_filters(**conditions))

    def clear(self) -> int:
        """Removes every entry for good, and returns how many there were."""
        return self._delete([{"Since": -(2**63)}])

    def names(self) -> dict[str, int]:
        """Every history that has entries, and how many."""
        return {summary["name"]: summary["entries"] for summary in self._request("Names")[1]}

    def watch(self) -> Watch:
        """Follows additions and deletions from now on."""
        return Watch(self._name)

    def close(self) -> None:
        """Closes the connection. A later call opens another."""
        self._daemon.close()

    def __repr__(self) -> str:
        return f"History({self._name!r})"

    def _request(self, request: Any) -> tuple[str, Any]:
        return unpack(self._daemon.call({"History": request}, "History"))

    def _delete(self, filters: builtins.list[Any]) -> int:
        _, deleted = self._request({"Delete": {"filters": _filters(History=self._name) + filters, "dry_run": False}})
        return int(deleted["count"])

    def _entries(
        self, filters: builtins.list[Any], options: builtins.list[Any], limit: int | None
    ) -> builtins.list[Entry]:
        filters = _filters(History=self._name) + filters
        wanted = _MOST if limit is None else min(limit, _MOST)
        entries: builtins.list[Entry] = []
        after = None
        while len(entries) < wanted:
            paging = _filters(Limit=wanted - len(entries), After=after)
            _, page = self._request({"Search": {"filters": filters, "options": options + paging}})
            entries += (_entry(**found["entry"]) for found in page["matches"])
            after = page["next"]
            if after is None:
                break
        return entries


class Unchosen(History):
    """That of an editor which has none: it reads `default`, and deletes nothing."""

    def _delete(self, filters: builtins.list[Any]) -> int:
        return 0


class Watch:
    """An endless feed of changes, for `for` or `async for`. It outlives a daemon; changes in the gap are missed."""

    def __init__(self, name: str | None) -> None:
        self._name = name
        self._connection = self._subscribe()

    def get(self, timeout: float | None = None) -> Change:
        """The next change. Raises `TimeoutError` when none comes in time."""
        return finish(self._next(Waiter(), None if timeout is None else monotonic() + timeout))

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Watch:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def __iter__(self) -> Watch:
        return self

    def __next__(self) -> Change:
        return self.get()

    def __aiter__(self) -> Watch:
        return self

    async def __anext__(self) -> Change:
        return await self._next(loop_waiter(), None)

    def _subscribe(self) -> Connection:
        connection = Connection.to_daemon()
        connection.call({"History": {"Watch": self._name}}, "History")
        return connection

    async def _next(self, waiter: Waiter, deadline: float | None) -> Change:
        while self._connection.fileno() >= 0:
            try:
                event = self._connection.next_event()
            except DisconnectedError:
                self._connection = await waiter.run_slow(self._subscribe)
                continue
            if event is None:
                if is_past(deadline):
                    raise TimeoutError("the history did not change in time")
                await waiter.wait([self._connection.fileno()], deadline)
            elif event[0] == "HistoryChanged":
                return _change(*unpack(event[1]))
            elif event[0] == "Error":
                raise RefusedError(**event[1])
        raise ValueError("the watch is closed")


def program_name() -> str:
    folder, name = os.path.split(sys.argv[0] if sys.argv else "")
    if name == "__main__.py":
        name = os.path.basename(folder)
    return "python" if name in ("", "-", "-c") else name.removesuffix(".py")


def history_for_program() -> str:
    allowed = (each if each.isalnum() or each in "._-+@:" else "_" for each in program_name().lstrip(".-"))
    return "".join(allowed)[: _NAME_BYTES // 4] or "python"


def _working_directory() -> str | None:
    try:
        return os.getcwd()
    except OSError:
        return None


def _checked(name: str, value: Any, *kinds: type) -> Any:
    if isinstance(value, bool) or not isinstance(value, kinds):
        raise TypeError(f"{name} must be {' or '.join(kind.__name__ for kind in kinds)}, not {value!r}")
    return value


def _is_name(name: str) -> bool:
    # Beyond ASCII the daemon decides what a letter is.
    allowed = all(character.isalnum() or character in "._-+@:" or not character.isascii() for character in name)
    return allowed and 0 < len(utf8(name)) <= _NAME_BYTES and name[0] not in ".-"


def _filters(**variants: Any) -> list[Any]:
    return [{name: value} for name, value in variants.items() if value is not None]


def _milliseconds(seconds: float | None) -> int | None:
    return None if seconds is None else round(seconds * 1000)


def _entry(time_ms: int, duration_ms: int | None, **fields: Any) -> Entry:
    return Entry(time=time_ms / 1000, duration=None if duration_ms is None else duration_ms / 1000, **fields)


def _change(name: str, content: Any) -> Change:
    if name == "Deleted":
        return Change("deleted", content["history"], ids=tuple(content["ids"]))
    if name == "Imported":
        return Change("imported", content["history"])
    return Change("added" if name == "Added" else "finished", content["history"], _entry(**content))
