"""Times the decision tools on a Replenishment plan: an edit in the window, and the stress test.

python -m benchmarks.decisions [BOOK]

The times are the processor's, so that other programs on the computer do not count.
"""

from __future__ import annotations

import argparse
import itertools
import os
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from benchmarks.window import wait
from io_excel.jobs.new_workbook import models
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.study import run_study, studies_of
from solvers.core.line_editing import LineChange
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool

EDITS, RUNS = 20, 500
MOST_FOR_AN_EDIT, MOST_FOR_THE_RUNS = 0.1, 2.0


def processor_seconds(work: Callable[[], object]) -> float:
    started = time.process_time()
    work()
    return time.process_time() - started


def time_edits(opened: Opened) -> tuple[list[float], list[float]]:
    """From the typed cell until the new costs are shown, in the editor and in the buyer's list."""
    from PySide6.QtWidgets import QApplication

    from gui.main_window import make_window
    from gui.session import Page
    from gui.views.edit_page import EditPage

    application = QApplication([])
    window = make_window()
    window.resize(1366, 768)
    window.show()
    session, page = window.session, window.pages[Page.EDIT]
    assert isinstance(page, EditPage)
    session.runner.workers = InlinePool  # type: ignore[method-assign]
    session.choice.load(opened)
    session.choice.select(opened.baselines[0])
    session.edit_plan()
    wait(lambda: session.plan_editor.scored)
    column = [field.header for field in page.editor.grid.cells.content.columns].index("Batches")

    batches = itertools.count(1000)

    def edit() -> None:
        before = session.plan_editor.scored
        page.editor.grid.text_entered.emit([(0, column)], str(next(batches)))
        wait(lambda: session.plan_editor.scored is not before)
        application.processEvents()

    seconds = [processor_seconds(edit) for _ in range(EDITS)]
    window.show_buyers_list()
    buying = session.buying
    wait(lambda: buying.order_list() and session.reports.selected_report())
    listed = buying.order_list()
    assert listed is not None
    line = listed.orders[0].lines[0].key

    def change_line() -> None:
        buying.change([LineChange(line, (next(batches) - 1000) * line.batch_size)])
        wait(lambda: not buying.is_busy)
        application.processEvents()

    in_list = []
    for _ in range(EDITS):
        in_list.append(processor_seconds(change_line))
        wait(session.reports.selected_report)
    session.close()
    return seconds, in_list


def uncertain(opened: Opened) -> Opened:
    """With every lead time and every requirement in doubt, which is the most work."""
    assert opened.book is not None
    offers = opened.book.frames["Offers"].assign(**{"Lead time deviation": 1.0})
    return open_book(
        opened.book.changed({"Demand deviation": 0.1}, {"Offers": offers}), opened.path
    )


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, help="by default, the example")
    path = parser.parse_args().book
    opened = open_workbook(path) if path else open_book(models()[0].example(), Path("example"))
    opened = uncertain(opened)
    model, plan = opened.model, opened.baselines[0]
    assert model is not None and opened.book is not None
    model.warm_up()
    study = next(each for each in studies_of(model) if each.name == "stress")
    stress = processor_seconds(
        lambda: run_study(opened, study, {"Runs": RUNS}, RunOptions(), InlinePool(), plan=plan)
    )
    measure = model.post_hoc_metrics[0].set_up(opened.book, opened.data)
    axis = processor_seconds(lambda: measure(plan.decisions))
    edits, in_list = time_edits(opened)
    edit = statistics.median(edits)
    rows = sum(map(len, model.plan_tables(opened.data, plan.decisions).values()))
    print(f"{plan.title}, with {rows:,} rows")
    print(f"An edit: median {edit * 1000:.0f} ms, slowest of {EDITS} {max(edits) * 1000:.0f} ms")
    print(f"A line in the buyer's list: median {statistics.median(in_list) * 1000:.0f} ms")
    print(f"{RUNS} stress runs: {stress:.2f} s")
    print(f"One plan on the extra axis: {axis:.2f} s")
    return int(edit > MOST_FOR_AN_EDIT or stress > MOST_FOR_THE_RUNS)


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STOCKFRONT_CONFIG_DIR"] = folder
        sys.exit(main())
