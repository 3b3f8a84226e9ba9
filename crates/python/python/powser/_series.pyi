from typing import Literal, SupportsIndex, overload

from typing_extensions import Unpack

from ._arguments import BatchOptions, Exponent
from ._call import Report
from ._convert import Array, Series

@overload
def div(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def div(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def inv(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def inv(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def sqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def sqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def rsqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def rsqrt(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def log(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def log(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def exp(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def exp(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def pow(
    f: Series,
    exponent: Exponent,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def pow(
    f: Series,
    exponent: Exponent,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def revert(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def revert(
    f: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
