"""The examples run, and their own checks hold."""

import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize(
    ("name", "says"), [("toeplitz", "optimised"), ("privacy_loss", "epsilon = ")]
)
def test_an_example_runs(name, says, capsys):
    runpy.run_path(str(EXAMPLES / f"{name}.py"), run_name="__main__")
    assert says in capsys.readouterr().out
