"""How far the compiling of a search has come, so that the planner can be told."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import NamedTuple

TITLE = "Preparing the search"
NOTICE = f"{TITLE} for this computer. It takes a minute or two, and happens only once."
SHORT_NOTICE = f"{TITLE} of this model for this computer. It takes a few seconds, once."
LONG_SECONDS = 20.0
"""From this estimate on, a compilation counts as the long one."""


class Progress(NamedTuple):
    notice: str
    share: float


Listener = Callable[[Progress | None], object]

cancel_requested = threading.Event()
"""Set this to end a compilation, or the wait for one, with `KeyboardInterrupt`."""
_lock = threading.RLock()
_listeners: list[Listener] = []
_waits = 0
_seconds: dict[str, float] = {}
_shares: dict[str, float] = {}
_progress: Progress | None = None


def is_in_progress() -> bool:
    """Whether any thread is waiting for a kernel to be compiled."""
    return _waits > 0


def progress() -> Progress | None:
    """The state of the compiling that is under way, if any."""
    return _progress


@contextmanager
def in_progress(seconds: dict[str, float]) -> Iterator[None]:
    """Mark the block as a wait for these kernels, each with an estimate of its time.

    Blocks that overlap count as one piece of work.
    """
    global _waits
    try:
        with _lock:
            _waits += 1
            _seconds.update(seconds)
            _update(may_fall=False)
        yield
    finally:
        with _lock:
            _waits -= 1
            if not _waits:
                _seconds.clear()
                _shares.clear()
                cancel_requested.clear()
                _publish(None)


def advance(kernel: str, share: float) -> None:
    """Record the share of a kernel that is compiled. It falls if the work had to begin again."""
    with _lock:
        has_fallen = share < _shares.get(kernel, 0.0)
        _shares[kernel] = share
        _update(may_fall=has_fallen)


@contextmanager
def watched(listener: Listener) -> Iterator[None]:
    """Call `listener`, from any thread, with each new state, and with None at the end."""
    _listeners.append(listener)
    try:
        yield
    finally:
        _listeners.remove(listener)


def _update(may_fall: bool) -> None:
    total = sum(_seconds.values())
    share = sum(seconds * _shares.get(name, 0.0) for name, seconds in _seconds.items()) / total
    if _progress is not None and not may_fall:  # A small kernel may join late.
        share = max(share, _progress.share)
    _publish(Progress(NOTICE if total >= LONG_SECONDS else SHORT_NOTICE, share))


def _publish(state: Progress | None) -> None:
    global _progress
    if state != _progress:
        _progress = state
        for listener in _listeners:
            listener(state)
