"""Remakes the pictures in docs/images from the real window and the built-in example.

python -m docs.screenshots [RUN]

RUN is a saved run of the example, whose plans are shown in place of a new search's.
"""

from __future__ import annotations

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.window import wait

IMAGES = Path(__file__).parent / "images"
SECONDS, FEWEST_PLANS, MOST_RUNS = 30.0, 150, 4


def take_pictures(saved: Path | None) -> None:
    from PySide6.QtCore import QLocale
    from PySide6.QtWidgets import QApplication

    from gui.main_window import make_window
    from gui.preferences import Preferences
    from gui.session import Page
    from gui.theme import theme
    from gui.views.buyers_list.page import ORDERS_TAB, BuyersListPage
    from gui.views.choose_page import COMPARE, ChoosePage
    from gui.views.item_page import ItemPage
    from gui.views.shortlist_pane import PINNED, PRIORITIES
    from io_excel.jobs.new_workbook import models
    from solvers.core.line_editing import LineChange
    from solvers.core.objective import Limit, position
    from solvers.decision.priorities import Priorities
    from solvers.decision.shortlist import Pin

    application = QApplication([])
    QLocale.setDefault(QLocale("en_GB"))
    Preferences().set_plant(Path("Planning/Sauce plant.xlsx"), is_plant=True)
    window = make_window()
    theme.apply("Light")
    window.resize(1366, 768)
    window.show()
    session, choice = window.session, window.session.choice

    def save(name: str) -> None:
        for _ in range(10):  # Each round of events may leave more to lay out.
            application.processEvents()
            time.sleep(0.05)
        window.grab().save(str(IMAGES / f"{name}.png"))

    save("start")
    session.opener.open_example(models()[0])
    wait(window.menus.run.isEnabled)
    save("data")
    assert choice.opened is not None
    choice.select(choice.opened.baselines[0])
    lots, codes = choice.opened.data.lots, choice.opened.data.materials.code
    session.show_item(codes[lots.material[lots.due.argmin()]])
    wait(lambda: window.findChildren(ItemPage)[0].details)
    save("material")
    session.leave_item()
    choice.load(choice.opened)
    session.search.set_time_limit(SECONDS)
    if saved is not None:
        session.opener.open(saved)
        wait(lambda: choice.plans)
    for _ in range(0 if saved else MOST_RUNS):  # A busy computer needs more than one.
        if len(choice.plans) < FEWEST_PLANS:
            window.menus.run.trigger()
            wait(lambda: not session.runner.is_running)
    stock = position(choice.objectives, "stock_value")
    choice.set_limits(
        Limit("stock_value", high=float(np.median(choice.values[:, stock]).round(-2)))
    )
    session.axes.set_colour_axis(stock)
    save("front")

    page = window.findChildren(ChoosePage)[0]
    page.side.tabs.setCurrentIndex(PRIORITIES)
    choice.set_priorities(Priorities({"stock_value": 2}))
    save("priorities")
    choice.set_priorities(Priorities())
    lean = min(choice.plans_inside(), key=lambda plan: plan.values[stock])
    choice.pin(Pin(lean, "Lean stock", "Frees space before the stock count."))
    choice.select(lean)
    page.side.tabs.setCurrentIndex(PINNED)
    page.tabs.setCurrentIndex(COMPARE)
    wait(lambda: page.compare.comparison and page.compare.comparison.plans)
    save("compare")

    session.go_to(Page.PLAN)
    wait(session.reports.selected_report)
    save("plan")
    session.go_to(Page.EXPORT)
    save("export")

    choice.follow_recommendation()
    wait(session.reports.selected_report)
    window.show_buyers_list()
    buyers_list, buying = window.findChildren(BuyersListPage)[0], session.buying
    buyers_list.tabs.setCurrentIndex(ORDERS_TAB)
    wait(buying.order_list)
    listed = buying.order_list()
    assert listed is not None
    line = listed.orders[0].lines[0]
    buying.change([LineChange(line.key, round(1.3 * line.now.quantity, -1))])
    wait(lambda: not buying.is_busy and session.reports.selected_report())
    save("buyers-list")
    session.close()
    window.hide()
    take_map_picture()
    application.quit()


def take_map_picture() -> None:
    """Save the map of the recommended plan for the example of Network design."""
    from gui.charts.map.map_chart import MapChart
    from gui.theme import theme
    from io_excel.jobs.open import open_book
    from io_excel.jobs.solve import solve
    from solvers.core.options import RunOptions
    from solvers.engines.pool import InlinePool
    from solvers.models.network_design.model import NetworkDesign

    theme.apply("Light")
    model, canvas = NetworkDesign(), MapChart()
    opened = open_book(model.example(), Path("example.xlsx"))
    plans = solve(opened, RunOptions(time_limit=None, steps=2), InlinePool()).plans
    plan = plans[model.default_pick(opened.data, plans) or 0]
    chart = model.report(opened.data, plan.decisions).charts[0]
    canvas.resize(1000, 440)
    canvas.show()
    canvas.show_chart(chart, chart.overview)
    canvas.grab().save(str(IMAGES / "map.png"))


if __name__ == "__main__":
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("QT_SCALE_FACTOR", "1.5")
    IMAGES.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["STOCKFRONT_CONFIG_DIR"] = folder
        take_pictures(Path(sys.argv[1]) if sys.argv[1:] else None)
