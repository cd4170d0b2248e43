"""Whether this process is waiting for a search to be compiled, so that the planner can be told."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

NOTICE = "Preparing the search for this computer. It takes about a minute, and happens only once."

cancel_requested = threading.Event()
"""Set this to end a compilation, or the wait for one, with `KeyboardInterrupt`."""
_waits: list[object] = []
_listeners: list[Callable[[], object]] = []


def is_in_progress() -> bool:
    """Whether any thread is waiting for a kernel to be compiled."""
    return bool(_waits)


@contextmanager
def in_progress() -> Iterator[None]:
    """Mark the block as a wait for the compiler, and call the `on_start` listeners."""
    _waits.append(wait := object())
    try:
        while _listeners:
            _listeners.pop()()
        yield
    finally:
        _waits.remove(wait)
        cancel_requested.clear()


@contextmanager
def on_start(listener: Callable[[], object]) -> Iterator[None]:
    """Call `listener` once, should compiling begin inside the block."""
    _listeners.append(listener)
    try:
        yield
    finally:
        if listener in _listeners:
            _listeners.remove(listener)
