"""How long a large history takes to open, and whether the stated cost of lateness is borne out.

Run: python -m benchmarks.history
"""

from __future__ import annotations

import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

import pandas as pd

from benchmarks.measuring import print_table
from benchmarks.rolling.__main__ import first_morning
from benchmarks.rolling.factory import made_up
from benchmarks.rolling.planner import Planner
from io_excel.jobs.open import open_workbook
from io_excel.writing.input_book import write_book
from solvers.core.options import RunOptions
from solvers.models.replenishment.analysis.report.lateness_cost import YEAR, lateness_costs
from solvers.models.replenishment.example.plant import example
from solvers.models.replenishment.problem.axes import AVOIDABLE


def opening_rows() -> Iterator[Sequence[str]]:
    """The example, with its receipts repeated."""
    book = example()
    own = book.frames["Receipts"]
    with tempfile.TemporaryDirectory() as folder:
        for rows in (len(own), 100_000):
            repeated = pd.concat([own] * (rows // len(own) + 1)).head(rows)
            path = Path(folder) / "plant.xlsx"
            write_book(book.changed(tables={"Receipts": repeated}), path, None)
            seconds = []
            for _ in range(2):
                began = time.process_time()
                open_workbook(path)
                seconds.append(time.process_time() - began)
            yield f"{rows:,}", f"{min(seconds):.1f} s"


def cost_rows() -> Iterator[Sequence[str]]:
    """Each factory is planned twice. The second time, no delivery is late."""
    planner = Planner(RunOptions(None, steps=4))
    for seed in (1, 2, 3):
        book = first_morning(made_up(seed))
        on_time = book.frames["Offers"].assign(**{"Lead time deviation": 0})
        plant, plan = planner.recommended(book)
        other, without = planner.recommended(book.changed(tables={"Offers": on_time}))
        found = lateness_costs(plant, plan.decisions.orders)
        stated = found.stock @ found.holding + found.short @ found.penalty
        saved = plan.values[AVOIDABLE] / plant.days - without.values[AVOIDABLE] / other.days
        yield str(seed), f"{stated:,.0f}", f"{YEAR * saved:,.0f}"


if __name__ == "__main__":
    print_table(("Rows of Receipts", "Opening, CPU"), opening_rows())
    print_table(("Factory", "Lateness cost a year", "By planning again"), cost_rows())
