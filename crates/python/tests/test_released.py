"""What the releases ecd4e88 and 27b668c offered, which a program written for them still finds."""

import inspect
import pickle
from inspect import Parameter

import numpy as np
import pytest

import powser

REQUIRED = Parameter.empty
UNARY = {"f": REQUIRED, "n": None}
BINARY = {"f": REQUIRED, "g": REQUIRED, "n": None}
POSITIONAL = {
    **dict.fromkeys(["inv", "sqrt", "rsqrt", "log", "exp", "revert"], UNARY),
    **dict.fromkeys(["mul", "div", "compose"], BINARY),
    "pow": {"f": REQUIRED, "exponent": REQUIRED, "n": None},
    "prod": {"factors": REQUIRED, "n": None},
    "sqrtrem": {"f": REQUIRED},
    "divrem": {"f": REQUIRED, "g": REQUIRED},
}
KEYWORDS = {
    "dtype": None,
    "modulus": None,
    "backend": "auto",
    "threads": None,
    "tolerance": 1e-6,
    "accuracy": "auto",
    "full_output": False,
}
REPORT = {
    "backend": "simd",
    "algorithm": "harvey",
    "path": "fast",
    "blocks": 1,
    "block_size": 2,
    "block_transforms": 3,
    "error_estimate": 0.5,
}
BASES = {
    "Error": [ValueError],
    "InputError": [powser.Error],
    "DomainError": [powser.Error, ArithmeticError],
    "AccuracyError": [powser.Error, ArithmeticError],
    "SizeError": [powser.Error, MemoryError],
    "PrecisionWarning": [RuntimeWarning],
}


def defaults(function, kind):
    parameters = inspect.signature(function).parameters.values()
    return {parameter.name: parameter.default for parameter in parameters if parameter.kind == kind}


@pytest.mark.parametrize("name", POSITIONAL)
def test_an_operation_keeps_its_parameters_and_adds_only_optional_keywords(name):
    positional = defaults(getattr(powser, name), Parameter.POSITIONAL_OR_KEYWORD)
    keywords = defaults(getattr(powser, name), Parameter.KEYWORD_ONLY)
    assert list(positional.items()) == list(POSITIONAL[name].items())
    assert KEYWORDS.items() <= keywords.items()
    assert REQUIRED not in keywords.values()
    assert "n" not in positional or keywords["axis"] == -1
    assert name != "mul" or keywords["start"] == 0


@pytest.mark.parametrize(
    ("function", "positional", "keywords"),
    [
        (powser.integer.mul, ["a", "b"], {"threads": None}),
        (powser.integer.divrem, ["a", "b"], {"threads": None}),
        (powser.integer.sqrtrem, ["a"], {"threads": None}),
        (powser.Stream, ["kernel"], {"modulus": None}),
        (powser.Stream.push, ["self", "x"], {}),
        (powser.Stream.extend, ["self", "xs"], {}),
    ],
)
def test_integers_and_streams_keep_their_parameters(function, positional, keywords):
    assert list(defaults(function, Parameter.POSITIONAL_OR_KEYWORD)) == positional
    assert keywords.items() <= defaults(function, Parameter.KEYWORD_ONLY).items()


def test_the_keywords_keep_their_values():
    for accuracy in ["auto", "prefix", "termwise"]:
        assert powser.inv([1, -1], accuracy=accuracy).tolist() == [1, 1]
    for dtype in [float, complex, np.int64, object]:
        assert powser.inv([1, -1], dtype=dtype).dtype == dtype
    assert powser.pow([1, 1], 2.0**60, dtype=object).tolist() == [1, 2**60]


def test_every_name_is_still_exported():
    others = ["MAX_LEN", "Report", "Stream", "cache_bytes", "clear_cache", "integer"]
    assert {*POSITIONAL, *BASES, *others} <= set(powser.__all__)
    assert (powser.MAX_LEN, powser.clear_cache(), powser.cache_bytes()) == (2**31, None, 0)
    assert isinstance(powser.__version__, str)


def test_a_report_is_made_from_the_same_fields():
    report = powser.Report(*REPORT.values())
    assert report == powser.Report(**REPORT)
    assert {name: getattr(report, name) for name in REPORT} == REPORT
    assert powser.Report(*REPORT.values(), 0.25).termwise_estimate == 0.25


def test_a_pickled_report_still_loads():
    report = pickle.loads(b"\x80\x02cpowser._call\nReport\n)\x81}X\x04\0\0\0pathX\x04\0\0\0fastsb.")
    assert (type(report), report.path, report.proved) == (powser.Report, "fast", False)


def test_the_exceptions_keep_their_bases_and_fields():
    for name, bases in BASES.items():
        assert all(issubclass(getattr(powser, name), base) for base in bases)
    assert (powser.DomainError("no").terms, powser.AccuracyError("no", 3).terms) == (None, 3)
    assert powser.Error("no").row is None
