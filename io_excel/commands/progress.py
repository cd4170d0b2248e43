"""The terminal during a search: the progress bar, and Ctrl+C."""

from __future__ import annotations

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from io_excel.commands.terminal import is_terminal
from solvers.core import compiling
from solvers.core.wording import counted

if TYPE_CHECKING:
    from solvers.core.front import Front
    from solvers.core.study import Progress

ONE_PRESS_SECONDS = 1.0
"""Ctrl+C presses this close count as one: wrappers and key repeat can deliver it several times."""


def is_interrupt(error: BaseException | None) -> bool:
    """Whether the error comes from Ctrl+C. A library that is loading turns that into its own."""
    while error is not None and not isinstance(error, KeyboardInterrupt):
        error = error.__cause__ or error.__context__
    return error is not None


@contextmanager
def stop_on_interrupt() -> Iterator[threading.Event]:
    """Yield an event that the first Ctrl+C sets. A later press raises `KeyboardInterrupt`."""
    stop = threading.Event()
    if threading.current_thread() is not threading.main_thread():
        yield stop
        return
    presses: list[float] = []

    def interrupted(*_: object) -> None:
        """Handle Ctrl+C: cancel any compiling, set `stop`, and raise at a later press."""
        presses.append(time.monotonic())
        if compiling.is_in_progress():  # Nothing has been found yet.
            compiling.cancel_requested.set()
        if len(presses) == 1:
            stop.set()
        elif presses[-1] - presses[0] > ONE_PRESS_SECONDS:
            raise KeyboardInterrupt

    earlier = signal.signal(signal.SIGINT, interrupted)
    try:
        yield stop
    finally:
        signal.signal(signal.SIGINT, earlier)


@contextmanager
def search_progress_bar() -> Iterator[Callable[[Front], None] | None]:
    """Show a progress bar, and yield what to call with each front. None without a terminal."""
    with progress_bar("Searching") as progress:
        if progress is None:
            yield None
            return

        def show(front: Front) -> None:
            """Update the bar with the front's progress, count of plans and proven gap."""
            stated = front.stated_gap()
            proven = f", proven gap {stated[1]:.2%} on {stated[0].name.lower()}" if stated else ""
            progress(front.progress, counted(len(front.plans), "plan") + proven)

        yield show


@contextmanager
def progress_bar(title: str) -> Iterator[Progress | None]:
    """Show a bar, and yield what to call with the share done and words. None if no terminal."""
    if not is_terminal(sys.stderr):
        yield None
        return
    from tqdm import tqdm

    layout = title + " {percentage:3.0f}% |{bar:24}| {elapsed}{postfix}"
    with tqdm(total=1.0, bar_format=layout, postfix="loading", leave=False, file=sys.stderr) as bar:

        def show(share: float, words: str) -> None:
            """Move the bar to that share, and put the words after it."""
            bar.n = min(share, 1.0)
            bar.set_postfix_str(words)

        yield show
