"""A forked child must not use its parent's connections, or wait for a lock that another thread held."""

from __future__ import annotations

import os
import weakref
from typing import Protocol


class Follower(Protocol):
    def after_fork(self) -> None:
        """Runs in the child. An optional `before_fork` runs in the parent."""


_followers: weakref.WeakSet[Follower] = weakref.WeakSet()


def follow(follower: Follower) -> None:
    _followers.add(follower)


def _tell(method: str) -> None:
    for follower in list(_followers):
        if hasattr(follower, method):
            getattr(follower, method)()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=lambda: _tell("before_fork"), after_in_child=lambda: _tell("after_fork"))
