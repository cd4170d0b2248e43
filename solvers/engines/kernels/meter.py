"""Measures the share of a kernel that is compiled, by the functions that Numba has finished."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from types import ModuleType
from typing import Any

from numba.core import event
from numba.extending import is_jitted

BYTES_A_SECOND = 7000
"""Roughly the work that one core does. It only has to tell a minute from a few seconds."""
REPORT_SECONDS = 0.25
MOST_GUESSED = 0.95
"""The most of an unfinished function that is counted as done."""


def named_values(kernel: Any) -> Iterator[Any]:
    """The global values that a kernel names, directly or as a module's attribute."""
    scope, names = kernel.py_func.__globals__, kernel.py_func.__code__.co_names
    modules = [vars(scope[name]) for name in names if isinstance(scope.get(name), ModuleType)]
    return (space.get(name) for space in (scope, *modules) for name in names)


def work_by_function(kernel: Any) -> dict[Any, int]:
    """The work of compiling the kernel and each function that it reaches, in bytes of bytecode.

    A function is translated once, and then optimised again with all that it calls.
    """
    reached: dict[Any, set[Any]] = {}

    def reach(function: Any) -> set[Any]:
        if function not in reached:
            reached[function] = {function}
            for callee in filter(is_jitted, named_values(function)):
                reached[function] |= reach(callee)
        return reached[function]

    reach(kernel)
    sizes = {function: len(function.py_func.__code__.co_code) for function in reached}
    return {each: sizes[each] + sum(sizes[part] for part in reached[each]) for each in reached}


def estimated_seconds(kernel: Any) -> float:
    return sum(work_by_function(kernel).values()) / BYTES_A_SECOND


class Meter(event.Listener):
    """Listens to `numba:compile`, whose events nest as the functions call each other."""

    def __init__(self, kernel: Any, clock: Callable[[], float] = time.monotonic) -> None:
        work = work_by_function(kernel)
        self._total = sum(work.values())
        # An interrupted try leaves its finished functions in this process.
        self._left = {function: size for function, size in work.items() if not function.overloads}
        self._done = self._done_before = self._total - sum(self._left.values())
        self._under_way: list[int] = []
        self._clock = clock
        self._began = self._last_finished = clock()
        self._share = 0.0

    def on_start(self, compilation: Any) -> None:
        if (work := self._left.get(compilation.data["dispatcher"])) is not None:
            self._under_way = [*self._under_way, work]

    def on_end(self, compilation: Any) -> None:
        if (work := self._left.pop(compilation.data["dispatcher"], None)) is not None:
            self._under_way, self._last_finished = self._under_way[:-1], self._clock()
            self._done += work

    def share(self) -> float:
        """The share done. LLVM is silent for seconds on end, so there the pace so far counts."""
        spent = self._last_finished - self._began
        pace = (self._done - self._done_before) / spent if spent else 0.0
        current = sum(self._under_way[-1:])
        guessed = min(pace * (self._clock() - self._last_finished), MOST_GUESSED * current)
        self._share = max(self._share, min((self._done + guessed) / self._total, 1.0))
        return self._share


@contextmanager
def measured(kernel: Any, report: Callable[[float], None]) -> Iterator[None]:
    """While the block compiles the kernel, have a thread report the share that is done."""
    meter, has_ended = Meter(kernel), threading.Event()

    def keep_reporting() -> None:
        while not has_ended.wait(REPORT_SECONDS):
            report(meter.share())

    report(meter.share())
    (thread := threading.Thread(target=keep_reporting, daemon=True)).start()
    try:
        with event.install_listener("numba:compile", meter):
            yield
    finally:
        has_ended.set()
        thread.join()
