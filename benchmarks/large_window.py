"""Uses the window on a large plant, and times each step and the longest stall of its event loop.

python -m benchmarks.large_window [BOOK] [--materials 5000] [--rolling] [--seconds 60]
"""

from __future__ import annotations

import argparse
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import psutil

from benchmarks.measuring import print_table
from benchmarks.window import prepare_environment, wait

MOST_STALL, MOST_EXPORT_SECONDS, MOST_MEGABYTES = 1.0, 20.0, 3000
DAYS, BEAT_MS, MEMORY_SECONDS = 180, 10, 0.25


class Heartbeat:
    """A timer in the event loop, which notes the longest gap between two beats, and the memory."""

    def __init__(self) -> None:
        from PySide6.QtCore import QTimer

        self.longest = self.megabytes = self._weighed = 0.0
        self._last = time.perf_counter()
        self._timer = QTimer(interval=BEAT_MS)
        self._timer.timeout.connect(self.beat)
        self._timer.start()

    def restart(self) -> None:
        self.longest = self.megabytes = self._weighed = 0.0
        self._last = time.perf_counter()

    def beat(self) -> None:
        now = time.perf_counter()
        self.longest, self._last = max(self.longest, now - self._last), now
        if now - self._weighed > MEMORY_SECONDS:
            own, self._weighed = psutil.Process(), now
            with suppress(psutil.NoSuchProcess):
                used = sum(each.memory_info().rss for each in (own, *own.children()))
                self.megabytes = max(self.megabytes, used / 1e6)


class Tour:
    """A planner's morning. A step is over when nothing is left to do in the background."""

    def __init__(self, folder: Path) -> None:
        from gui.background import BackgroundTask
        from gui.main_window import make_window

        self.window, self.folder = make_window(), folder
        self.window.resize(1920, 1080)
        self.window.show()
        self.session, self.heartbeat = self.window.session, Heartbeat()
        self._tasks = self.window.findChildren(BackgroundTask)
        self.missed = False

    def is_idle(self) -> bool:
        return not (self.session.runner.is_running or any(task.is_busy for task in self._tasks))

    def step(self, name: str, *actions: Callable[[], object], most: float = 1e9) -> list[str]:
        """Take the actions in turn, and return the step's row."""
        from PySide6.QtWidgets import QApplication

        heartbeat, started = self.heartbeat, time.perf_counter()
        heartbeat.restart()
        for action in actions:
            action()
            QApplication.processEvents()
            heartbeat.beat()
            wait(self.is_idle, 900, pause=0.02)
        QApplication.processEvents()
        heartbeat.beat()
        seconds = time.perf_counter() - started
        figures = (seconds, most, 1), (heartbeat.longest, MOST_STALL, 2)
        cells = [name]
        for value, limit, decimals in (*figures, (heartbeat.megabytes, MOST_MEGABYTES, 0)):
            self.missed |= value > limit
            cells.append(f"{value:,.{decimals}f}{' MISSED' * (value > limit)}")
        return cells

    def export(self, path: Path) -> None:
        from gui.controllers.exporter import WriteJob
        from io_excel.jobs.export import export_plan

        choice = self.session.choice
        assert choice.opened and choice.selected
        write = partial(export_plan, choice.opened, choice.selected, choice.front, ())
        self.session.exporter.write(WriteJob("Export", "plan", write, choice.selected, path=path))

    def save(self, path: Path) -> None:
        from gui.controllers.exporter import WriteJob
        from io_excel.jobs.saved_run import save_run

        work = self.session.document.snapshot()
        assert work is not None
        write = partial(save_run, work)
        self.session.exporter.write(
            WriteJob("Save", "run", write, path=path, suffix=path.suffix, run=work)
        )

    def double_a_line(self, order: int) -> None:
        from solvers.core.line_editing import LineChange

        due = self.session.buying.order_list()
        assert due is not None
        line = due.orders[order].lines[0]
        self.session.buying.change([LineChange(line.key, 2 * line.now.quantity)])

    def rows(self, book: Path, seconds: float) -> Iterator[list[str]]:
        """No variable here may hold a plant or a plan, or its memory would count to the end."""
        from gui.session import Page
        from gui.views.choose_page import ChoosePage
        from gui.views.plan_page import PlanPage
        from io_excel.jobs.saved_run import SUFFIX

        session, choice, step = self.session, self.session.choice, self.step
        pages, export, run = (
            self.window.pages,
            self.folder / "plan.xlsx",
            self.folder / f"r{SUFFIX}",
        )
        yield step("Open the workbook", partial(session.opener.open, book))
        session.search.set_time_limit(seconds)
        row = step("Search, with autosave", self.window.menus.run.trigger)
        yield [f"{row[0]}: {len(choice.plans)} plans", *row[1:]]
        yield step("Select plans", *(partial(choice.select, plan) for plan in choice.plans[:10]))
        for page in (Page.DATA, Page.OPTIMISE, Page.WHAT_IF, Page.STUDIES, Page.EXPORT, Page.PLAN):
            yield step(f"Page {page}", partial(session.go_to, page))
        plan_page, choose_page = pages[Page.PLAN], pages[Page.CHOOSE]
        assert isinstance(plan_page, PlanPage) and isinstance(choose_page, ChoosePage)
        side, listed = plan_page.view.side, plan_page.view.entries
        shows = (partial(side.choose, entry.section, entry.name) for entry in listed)
        yield step("Every table and chart of the plan", *shows)
        table = plan_page.view.table
        yield step(
            "Search Orders and Ledger",
            *(
                action
                for name in ("Orders", "Ledger")
                for action in (
                    partial(side.choose, listed[0].section, name),
                    partial(table.search.setText, "m12"),
                    partial(
                        table.grid.sortByColumn,
                        3,
                        table.grid.horizontalHeader().sortIndicatorOrder(),
                    ),
                )
            ),
        )
        yield step("A material's page", session.show_item)
        yield step("Buyer's list", self.window.show_buyers_list)
        tabs = choose_page.tabs
        to_choose = partial(session.go_to, Page.CHOOSE)
        yield step("Compare", to_choose, *(partial(tabs.setCurrentIndex, n) for n in (1, 2, 0)))
        yield step("Export", partial(self.export, export), most=MOST_EXPORT_SECONDS)
        yield step("Save the run", partial(self.save, run))
        yield step("Open the saved run", partial(session.opener.open, run))
        yield step("Buyer's list of that run", self.window.show_buyers_list)
        yield step("Change a quantity", partial(self.double_a_line, 0))
        yield step("Change another", partial(self.double_a_line, -1))
        yield step("Page Edit the plan", session.edit_plan)
        yield step("Open the export", partial(session.opener.open_saved, export))
        self.missed |= not (
            choice.opened and choice.opened.path == export and choice.opened.own_plan
        )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, help="default: a generated plant")
    parser.add_argument("--materials", type=int, default=5000)
    parser.add_argument("--rolling", action="store_true")
    parser.add_argument("--seconds", type=float, default=60)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        prepare_environment(name)
        from PySide6.QtWidgets import QApplication

        from benchmarks.replenishment.plants import as_rolling, generated
        from io_excel.writing.input_book import write_book

        if (path := arguments.book) is None:
            book, path = generated(arguments.materials, DAYS), Path(name, "plant.xlsx")
            write_book(as_rolling(book, DAYS) if arguments.rolling else book, path, None)
        _application, tour = QApplication([]), Tour(Path(name))
        header = "Step", "Seconds", "Longest stall, s", "Peak MB"
        print_table(header, tour.rows(path, arguments.seconds))
        tour.session.close()
    return int(tour.missed)


if __name__ == "__main__":
    sys.exit(main())
