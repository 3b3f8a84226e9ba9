"""Memory that cannot be had gives a SizeError with a cause, and the process lives on."""

import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="limits the address space")

CAPPED = """
        import os, resource
        from fractions import Fraction
        import mpmath, numpy as np, powser
        def attempt(call, megabytes):
            '''Makes the call in a child, which may grow by so much.'''
            if os.fork():
                status = os.waitstatus_to_exitcode(os.wait()[1])
                return {0: "done", 10: "refused"}.get(status, f"status={status}")
            pages = int(open("/proc/self/statm").read().split()[0])
            cap = pages * resource.getpagesize() + int(megabytes * 2**20)
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
            try:
                call()
            except powser.SizeError as error:
                has_cause = len(str(error).split()) > len("out of memory:".split())
                os._exit(10 if has_cause else 11)
            os._exit(0)
"""

CALLS = {
    "long ints out": ("", "powser.inv([1, -1, -1], 15_000, dtype=object, threads=1)"),
    "long ints in": ("f = [-(1 << 10**7)] * 16", "powser.mul(f, [1], 1, dtype=object, threads=1)"),
    "short ints": ("f = np.full(100_000, 2**70)", "powser.mul(f, [1], dtype=object, threads=1)"),
    "rows": ("", "powser.inv([[1, -2]] * 20, 4000, dtype=object, threads=2)"),
    "fractions": ("f = [Fraction(1, 3)] * 50_000", "powser.mul(f, [2], dtype=Fraction, threads=1)"),
    "long fractions": ("", "powser.inv([2, -3], 8000, dtype=Fraction, threads=1)"),
    "digits": ("", "powser.mul(np.arange(15_000), ['1/3'], digits=300, threads=1)"),
    "formula": ("f = powser.series.parse('1/(2-3*x)')", "f.terms(8000, dtype=Fraction, threads=1)"),
    "residues": ("f = np.arange(10**6)", "powser.mul(f, [1], modulus=10**9, dtype=object)"),
    "one int": ("a = 1 << 2 * 10**7; b = a + 1", "powser.integer.mul(a, b, threads=1)"),
}


@pytest.mark.parametrize("name", CALLS)
def test_under_any_cap_a_call_is_done_or_refused(name, run_script):
    setup, call = CALLS[name]
    printed = run_script(f"""{CAPPED}
        {setup}
        for step in range(16):
            print(outcome := attempt(lambda: {call}, 2 * 1.5**step), flush=True)
            if outcome == "done":
                break
    """)
    assert (set(printed[:-1]), printed[-1]) == ({"refused"}, "done")


@pytest.mark.parametrize("dtype", ["object", "Fraction"])
def test_the_rows_of_a_batch_add_up(dtype, run_script):
    printed = run_script(f"""
        import os
        from fractions import Fraction
        os.environ["POWSER_MEMORY_LIMIT"] = "150M"
        import numpy as np, powser
        print(len(powser.inv([1, -2], 10_000, dtype={dtype})))
        try:
            powser.inv(np.tile([1, -2], (200, 1)), 10_000, dtype={dtype})
        except powser.SizeError:
            print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """)
    assert printed[0] == "10000"
    assert int(printed[1]) < 150_000


def test_floats_that_do_not_fit_are_refused(run_script):
    printed = run_script(f"""{CAPPED}
        for f, n in [([1, -1], 1 << 29), (np.broadcast_to(1.0, 1 << 29), None)]:
            print(attempt(lambda: powser.inv(f, n, threads=1), 1000), flush=True)
    """)
    assert printed == ["refused"] * 2
