"""Native contexts, with their plans and buffers, kept between calls.

A call takes a context out of the list and puts it back, so no two threads share one. There is no
lock, which a fork could leave held: each step below is one atomic list operation.
"""

import os
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from ._native import Context

MAX_CONTEXTS = 8
MAX_BYTES = 1 << 30


class Settings(NamedTuple):
    """The arguments that a context is made from."""

    is_complex: bool
    modulus: int | None
    backend: str
    threads: int | None


@dataclass(eq=False)
class _Idle:
    settings: Settings
    context: Context
    size: int


_idle: list[_Idle] = []  # The least recently used comes first.


def take(settings: Settings) -> Context:
    """Return a context that no other call is using."""
    for entry in _idle[::-1]:
        if entry.settings == settings:
            with suppress(ValueError):  # Another thread was quicker.
                _idle.remove(entry)
                return entry.context
    return Context(*settings)


def put_back(settings: Settings, context: Context) -> None:
    """Keep a context for later, within the bounds."""
    size = context.memory_bytes()
    if size > MAX_BYTES:
        return
    _idle.append(_Idle(settings, context, size))
    while len(_idle) > MAX_CONTEXTS or cache_bytes() > MAX_BYTES:
        del _idle[:1]


def cache_bytes() -> int:
    """Return the memory held by the buffers that are kept between calls."""
    return sum(entry.size for entry in _idle[:])


def clear_cache() -> None:
    """Free the plans, buffers and threads that are kept between calls."""
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=clear_cache)
