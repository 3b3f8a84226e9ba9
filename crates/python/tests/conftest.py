"""What several files of tests need."""

import subprocess
import sys
import textwrap

import pytest


@pytest.fixture
def run_script():
    """Runs a script in a process of its own, which must end well, and gives the words printed."""

    def run(script):
        command = [sys.executable, "-W", "ignore", "-c", textwrap.dedent(script)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout.split()

    return run
