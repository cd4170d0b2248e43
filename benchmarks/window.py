"""Times the window during a real search: brushing 2,000 plans, Stop, and closing.

python -m benchmarks.window [BOOK] [--size 3840x2160] [--scale 2]
"""

from __future__ import annotations

import argparse
import math
import multiprocessing
import os
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from solvers.core.front import Front
from solvers.core.plan import Evaluation, Plan

if TYPE_CHECKING:
    from gui.main_window import MainWindow

PLANS, SECONDS_BRUSHING = 2000, 8.0
LEAST_FRAMES, MOST_SECONDS = 30, 1.0


def wait(condition: Callable[[], object], timeout: float = 300, pause: float = 0.002) -> float:
    """Returns the seconds that it took."""
    from PySide6.QtWidgets import QApplication

    started = time.perf_counter()
    while not condition():
        if time.perf_counter() - started > timeout:
            sys.exit("The window did not get there in time.")
        QApplication.processEvents()
        time.sleep(pause)
    return time.perf_counter() - started


def fill_every_front(window: MainWindow) -> None:
    """Tops each front of the search up to `PLANS`, with made-up plans spread over its range."""
    choice, runner = window.session.choice, window.session.runner
    assert choice.front is not None
    low, high = choice.values.min(axis=0), choice.values.max(axis=0)
    values = np.random.default_rng(0).uniform(low, high, (PLANS, len(low))).tolist()
    decisions = choice.plans[0].decisions
    spare = [Plan(decisions, Evaluation(tuple(row)), 100_000 + n) for n, row in enumerate(values)]

    def show(front: Front) -> None:
        choice.set_front(replace(front, plans=(*front.plans, *spare)[:PLANS]))

    runner.front_updated.disconnect()
    runner.front_updated.connect(show)
    show(choice.front)


def brush(window: MainWindow) -> np.ndarray:
    """Drags a brush's edge up and down a whole axis. Returns the seconds of each frame."""
    from PySide6.QtCore import QPoint, Qt
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from gui.charts.parallel_axes import ParallelAxes

    chart = window.findChildren(ParallelAxes)[0]
    frame, view, left = chart.frame, chart.viewport(), Qt.MouseButton.LeftButton
    # The axis whose plans reach furthest, so that every frame has many to draw.
    reach = np.ptp(frame.ys(window.session.choice.values), axis=0)
    x, height = round(frame.xs[reach.argmax()]), frame.bottom - frame.top
    QTest.mousePress(view, left, pos=QPoint(x, round(frame.bottom) + 4))
    moments = [time.perf_counter()]
    while moments[-1] - moments[0] < SECONDS_BRUSHING:
        share = 0.05 + 0.9 * abs(len(moments) % 80 - 40) / 40
        at = QPoint(x, round(frame.bottom - share * height))
        QTest.mouseMove(view, at)
        QApplication.processEvents()
        moments.append(time.perf_counter())
    QTest.mouseRelease(view, left, pos=at)
    return np.diff(moments)


def measure(book: Path | None, width: int, height: int) -> list[tuple[str, str, bool]]:
    from PySide6.QtWidgets import QApplication

    from gui.main_window import make_window
    from io_excel.jobs.new_workbook import models

    application = QApplication([])
    window = make_window()
    window.resize(width, height)
    window.show()
    session, choice = window.session, window.session.choice
    session.opener.open(book) if book else session.opener.open_example(models()[0])
    wait(window.menus.run.isEnabled, 60)
    session.search.set_time_limit(3600)
    window.menus.run.trigger()
    wait(lambda: len(choice.plans) >= 10)
    fill_every_front(window)
    choice.select(picked := choice.plans[5])

    worked = time.thread_time()
    frames = brush(window)
    work = 1000 * (time.thread_time() - worked) / len(frames)
    limits, front = dict(choice.limits), choice.front
    wait(lambda: choice.front is not front, 10)
    stayed = bool(limits) and (choice.limits, choice.selected) == (limits, picked)
    window.menus.stop.trigger()
    stop = wait(lambda: not session.runner.is_running)

    choice.clear_limits()
    choice.follow_recommendation()
    window.menus.run.trigger()
    wait(lambda: choice.front and choice.front.progress < 1 and choice.front.seconds > 3)
    started = time.perf_counter()
    window.close()
    application.processEvents()
    close, left = time.perf_counter() - started, len(multiprocessing.active_children())
    rate, slow = 1 / frames.mean(), math.ceil(1000 * np.quantile(frames, 0.95))
    return [
        (f"Brushing {PLANS:,} plans", f"{rate:.0f} frames a second", bool(rate >= LEAST_FRAMES)),
        ("19 frames in 20", f"within {slow} ms", True),
        ("Processor time a frame", f"{work:.1f} ms", True),
        ("Brush and selection", "stayed put" if stayed else "moved", stayed),
        ("Stop", f"{stop:.2f} s", stop <= MOST_SECONDS),
        ("Closing", f"{close:.2f} s, {left} workers left", close <= MOST_SECONDS and not left),
    ]


def prepare_environment(folder: str) -> None:
    """Keep the window's settings in that folder, and do without a screen where there is none."""
    if sys.platform == "linux" and not {"DISPLAY", "WAYLAND_DISPLAY"} & set(os.environ):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ["STOCKFRONT_CONFIG_DIR"] = folder


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, help="default: the built-in example")
    parser.add_argument("--size", default="1366x768", help="in the screen's own pixels")
    parser.add_argument("--scale", type=float, default=1, help="the screen's scale factor")
    arguments = parser.parse_args()
    os.environ["QT_SCALE_FACTOR"] = str(arguments.scale)
    with tempfile.TemporaryDirectory() as folder:
        prepare_environment(folder)
        width, height = (round(int(side) / arguments.scale) for side in arguments.size.split("x"))
        results = measure(arguments.book, width, height)
    for name, result, is_met in results:
        print(f"{name:<24}{result}{'' if is_met else '  MISSED'}")
    return int(not all(is_met for *_, is_met in results))


if __name__ == "__main__":
    sys.exit(main())
