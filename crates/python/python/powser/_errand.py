"""Very long calls run on a thread of their own, so that Ctrl-C need not wait for them.

The native code stops between its steps, but one transform or plan of that size can take seconds.
"""

import threading
from collections.abc import Callable
from typing import Generic, TypeVar

from ._native import VERY_LONG

T = TypeVar("T")

GRACE = 0.3
"""The seconds that Ctrl-C waits for the work to stop, before it leaves it to end by itself."""

TICK = 0.1
"""Windows runs signal handlers only between waits."""


class _Errand(threading.Thread, Generic[T]):
    def __init__(self, work: Callable[[], T]) -> None:
        super().__init__(name="powser")
        self.work = work
        self.results: list[T] = []
        self.errors: list[BaseException] = []
        self.has_ended = threading.Event()
        self.powser_must_stop = False
        """The native code looks for this name on its current thread."""

    def run(self) -> None:
        try:
            self.results.append(self.work())
        except BaseException as error:
            if not self.powser_must_stop:
                self.errors.append(error)
        finally:
            self.has_ended.set()


def run_stoppably(terms: int, work: Callable[[], T]) -> T:
    """Return the result of native work on this many terms."""
    if terms < VERY_LONG or threading.current_thread() is not threading.main_thread():
        return work()
    errand = _Errand(work)
    try:
        try:
            errand.start()
        except RuntimeError:  # No thread can be had.
            return work()
        while not errand.has_ended.wait(TICK):
            pass
    except BaseException:
        errand.powser_must_stop = True
        if errand.is_alive():
            errand.has_ended.wait(GRACE)
        raise
    errand.join()
    if errand.errors:
        raise errand.errors.pop()
    return errand.results.pop()
