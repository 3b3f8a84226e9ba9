"""Writes the stubs of the modules whose functions are made from the library's lists.

Run it with the built module on the path. A test fails while a stub is out of date.
"""

import textwrap
from pathlib import Path
from types import ModuleType

import powser
from powser import _operations, series
from powser._native import FUNCTIONS, OPERATIONS, Operation

PACKAGE = Path(__file__).parent / "python" / "powser"

ARRAY_IMPORTS = """\
from typing import Literal, SupportsIndex, overload

from typing_extensions import Unpack

from . import integer, series
from ._arguments import Number, Options
from ._arrays import Array, Factors, SeriesLike
from ._errors import AccuracyError, DomainError, Error, InputError, PrecisionWarning, SizeError
from ._native import MAX_LEN, cache_bytes, clear_cache
from ._result import Report
from ._stream import Stream

__version__: str
"""

FORMULA_IMPORTS = """\
from ._equations import parse, solve
from ._formula import Operand, Series

x: Series
"""


def stubs() -> dict[Path, str]:
    """Return the text of each stub. Editors take the docstrings from it too."""
    return {
        PACKAGE / "__init__.pyi": _stub(powser, ARRAY_IMPORTS, list(map(_overloads, OPERATIONS))),
        PACKAGE / "series.pyi": _stub(
            series, FORMULA_IMPORTS, list(map(_function, dict(FUNCTIONS)))
        ),
    }


def _stub(module: ModuleType, imports: str, functions: list[str]) -> str:
    head = f'# Written by write_stubs.py.\n"""{module.__doc__}"""\n'
    return "\n".join([head, imports, f"__all__ = {module.__all__}\n", *functions])


def _overloads(operation: Operation) -> str:
    parameters = ", ".join(_operations.parameters(operation).values())
    result = "tuple[Array, Array]" if operation.has_remainder else "Array"
    docstring = textwrap.indent(f'"""{getattr(powser, operation.name).__doc__}\n"""', "    ")
    head = f"@overload\ndef {operation.name}({parameters}, full_output: Literal"
    return (
        f"{head}[False] = False, **options: Unpack[Options]) -> {result}:\n{docstring}\n"
        f"{head}[True], **options: Unpack[Options]) -> tuple[{result}, Report]: ...\n"
    )


def _function(name: str) -> str:
    return f'def {name}(f: Operand) -> Series:\n    """{getattr(series, name).__doc__}"""\n'


if __name__ == "__main__":
    for path, text in stubs().items():
        path.write_text(text, encoding="utf-8")
