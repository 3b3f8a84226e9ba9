"""Threads, forks, memory and Ctrl-C."""

import os
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import powser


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
def test_a_forked_child_computes_while_the_parent_has_threads_at_work(run_script):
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


def test_the_cache_keeps_only_the_latest_contexts():
    f, held = np.arange(1, 1 << 12), []
    powser.clear_cache()
    for modulus in range(101, 141, 2):
        powser.mul(f, f, modulus=modulus, threads=1)
        held.append(powser.cache_bytes())
    assert max(held) == held[-1] == 8 * held[0]


@pytest.mark.skipif(sys.platform != "linux", reason="counts the threads in /proc")
@pytest.mark.parametrize("workers", [1, 3])
def test_concurrent_calls_share_as_many_workers_as_rayon_is_told(workers, run_script):
    printed = run_script(f"""
        import os, threading
        from pathlib import Path
        import numpy as np, powser
        os.environ["RAYON_NUM_THREADS"] = "{workers}"
        f, start = np.ones(1 << 18), threading.Barrier(8)
        work = lambda: (start.wait(), powser.sqrt(f))
        callers = [threading.Thread(target=work) for _ in range(8)]
        for step in (threading.Thread.start, threading.Thread.join):
            list(map(step, callers))
        def name(task):
            try:
                return (task / "comm").read_text()
            except OSError:
                return ""
        print(sum(name(task).startswith("powser-") for task in Path("/proc/self/task").iterdir()))
    """)
    assert int(printed[0]) <= (workers if workers > 1 else 0)


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("shape", ["(1 << 20,)", "(2048, 512)"])
def test_ctrl_c_stops_a_call_and_the_next_one_is_right(shape, threads, run_script):
    printed = run_script(f"""
        import signal
        import numpy as np, powser
        # Modulo a power of two this takes over a hundred products, so it outlasts the timer.
        f, options = np.ones({shape}, np.uint64), dict(modulus=2**62, threads={threads})
        f[..., 1] = 2
        calls = []
        def handler(*_):
            calls.append(None)
            # Only a handler that runs during the call is called a second time.
            if len(calls) == 2:
                raise KeyboardInterrupt
        signal.signal(signal.SIGALRM, handler)
        signal.setitimer(signal.ITIMER_REAL, 0.1, 0.1)
        try:
            powser.pow(f, 2**64 - 1, **options)
        except KeyboardInterrupt:
            print("stopped")
        signal.setitimer(signal.ITIMER_REAL, 0)
        f[..., 1] = 1
        print((powser.mul(f, f, f.shape[-1], **options) == np.arange(1, f.shape[-1] + 1)).all())
    """)
    assert printed == ["stopped", "True"]


@pytest.mark.skipif(sys.platform == "win32", reason="needs an interval timer")
def test_no_work_outlives_ctrl_c(run_script):
    calls = [
        "mul(f, f, threads=1)",
        "mul(f, f, threads=2)",
        "mul(f[: 1 << 20], f[: 1 << 20], backend='naive')",
        "sqrt(f[: 1 << 20], proved=True)",
        "exp(f[:1000], 1000, digits=100_000)",
        "exp([0, 1, 1, 1], 20_000, dtype=Fraction)",
        "revert([0, 1, 1], 50_000, dtype=object)",
        "series.parse('T = x*exp(T)').terms(1 << 22, modulus=998244353)",
    ]
    printed = run_script(f"""
        import mmap, signal, threading
        from fractions import Fraction
        import mpmath, numpy as np, powser
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        for call in {calls}:
            memory = mmap.mmap(-1, 8 << 23)
            f = np.ndarray(1 << 23, buffer=memory)
            f[:] = 1
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.02)
                eval("lambda: powser." + call)()
            except KeyboardInterrupt:
                print("stopped")
            finally:
                memory.close()
            print(threading.active_count(), *powser.mul([1, 1], [1, 1]))
    """)
    assert printed == ["stopped", "1", "1.0", "2.0", "1.0"] * len(calls)
