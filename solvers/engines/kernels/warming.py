"""Loads the searches before they are needed, and decides who compiles which kernels when."""

from __future__ import annotations

import gc
from collections.abc import Callable, Iterable
from contextvars import ContextVar

from solvers.core import compiling
from solvers.engines.kernels import store

WarmUp = Callable[[], None]

ALLOCATIONS_A_COLLECTION = 100_000
"""At Python's own rate, a fifteenth of the time of compiling goes into collecting garbage."""
may_compile = ContextVar("may_compile", default=True)


class NotCompiled(Exception):
    """A kernel's name and its estimated seconds, raised at its call where it may not compile."""


def warm_up(wanted: Iterable[WarmUp], others: Iterable[WarmUp] = ()) -> None:
    """Load the wanted searches, compiling what they lack as one piece of work.

    A long compilation takes in the other searches, so that the planner does not wait again.
    """
    lacking = {each: kernel for each in wanted if (kernel := _load(each))}
    if sum(seconds for _, seconds in lacking.values()) >= compiling.LONG_SECONDS:
        lacking |= {each: kernel for each in others if (kernel := _load(each))}
    if not lacking:
        return
    thresholds = gc.get_threshold()
    gc.set_threshold(ALLOCATIONS_A_COLLECTION)
    try:
        with compiling.in_progress(dict(lacking.values())):
            for each in lacking:
                each()
    finally:
        # Of two threads that overlap, only the first has seen the usual rate.
        if thresholds[0] != ALLOCATIONS_A_COLLECTION:
            gc.set_threshold(*thresholds)


def warm_up_worker(searches: Iterable[WarmUp]) -> None:
    """Load the searches that are compiled. Compile the rest only if none can be handed over."""
    can_be_handed_over = store.writable_folder() is not None
    for each in searches:
        if _load(each) and not can_be_handed_over:
            each()


def _load(search: WarmUp) -> tuple[str, float] | None:
    """Load a search without compiling. Returns the first kernel that it lacks, and its seconds."""
    token = may_compile.set(False)
    try:
        search()
    except NotCompiled as lacking:
        name, seconds = lacking.args
        return name, seconds
    finally:
        may_compile.reset(token)
    return None
