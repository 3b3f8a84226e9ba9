from collections.abc import Sequence
from typing import Any, Final, final

from numpy.typing import NDArray
from typing_extensions import Self

from ._arguments import Keywords
from ._batch import Layout
from ._result import Precision

__all__ = [
    "MAX_LEN",
    "MAX_THREADS",
    "OPERATIONS",
    "VERSION",
    "Operation",
    "Stream",
    "cache_bytes",
    "call",
    "clear_cache",
    "find_rounded",
    "run",
    "run_digits",
    "run_exact",
    "run_integer",
    "run_rational",
]

MAX_LEN: int
MAX_THREADS: int
VERSION: str
OPERATIONS: list[Operation]

@final
class Operation:
    name: Final[str]
    help: Final[str]
    rule: Final[str]
    input_names: Final[list[str]]
    takes_factors: Final[bool]
    takes_exponent: Final[bool]
    takes_start: Final[bool]
    has_remainder: Final[bool]

@final
class Stream:
    def __new__(cls, kernel: NDArray[Any], modulus: int | None) -> Self: ...
    def push(self, x: object) -> Any: ...
    def extend(self, xs: NDArray[Any]) -> NDArray[Any]: ...
    def __len__(self) -> int: ...

def cache_bytes() -> int: ...
def clear_cache() -> None: ...
def find_rounded(input: NDArray[Any]) -> float | None: ...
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
def run_rational(
    inputs: Sequence[NDArray[Any]], layout: Layout, task: tuple[Any, ...], keywords: Keywords
) -> list[NDArray[Any]]: ...
def run_digits(
    inputs: Sequence[NDArray[Any]],
    layout: Layout,
    task: tuple[Any, ...],
    keywords: Keywords,
    precision: Precision,
    long_exponent: object,
) -> tuple[list[NDArray[Any]], tuple[Any, ...] | None]: ...
def run_integer(operation: str, operands: Sequence[bytes], keywords: Keywords) -> list[bytes]: ...
def call(
    operation: Operation,
    inputs: tuple[object, ...],
    n: object,
    start: object,
    exponent: object,
    axis: object,
    dtype: object,
    digits: object,
    keywords: tuple[object, ...],
    full_output: object,
    /,
) -> Any: ...
