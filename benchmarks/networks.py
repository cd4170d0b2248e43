"""The two network models against their targets.

Run: python -m benchmarks.networks [--cases FOLDER]

With a folder of reference workbooks and their expected.json, it runs those. Without one, it runs
the paper's first test problem and the Scenario network example in their place.
"""

from __future__ import annotations

import argparse
import json
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import psutil

from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve, start_workers
from solvers import registry
from solvers.core.front import Front
from solvers.core.objective import Sense
from solvers.core.options import RunOptions
from solvers.models.network_design.paper_problems import paper_problem
from solvers.models.scenario_network.example import example

WORKERS, LOADING_SECONDS = 2, 3.0
CASES = {"design-cap41": 10, "design-cap131": 10, "design-1": 30, "scenarios": 10}
DISTINCT, FIRST_PLAN = 0.005, 0.1
HEADERS = ("Case", "Seconds", "Status", "First plan, s", "Distinct plans", "Peak, MB")


def cases(folder: Path | None) -> Iterator[tuple[str, Opened, int]]:
    if folder is None:
        yield "Paper's problem 1", open_book(paper_problem(1), Path()), 30
        yield "Scenario example", open_book(example(), Path()), 10
    else:
        for name, seconds in CASES.items():
            yield name, open_workbook(folder / f"{name}.xlsx"), seconds
    yield "Paper's problem 10", open_book(paper_problem(10), Path()), 120


def measure(opened: Opened, seconds: int) -> tuple[Front, float]:
    """The front, and the most megabytes that the driver and its workers held together."""
    workers, own, peak = start_workers(WORKERS), psutil.Process(), 0

    def watch(front: Front) -> None:
        nonlocal peak
        peak = max(peak, sum(each.memory_info().rss for each in (own, *own.children())))

    try:
        time.sleep(LOADING_SECONDS)
        return solve(opened, RunOptions(time_limit=seconds), workers, on_front=watch), peak / 1e6
    finally:
        workers.close()


def distinct(front: Front) -> int:
    spread = np.ptp(front.values, axis=0)
    kept = np.empty((0, len(spread)))
    for point in front.values / np.where(spread > 0, spread, 1.0):
        if (np.abs(kept - point).max(axis=1) > DISTINCT).all():
            kept = np.vstack([kept, point])
    return len(kept)


def first_plan(front: Front) -> float:
    """When the service, which is the third objective of both models, came near its best."""
    key = front.objectives[2].key
    near = FIRST_PLAN * front.best(key)
    return next(m.seconds for m in front.history if abs(m.best[key] - front.best(key)) <= near)


def bests(front: Front, known: dict[str, Any]) -> Iterator[str]:
    """In brackets, by how much each is worse than the best known."""
    for objective in front.objectives:
        best, text = front.best(objective.key), ""
        if reference := known.get(objective.key, {}).get("best_known"):
            worse = (best / reference - 1) * (1 if objective.sense is Sense.MIN else -1)
            text = f" ({round(worse, 6) + 0.0:+.3%})"
        yield f"{objective.key} {best:,.10g}{text}"


def main() -> None:
    parser = argparse.ArgumentParser(description="The two network models against their targets.")
    parser.add_argument("--cases", type=Path, help="a folder of reference workbooks")
    folder = parser.parse_args().cases
    expected = json.loads((folder / "expected.json").read_text()) if folder else {}
    registry.warm_up()
    print("|", " | ".join([*HEADERS, "Best (against the best known)"]), "|")
    print("|---" * (len(HEADERS) + 1) + "|")
    for name, opened, seconds in cases(folder):
        front, peak = measure(opened, seconds)
        cells = (name, f"{front.seconds:.1f}", front.status, f"{first_plan(front):.2f}")
        best = "; ".join(bests(front, expected.get(name, {})))
        print("|", " | ".join((*cells, str(distinct(front)), f"{peak:.0f}", best)), "|", flush=True)


if __name__ == "__main__":
    main()
