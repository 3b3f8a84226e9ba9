"""The examples in the manual and in the docstrings run, and the stubs match the code."""

import doctest
import pickle
import pydoc
import re
import runpy
import subprocess
import sys
from pathlib import Path

import pytest

import powser

ROOT = Path(__file__).parents[3]
TOPICS = ["python", "formulas", "problems", "streams", "jax"]
PAGES = ["README.md", *(f"docs/{topic}.md" for topic in TOPICS)]


@pytest.mark.parametrize("page", PAGES)
def test_python_blocks_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = (ROOT / page).read_text(encoding="utf-8")
    blocks = re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE)
    assert blocks
    names = {}
    for block in blocks:
        exec(compile(block, page, "exec"), names)


@pytest.mark.parametrize(
    "module",
    [
        powser,
        powser._stream,
        powser.integer,
        powser.series,
        powser._equations,
        powser._formula,
    ],
)
def test_docstring_examples_hold(module):
    failed, attempted = doctest.testmod(module)
    assert failed == 0 < attempted


def test_every_public_name_is_documented():
    public = [getattr(powser, name) for name in powser.__all__]
    assert all(item.__doc__ for item in public if callable(item))


def test_an_operation_is_a_plain_function():
    assert pickle.loads(pickle.dumps(powser.sqrt)) is powser.sqrt
    assert "sqrt(f: " in pydoc.plain(pydoc.render_doc(powser.sqrt))


def test_the_generated_stubs_are_up_to_date():
    script = runpy.run_path(str(ROOT / "crates/python/write_stubs.py"))
    for path, text in script["stubs"]().items():
        assert path.read_text(encoding="utf-8") == text, "run write_stubs.py"


def test_the_stubs_ship_and_match_the_module(tmp_path):
    assert (Path(powser.__file__).parent / "py.typed").is_file()
    command = [sys.executable, "-m", "mypy.stubtest", "powser"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout
