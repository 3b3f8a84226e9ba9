from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

from ._arguments import Keywords
from ._batch import Layout

__all__ = ["MAX_LEN", "VERSION", "cache_bytes", "clear_cache", "describe", "run", "run_plain"]

MAX_LEN: int
VERSION: str

def cache_bytes() -> int: ...
def clear_cache() -> None: ...
def describe(operation: str) -> tuple[bool, bool, bool]: ...
def run(
    inputs: Sequence[NDArray[Any]], layout: Layout, task: tuple[Any, ...], keywords: Keywords
) -> tuple[list[NDArray[Any]], dict[str, Any] | None]: ...
def run_plain(inputs: tuple[Any, ...], task: tuple[Any, ...], keywords: tuple[Any, ...]) -> Any: ...
