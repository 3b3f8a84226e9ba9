from typing import Literal, SupportsIndex, TypedDict, overload

from typing_extensions import Unpack

from ._call import Report
from ._contexts import cache_bytes, clear_cache
from ._convert import Array, Exponent, Series
from ._errors import AccuracyError, DomainError, Error, InputError, SizeError
from ._native import MAX_LEN

__version__: str

__all__ = [
    "MAX_LEN",
    "AccuracyError",
    "DomainError",
    "Error",
    "InputError",
    "Report",
    "SizeError",
    "cache_bytes",
    "clear_cache",
    "div",
    "exp",
    "inv",
    "log",
    "mul",
    "pow",
    "rsqrt",
    "sqrt",
    "sqrtrem",
]

class _Options(TypedDict, total=False):
    modulus: SupportsIndex | None
    backend: str
    threads: SupportsIndex | None
    tolerance: float

@overload
def mul(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def mul(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def div(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def div(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def inv(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def inv(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def sqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def sqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def rsqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def rsqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def sqrtrem(
    f: Series, *, full_output: Literal[False] = False, **options: Unpack[_Options]
) -> tuple[Array, Array]: ...
@overload
def sqrtrem(
    f: Series, *, full_output: Literal[True], **options: Unpack[_Options]
) -> tuple[tuple[Array, Array], Report]: ...
@overload
def log(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def log(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def exp(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def exp(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
@overload
def pow(
    f: Series,
    exponent: Exponent,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[_Options],
) -> Array: ...
@overload
def pow(
    f: Series,
    exponent: Exponent,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[_Options],
) -> tuple[Array, Report]: ...
