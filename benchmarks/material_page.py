"""Times a material's page and the filter, in the window, on a made-up plant.

python -m benchmarks.material_page [MATERIALS]
"""

from __future__ import annotations

import datetime as dt
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import pandas as pd

from benchmarks.window import wait
from io_excel.jobs.open import open_book
from solvers.core.book import Book
from solvers.models.replenishment.model import Replenishment

START, DAYS = dt.date(2027, 3, 1), 90


def plant(count: int) -> Book:
    """Each material has a lot that expires, an open order, and a need every week."""
    codes = [{"Material": f"{number:08}"} for number in range(count)]
    held = {"Warehouse": "Plant", "Quantity": 200}
    terms = {"Batch size": 100, "Batch price": 250, "Lead time": 10, "Lead time deviation": 2}
    tables = {
        "Materials": codes,
        "Warehouses": [{"Warehouse": "Plant", "Role": "main"}],
        "Offers": [code | terms | {"Supplier": f"S{at % 80}"} for at, code in enumerate(codes)],
        "Stock": [code | held | {"Expiry date": START + dt.timedelta(40)} for code in codes],
        "Open orders": [code | held | {"Arrival date": START + dt.timedelta(4)} for code in codes],
        "Requirements": [
            code | {"Date": START + dt.timedelta(day), "Quantity": 90}
            for code in codes
            for day in range(0, DAYS + 30, 7)
        ],
    }
    settings = {"Start date": START, "Days": DAYS, "Planning": "rolling", "Demand deviation": 0.2}
    book = Book.from_rows(Replenishment().schema, settings | {"Service level": 0.98}, tables)
    own = pd.DataFrame({"MRP Controller": [f"P{at % 9}" for at in range(count)]}, dtype=object)
    return replace(book, extras={"Materials": own})


def measure(count: int) -> None:
    from PySide6.QtWidgets import QApplication

    from gui.main_window import MainWindow
    from gui.session import Page
    from gui.views.item_page import ItemPage
    from solvers.engines.pool import InlinePool

    application, window = QApplication([]), MainWindow(InlinePool)
    window.show()
    session, (page,) = window.session, window.findChildren(ItemPage)
    opened = open_book(plant(count), Path("plant.xlsx"))
    session.choice.load(opened)
    session.choice.select(opened.baselines[0])

    def timed(name: str, action: Callable[[], object]) -> None:
        started = time.process_time()
        action()
        wait(lambda: not page.task.is_busy)
        application.processEvents()
        print(f"{name}: {time.process_time() - started:.2f} s of processor time")

    timed("The first page", lambda: session.show_item(f"{count // 2:08}"))
    timed("Another page", lambda: session.show_item(f"{count // 3:08}"))
    timed("A typed digit", lambda: page.search.textEdited.emit("0"))
    session.go_to(Page.DATA)
    timed("The filter", lambda: session.links.set_filter({"MRP Controller": ["P1"]}))
    session.close()


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STOCKFRONT_CONFIG_DIR"] = folder
        measure(int(sys.argv[1]) if sys.argv[1:] else 5000)
