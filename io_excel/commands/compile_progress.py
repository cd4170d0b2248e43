"""The terminal while a search is compiled: a bar, or a line now and then where it is redirected."""

from __future__ import annotations

import sys
from contextlib import AbstractContextManager
from typing import Any

from io_excel.commands import terminal
from solvers.core import compiling

LINES = 10
"""How often a long compilation prints its share where there is no terminal."""


def shown_compiling() -> AbstractContextManager[None]:
    """Show the progress of any compiling in the block, on standard error."""
    return compiling.watched(_Bar() if terminal.is_terminal(sys.stderr) else _Lines())


class _Lines:
    def __init__(self) -> None:
        self._step: int | None = None

    def __call__(self, progress: compiling.Progress | None) -> None:
        step = None if progress is None else int(progress.share * LINES)
        if progress is not None and self._step is None:
            terminal.print_err(progress.notice)
        elif progress is not None and step != self._step and progress.notice == compiling.NOTICE:
            terminal.print_err(f"{compiling.TITLE}: {int(100 * progress.share)}%")
        self._step = step


class _Bar:
    def __init__(self) -> None:
        self._bar: Any = None

    def __call__(self, progress: compiling.Progress | None) -> None:
        from tqdm import tqdm

        if progress is None:
            bar, self._bar = self._bar, None
            bar.close()
            return
        if self._bar is None:
            tqdm.write(progress.notice, sys.stderr)
            layout = compiling.TITLE + " {percentage:3.0f}% |{bar:24}| {elapsed}"
            # It takes the line of a search's bar, which has nothing to show yet.
            self._bar = tqdm(total=1.0, bar_format=layout, leave=False, file=sys.stderr, position=0)
        self._bar.n = progress.share
        self._bar.refresh()
