"""Many runs in one window, a file opened before each: do memory and processes stay level?

python -m benchmarks.endurance [--runs 50] [--seconds 1]
"""

from __future__ import annotations

import argparse
import os
import sys
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import psutil

from benchmarks.window import wait

if TYPE_CHECKING:
    from gui.main_window import MainWindow

MOST_GROWTH = 1.10


def one_run(window: MainWindow, book: Path) -> int:
    """Returns the number of plans."""
    from PySide6.QtCore import QEvent
    from PySide6.QtWidgets import QApplication

    from gui.session import Page

    session = window.session
    session.opener.open(book)
    wait(lambda: not session.opener.reading.is_busy)
    session.search.run()
    wait(lambda: not session.runner.is_running)
    session.go_to(Page.PLAN)
    QApplication.processEvents()
    # Only a running event loop does this by itself.
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    return len(session.choice.plans)


def usage() -> tuple[int, int, int, int]:
    """Megabytes of the window and of its workers, processes, and the window's threads."""
    own, workers = psutil.Process(), 0
    for child in (children := own.children(recursive=True)):
        with suppress(psutil.NoSuchProcess):
            workers += child.memory_info().rss
    return own.memory_info().rss >> 20, workers >> 20, 1 + len(children), own.num_threads()


def measure(runs: int, seconds: float, folder: Path) -> bool:
    from PySide6.QtWidgets import QApplication

    from gui.main_window import make_window
    from io_excel.jobs.new_workbook import models, write_example

    books = [write_example(each, folder / f"{each.name}.xlsx")[0] for each in models()]
    application = QApplication([])
    window = make_window()
    window.show()
    window.session.search.set_time_limit(seconds)
    window.session.exporter.may_drop_plans = lambda go_on: True  # type: ignore[method-assign]
    print("Run  Plans  Window MB  Workers MB  Processes  Threads")
    rows = []
    for run in range(runs):
        plans = one_run(window, books[run % len(books)])
        rows.append(usage())
        print("{:3} {:6} {:10} {:11} {:10} {:8}".format(run + 1, plans, *rows[-1]), flush=True)
    window.session.close()
    application.quit()
    # The first fifth loads each model's libraries.
    fifth = runs // 5
    early, late = (
        [max(column) for column in zip(*part, strict=True)]
        for part in (rows[fifth : 2 * fifth], rows[-fifth:])
    )
    growth = (late[0] + late[1]) / (early[0] + early[1])
    print(f"Last fifth to second: memory × {growth:.2f}, processes {early[2]} to {late[2]}")
    return growth <= MOST_GROWTH and late[2] <= early[2]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=50)
    parser.add_argument("--seconds", type=float, default=1.0)
    arguments = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STOCKFRONT_CONFIG_DIR"] = os.environ["STOCKFRONT_LOG_DIR"] = folder
        return not measure(max(5, arguments.runs), arguments.seconds, Path(folder))


if __name__ == "__main__":
    sys.exit(main())
