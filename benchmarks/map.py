"""Times the map of a large network in the window: panning, zooming, and following a brush.

python -m benchmarks.map [--customers 2000] [--candidates 100] [--size 1920x1080]
"""

from __future__ import annotations

import argparse
import math
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.window import LEAST_FRAMES, brush, prepare_environment, wait
from io_excel.writing.input_book import write_book
from solvers.core.book import Book
from solvers.models.common.places.cities import world_cities
from solvers.models.network_design.schema import SCHEMA

if TYPE_CHECKING:
    from gui.charts.map.map_chart import MapChart

FRAMES, NOTCHES, SEARCH_SECONDS = 300, 20, 15.0


def large_network(customers: int, candidates: int) -> Book:
    """The largest cities of Europe as customers, with depots in some of them, and three plants."""
    cities = world_cities()
    near = np.flatnonzero((abs(cities.latitude - 48) < 12) & (abs(cities.longitude - 9) < 19))
    towns = near[np.argsort(-cities.population[near], kind="stable")][:customers]
    chosen = np.random.default_rng(0).choice(towns[: 4 * candidates], candidates + 3, replace=False)
    kinds = {"plant": chosen[:3], "depot": chosen[3:], "customer": towns}
    sites = [
        {"Site": f"{cities.name[city]} {kind[0].upper()}{number}", "Kind": kind}
        | {"Latitude": cities.latitude[city], "Longitude": cities.longitude[city]}
        | ({"Fixed cost": 600_000} if kind == "depot" else {})
        for kind, group in kinds.items()
        for number, city in enumerate(group, start=1)
    ]
    demand = [
        {"Customer": site["Site"], "Product": "Pallet", "Period": 1, "Quantity": people / 1000}
        for site, people in zip(sites[-customers:], cities.population[towns].tolist(), strict=True)
    ]
    tariffs = [
        {"From": "plant", "To": "depot", "Cost per km": 0.04, "Speed": 65},
        {"From": "depot", "To": "customer", "Cost per km": 0.15, "Speed": 55},
    ]
    tables = {"Sites": sites, "Tariffs": tariffs, "Demand": demand}
    return Book.from_rows(SCHEMA, {}, tables)


def frame_times(step: Callable[[int], object], count: int) -> np.ndarray:
    """The seconds that each of `count` steps takes, with its repainting."""
    from PySide6.QtWidgets import QApplication

    moments = [time.perf_counter()]
    for number in range(count):
        step(number)
        QApplication.processEvents()
        moments.append(time.perf_counter())
    return np.diff(moments)


def with_processor_time(work: Callable[[], np.ndarray]) -> tuple[np.ndarray, float]:
    """The seconds of each frame of the work, and the processor's mean seconds to a frame."""
    started = time.process_time()
    frames = work()
    return frames, (time.process_time() - started) / len(frames)


def pan(chart: MapChart) -> np.ndarray:
    """Drags the map along a widening spiral, so that new land keeps coming into view."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest

    view, middle = chart.viewport(), chart.rect().center()

    def move(number: int) -> None:
        angle, radius = number / 25, 3.0 * number
        offset = QPoint(round(radius * math.cos(angle)), round(radius * math.sin(angle)))
        QTest.mouseMove(view, middle + offset)

    QTest.mousePress(view, Qt.MouseButton.LeftButton, pos=middle)
    frames = frame_times(move, FRAMES)
    QTest.mouseRelease(view, Qt.MouseButton.LeftButton, pos=middle)
    return frames


def measure(book: Path, width: int, height: int) -> dict[str, tuple[np.ndarray, float]]:
    from PySide6.QtWidgets import QApplication

    from gui.main_window import make_window
    from gui.session import Page
    from gui.views.choose_page import ChoosePage
    from gui.views.plan_page import PlanPage

    application = QApplication([])
    window = make_window()
    window.resize(width, height)
    window.show()
    session, choice = window.session, window.session.choice
    session.opener.open(book)
    wait(window.menus.run.isEnabled, 60)
    session.search.set_time_limit(SEARCH_SECONDS)
    window.menus.run.trigger()
    wait(lambda: choice.plans and not session.runner.is_running)
    following = window.findChildren(ChoosePage)[0].map
    wait(lambda: following.plan is choice.selected)
    followed = set()
    choice.limits_changed.connect(lambda: followed.add(following.plan))
    results = {"Brushing": with_processor_time(lambda: brush(window))}
    print(f"The map followed the brush through {len(followed)} of {len(choice.plans)} plans.")
    choice.clear_limits()

    session.go_to(Page.PLAN)
    page = window.findChildren(PlanPage)[0]
    wait(lambda: page.report)
    page.view.side.choose("Charts", "Map")
    chart = page.view.chart.map
    application.processEvents()
    print(f"It shows {len(chart.figure.panels[-1].layout.main)} open sites.")
    results["Panning"] = with_processor_time(lambda: pan(chart))
    chart.fit()
    wait(lambda: not chart.is_drawing)
    zoom = partial(frame_times, lambda notch: chart.zoom(1.07), NOTCHES)
    results["Zooming"] = with_processor_time(zoom)
    print(
        f"After a zoom, it is sharp again in {wait(lambda: not chart.is_drawing, pause=0):.2f} s."
    )
    results["Panning, zoomed in"] = with_processor_time(lambda: pan(chart))
    session.close()
    return results


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--customers", type=int, default=2000)
    parser.add_argument("--candidates", type=int, default=100)
    parser.add_argument("--size", default="1920x1080")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        prepare_environment(folder)
        book = Path(folder, "network.xlsx")
        write_book(large_network(arguments.customers, arguments.candidates), book, "")
        results = measure(book, *map(int, arguments.size.split("x")))
    missed = [n for n, (each, _) in results.items() if each.mean() > 1 / LEAST_FRAMES]
    for name, (frames, work) in results.items():
        slow, longest = np.ceil(1000 * np.quantile(frames, [0.95, 1]))
        print(
            f"{name:<20}{1 / frames.mean():4.0f} frames a second, 19 in 20 within {slow:.0f} ms, "
            f"the longest {longest:.0f} ms, processor time {1000 * work:.1f} ms a frame"
            f"{'  MISSED' * (name in missed)}"
        )
    return int(bool(missed))


if __name__ == "__main__":
    sys.exit(main())
