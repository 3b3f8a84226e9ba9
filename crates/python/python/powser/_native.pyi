from collections.abc import Sequence
from typing import Any, final

from numpy.typing import NDArray
from typing_extensions import Self

from ._arguments import Keywords
from ._batch import Layout

__all__ = [
    "MAX_LEN",
    "MAX_THREADS",
    "VERSION",
    "VERY_LONG",
    "Stream",
    "cache_bytes",
    "call",
    "clear_cache",
    "describe",
    "run",
    "run_exact",
    "run_integer",
]

MAX_LEN: int
MAX_THREADS: int
VERSION: str
VERY_LONG: int

@final
class Stream:
    def __new__(cls, kernel: NDArray[Any], modulus: int | None) -> Self: ...
    def push(self, x: object) -> Any: ...
    def extend(self, xs: NDArray[Any]) -> NDArray[Any]: ...
    def __len__(self) -> int: ...

def cache_bytes() -> int: ...
def clear_cache() -> None: ...
def describe(operation: str) -> tuple[bool, bool, bool]: ...
def run(
    inputs: Sequence[NDArray[Any]], layout: Layout, task: tuple[Any, ...], keywords: Keywords
) -> tuple[list[NDArray[Any]], tuple[Any, ...] | None]: ...
def run_exact(
    inputs: Sequence[NDArray[Any]],
    layout: Layout,
    task: tuple[Any, ...],
    keywords: Keywords,
    as_objects: bool,
) -> list[NDArray[Any]]: ...
def run_integer(operation: str, operands: Sequence[bytes], keywords: Keywords) -> list[bytes]: ...
def call(
    operation: str,
    inputs: tuple[object, ...],
    n: object,
    axis: object,
    dtype: object,
    keywords: tuple[object, ...],
    full_output: object,
    start: object,
    exponent: object,
    /,
) -> Any: ...
