"""Threads, forks and memory."""

import os
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import powser
from powser import _contexts


def run_script(script):
    command = [sys.executable, "-W", "ignore", "-c", textwrap.dedent(script)]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.split()


def test_threads_get_the_results_of_a_single_thread():
    inputs = [np.full(3000 + 500 * k, k + 1.0) for k in range(24)]
    expected = [powser.sqrt(f, threads=1) for f in inputs]
    with ThreadPoolExecutor(6) as pool:
        for got, want in zip(pool.map(powser.sqrt, inputs), expected, strict=True):
            assert_array_equal(got, want)


def test_the_gil_is_released():
    f = np.ones(1 << 18)
    powser.sqrt(f, threads=1)
    seen, calling, go = [], [False], threading.Event()
    watcher = threading.Thread(target=lambda: (go.wait(), seen.append(calling[0])))
    interval = sys.getswitchinterval()
    # With no forced switches, the watcher runs only when this thread lets go of the GIL.
    sys.setswitchinterval(1000)
    try:
        watcher.start()
        go.set()
        calling[0] = True
        for _ in range(200):
            powser.sqrt(f, threads=1)
            if seen:
                break
        calling[0] = False
        watcher.join()
    finally:
        sys.setswitchinterval(interval)
    assert seen == [True]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_forked_child_computes_while_the_parent_has_threads_at_work():
    statuses = run_script("""
        import os, signal, threading
        import numpy as np, powser
        f = np.ones(1 << 18)
        expected = powser.sqrt(f, threads=2)
        powser.sqrt(f)
        done = threading.Event()
        def work():
            while not done.is_set():
                powser.inv(f, threads=3)
        threading.Thread(target=work).start()
        for _ in range(3):
            if os.fork() == 0:
                signal.alarm(60)
                same = [np.array_equal(powser.sqrt(f, threads=t), expected) for t in (2, None)]
                powser.clear_cache()
                os._exit(0 if all(same) else 1)
            print(os.wait()[1], flush=True)
        done.set()
    """)
    assert statuses == ["0"] * 3


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on the address space")
def test_memory_that_cannot_be_had_raises_size_error():
    printed = run_script("""
        import resource
        import numpy as np, powser
        resource.setrlimit(resource.RLIMIT_AS, (2 << 30, 2 << 30))
        for f, n in [([1, -1], 1 << 29), (np.broadcast_to(1.0, 1 << 29), None)]:
            try:
                powser.inv(f, n, threads=1)
            except powser.SizeError:
                print("refused")
        print(*powser.inv([1, -1], 2, threads=1))
    """)
    assert printed == ["refused", "refused", "1.0", "1.0"]


def test_buffers_are_reused_and_can_be_freed():
    powser.clear_cache()
    f = np.ones(1 << 14)
    first = powser.sqrt(f)
    kept, held = first.copy(), powser.cache_bytes()
    powser.sqrt(4 * f)
    assert powser.cache_bytes() == held > 0
    powser.clear_cache()
    assert powser.cache_bytes() == 0
    assert_array_equal(first, kept)


def test_the_cache_is_bounded(monkeypatch):
    f = np.arange(1, 1 << 12)
    for modulus in range(100, 120):
        powser.mul(f, f, modulus=modulus, threads=1)
    assert len(_contexts._idle) == _contexts.MAX_CONTEXTS
    bound = powser.cache_bytes() // 2
    monkeypatch.setattr(_contexts, "MAX_BYTES", bound)
    powser.mul(f, f, modulus=120, threads=1)
    assert 0 < powser.cache_bytes() <= bound
