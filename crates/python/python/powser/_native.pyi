from collections.abc import Sequence
from typing import Any, final

from numpy.typing import NDArray
from typing_extensions import Self

__all__ = ["MAX_LEN", "VERSION", "Context"]

MAX_LEN: int
VERSION: str

@final
class Context:
    def __new__(
        cls, is_complex: bool, modulus: int | None, backend: str, threads: int | None
    ) -> Self: ...
    def run(
        self,
        operation: str,
        inputs: Sequence[NDArray[Any]],
        out: NDArray[Any],
        exponent: complex,
        tolerance: float,
    ) -> tuple[list[NDArray[Any]], dict[str, Any]]: ...
    def memory_bytes(self) -> int: ...
