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
                return print(os.wait()[1], flush=True)
            pages = int(open("/proc/self/statm").read().split()[0])
            cap = pages * resource.getpagesize() + int(megabytes * 2**20)
            resource.setrlimit(resource.RLIMIT_AS, (cap, cap))
            try:
                call()
                print("done", flush=True)
            except powser.SizeError as error:
                print("refused" if len(str(error).split()) > 3 else "no-cause", flush=True)
            os._exit(0)
"""

CALLS = {
    "long ints out": ("", "powser.inv([1, -1, -1], 20_000, dtype=object, threads=1)"),
    "long ints in": ("f = [-(1 << 10**7)] * 16", "powser.mul(f, [1], 1, dtype=object, threads=1)"),
    "short ints": ("f = np.full(200_000, 2**70)", "powser.mul(f, [1], dtype=object, threads=1)"),
    "rows": ("", "powser.inv([[1, -2]] * 20, 4000, dtype=object, threads=2)"),
    "fractions": ("f = [Fraction(1, 3)] * 10**5", "powser.mul(f, [2], dtype=Fraction, threads=1)"),
    "long fractions": ("", "powser.inv([2, -3], 8000, dtype=Fraction, threads=1)"),
    "digits": ("", "powser.mul(np.arange(30_000), ['1/3'], digits=300, threads=1)"),
    "residues": ("f = np.arange(10**6)", "powser.mul(f, [1], modulus=10**9, dtype=object)"),
    "one int": ("a = 1 << 2 * 10**7", "powser.integer.mul(a, a + 1, threads=1)"),
}


@pytest.mark.parametrize("name", CALLS)
def test_under_any_cap_a_call_is_done_or_refused(name, run_script):
    setup, call = CALLS[name]
    printed = run_script(f"""{CAPPED}
        {setup}
        for megabytes in [2 * 1.6**step for step in range(9)] + [2000]:
            attempt(lambda: {call}, megabytes)
    """)
    assert printed[1::2] == ["0"] * 10
    assert (printed[0], printed[-2], set(printed[::2])) == ("refused", "done", {"refused", "done"})


@pytest.mark.parametrize("dtype", ["object", "Fraction"])
def test_the_rows_of_a_batch_add_up(dtype, run_script):
    printed = run_script(f"""
        import os, resource
        from fractions import Fraction
        os.environ["POWSER_MEMORY_LIMIT"] = "300M"
        import numpy as np, powser
        print(len(powser.inv([1, -2], 10_000, dtype={dtype})))
        try:
            powser.inv(np.tile([1, -2], (200, 1)), 10_000, dtype={dtype})
        except powser.SizeError:
            print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
    """)
    assert printed[0] == "10000"
    assert int(printed[1]) < 300_000


def test_floats_that_do_not_fit_are_refused(run_script):
    printed = run_script(f"""{CAPPED}
        attempt(lambda: powser.inv([1, -1], 1 << 29, threads=1), 1000)
        attempt(lambda: powser.inv(np.broadcast_to(1.0, 1 << 29), threads=1), 1000)
    """)
    assert printed == ["refused", "0"] * 2
