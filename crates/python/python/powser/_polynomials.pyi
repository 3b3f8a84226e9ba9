from typing import Literal, SupportsIndex, overload

from typing_extensions import Unpack

from ._arguments import BatchOptions, Options
from ._call import Report
from ._convert import Array, Factors, Series

@overload
def mul(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    start: SupportsIndex = 0,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def mul(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    start: SupportsIndex = 0,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def prod(
    factors: Factors,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def prod(
    factors: Factors,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def compose(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[False] = False,
    **options: Unpack[BatchOptions],
) -> Array: ...
@overload
def compose(
    f: Series,
    g: Series,
    n: SupportsIndex | None = None,
    *,
    full_output: Literal[True],
    **options: Unpack[BatchOptions],
) -> tuple[Array, Report]: ...
@overload
def divrem(
    f: Series, g: Series, *, full_output: Literal[False] = False, **options: Unpack[Options]
) -> tuple[Array, Array]: ...
@overload
def divrem(
    f: Series, g: Series, *, full_output: Literal[True], **options: Unpack[Options]
) -> tuple[tuple[Array, Array], Report]: ...
@overload
def sqrtrem(
    f: Series, *, full_output: Literal[False] = False, **options: Unpack[Options]
) -> tuple[Array, Array]: ...
@overload
def sqrtrem(
    f: Series, *, full_output: Literal[True], **options: Unpack[Options]
) -> tuple[tuple[Array, Array], Report]: ...
