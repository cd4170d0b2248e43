"""Search an opened workbook for plans."""

from __future__ import annotations

import threading
from collections.abc import Callable

from io_excel.jobs.opened import Opened
from solvers import registry
from solvers.core.front import Front
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.core.tasks import Workers
from solvers.engines.pool import ProcessPool, all_cores


def start_workers(count: int | None = None) -> Workers:
    """Start worker processes, by default one a core, without waiting. The caller closes them."""
    return ProcessPool(count or all_cores(), registry.warm_up_worker)


def warm_up(opened: Opened) -> None:
    """Load the search of the workbook's model, compiling it at its first use."""
    assert opened.model is not None
    registry.warm_up(opened.model)


def solve(
    opened: Opened,
    options: RunOptions,
    workers: Workers,
    stop: threading.Event | None = None,
    on_front: Callable[[Front], None] | None = None,
    earlier: Front | None = None,
) -> Front:
    """Search in the calling thread until the options or `stop` end it, going on from `earlier`."""
    assert opened.model is not None
    warm_up(opened)
    return Run(opened.model, opened.data, options, workers, stop, on_front, earlier).search()
