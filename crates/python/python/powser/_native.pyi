from collections.abc import Callable, Sequence
from typing import Any, Final, final

from numpy.typing import NDArray
from typing_extensions import Self

from ._arguments import Keywords
from ._batch import Layout
from ._result import Precision

__all__ = [
    "FUNCTIONS",
    "MAX_LEN",
    "MAX_THREADS",
    "OPERATIONS",
    "VERSION",
    "Formula",
    "Operation",
    "Stream",
    "cache_bytes",
    "call",
    "clear_cache",
    "expand",
    "expand_plainly",
    "find_rounded",
    "run",
    "run_digits",
    "run_exact",
    "run_integer",
    "run_rational",
    "valuation",
]

MAX_LEN: int
MAX_THREADS: int
VERSION: str
OPERATIONS: list[Operation]
FUNCTIONS: list[tuple[str, str]]

@final
class Formula:
    rounded: Final[float | None]
    is_complex: Final[bool]
    @staticmethod
    def x() -> Formula: ...
    @staticmethod
    def constant(value: object) -> Formula: ...
    @staticmethod
    def polynomial(array: object) -> Formula | None: ...
    @staticmethod
    def exact_polynomial(items: NDArray[Any]) -> Formula: ...
    @staticmethod
    def parse(text: str, names: list[tuple[str, Formula]]) -> Formula: ...
    @staticmethod
    def solve(
        names: list[str], right_sides: Callable[[list[Formula]], list[Formula]]
    ) -> list[Formula]: ...
    def combine(self, name: str, other: Formula) -> Formula: ...
    def apply(self, name: str) -> Formula: ...
    def with_order(self, order: int) -> Formula: ...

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
    def __new__(
        cls, kernels: NDArray[Any], count: int, width: int | None, modulus: int | None
    ) -> Self: ...
    @staticmethod
    def from_bytes(
        saved: bytes, of_vectors: bool, is_complex: bool, modulus: int | None
    ) -> Stream: ...
    def to_bytes(self) -> bytes: ...
    def kernels(self) -> NDArray[Any]: ...
    def copy(self) -> Stream: ...
    def push(self, x: object) -> Any: ...
    def extend(self, xs: NDArray[Any]) -> NDArray[Any]: ...
    def __len__(self) -> int: ...

def cache_bytes() -> int: ...
def clear_cache() -> None: ...
def expand(
    formula: Formula,
    span: tuple[int, int, bool],
    keywords: Keywords,
    kind: str,
    precision: Precision | None,
) -> tuple[NDArray[Any], tuple[Any, ...]]: ...
def expand_plainly(formula: Formula, span: object, keywords: object) -> NDArray[Any] | None: ...
def valuation(formula: Formula, keywords: Keywords) -> int | None: ...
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
