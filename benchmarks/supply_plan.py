"""How soon the supply plan's front comes, and how good it is: python -m benchmarks.supply_plan

It takes the folder that holds the reference workbooks and their expected.json, and prints a
Markdown table. With --grid, a plain ε-constraint grid on the same formulation runs as a rival.
"""

from __future__ import annotations

import argparse
import json
import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import product
from pathlib import Path

import numpy as np

from benchmarks.measuring import distinct, points, print_table, volume_among
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.solve import solve, start_workers
from solvers.core.front import Front, Status
from solvers.core.objective import Limit, signs
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.core.tasks import Task, WorkerContext, Workers
from solvers.decision.picking import distance_to_ideal
from solvers.engines.exact.problem import solve_once
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.supply_plan.evaluate import COST, FILL, IMPACT, KEYS, OBJECTIVES
from solvers.models.supply_plan.search.methods import PROBLEM

CASES = {"supply-2-products": 30, "supply-disrupted": 30, "supply-10-products": 45}
HOPELESS = "supply-disrupted-no-expansion"
WORKERS = 2
GRID_SECONDS, GRID_POINTS, GRID_GAP = 300, 10, 1e-3
SIGNS = signs(OBJECTIVES)

Row = tuple[str, str, str]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", type=Path, help="the folder of reference workbooks")
    parser.add_argument(
        "--grid",
        nargs="*",
        choices=CASES,
        metavar="CASE",
        help=f"also run the rival for {GRID_SECONDS} s on these cases (default: the first)",
    )
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rivalled = [] if arguments.grid is None else arguments.grid or list(CASES)[:1]
    print_table(("Case", "Measure", "Result"), _rows(arguments.cases, rivalled, arguments.seed))


def _rows(folder: Path, rivalled: Sequence[str], seed: int) -> Iterator[Row]:
    expected = json.loads((folder / "expected.json").read_text())
    for name, seconds in CASES.items():
        opened, case = open_workbook(folder / f"{name}.xlsx"), f"{name}, {seconds} s"
        fronts = _search(opened, RunOptions(seconds, seed=seed))
        yield from ((case, *row) for row in _quality(fronts, expected[name]))
        if name in rivalled:
            yield from ((case, *row) for row in _against_the_grid(opened, fronts))
    front = _search(open_workbook(folder / f"{HOPELESS}.xlsx"), RunOptions(seed=seed))[-1]
    assert front.status is Status.INFEASIBLE, front.status
    yield HOPELESS, "Proven to have no plan, and explained", f"{front.seconds:.1f} s"
    large = _lengthened(open_workbook(folder / "supply-10-products.xlsx"), times=10)
    yield "supply-10-products over 100 periods", "Stop during the first LP", _stop_time(large)


def _search(opened: Opened, options: RunOptions) -> list[Front]:
    """Every snapshot. The workers load while the clock runs, which is the worst case."""
    fronts: list[Front] = []
    assert opened.model is not None
    opened.model.warm_up()
    with closing(start_workers(WORKERS)) as workers:
        solve(opened, options, workers, on_front=fronts.append)
    return fronts


def _quality(fronts: list[Front], known: dict[str, dict[str, float]]) -> Iterator[tuple[str, str]]:
    last = fronts[-1]
    first = _first_time(fronts, lambda front: front.best(COST) <= 1.1 * last.best(COST))
    yield "First plan within 10% of the least cost", f"{first:.2f} s"
    yield "Distinct plans", str(distinct(last))
    for objective, sign in zip(OBJECTIVES, SIGNS, strict=True):
        best = last.best(objective.key)
        excess = sign * (best / known[objective.key]["best_known"] - 1)
        verdict = f"{abs(excess):.2%} {'worse' if excess > 0 else 'better'} than the best known"
        verdict = "the best known" if abs(excess) < 5e-5 else verdict
        yield f"Best {objective.name.lower()}", f"{best:,.6g}: {verdict}"
    gaps = [math.inf if plan.gap is None else plan.gap for plan in last.plans]
    balanced = gaps[int(distance_to_ideal(OBJECTIVES, last.values).argmin())]
    yield (
        "Proven gap: least cost; recommended plan; median",
        f"{last.gap(COST):.2%}; {balanced:.2%}; {np.median(gaps):.2%}",
    )


def _first_time(fronts: list[Front], holds: Callable[[Front], bool]) -> float:
    return next((front.seconds for front in fronts if front.plans and holds(front)), math.inf)


def _against_the_grid(opened: Opened, fronts: list[Front]) -> Iterator[tuple[str, str]]:
    with closing(start_workers(WORKERS)) as workers:
        rival = _plain_grid(opened, workers)
    scaled_volume = volume_among(rival[-1], fronts[-1])

    def volume(front: Front) -> float:
        return scaled_volume(points(front))

    target = volume(rival[-1])
    ours, theirs = (_first_time(run, lambda f: volume(f) >= target) for run in (fronts, rival))
    plans = distinct(rival[-1])
    yield (
        "Hypervolume: ours; the grid's",
        f"{volume(fronts[-1]):.4f}; {target:.4f}, with {plans} distinct plans",
    )
    reached = f"{ours:.1f} s against {theirs:.0f} s: {theirs / ours:.1f} times sooner"
    yield "Time to the grid's hypervolume", reached if ours < math.inf else "not reached"


def _plain_grid(opened: Opened, workers: Workers) -> list[Front]:
    """A pay-off table, then the least cost in each cell, with the time left shared out evenly."""
    assert opened.model is not None
    fronts: list[Front] = []
    run = Run(opened.model, opened.data, RunOptions(GRID_SECONDS), workers, on_front=fronts.append)

    def solve_all(goals: list[Goal], later: int) -> None:
        def tasks() -> Iterator[Task]:
            for done, goal in enumerate(goals):
                share = run.seconds_left * WORKERS / (len(goals) - done + later + WORKERS)
                yield Task(solve_once, (PROBLEM, goal, SolveLimits(share, gap=GRID_GAP), None))

        for outcome in run.outcomes(tasks()):
            if outcome.value.decisions is not None:
                run.offer(outcome.value.decisions)

    def search(_: Run) -> None:
        solve_all([Goal({key: sign}) for key, sign in zip(KEYS, SIGNS, strict=True)], later=20)
        values = run.archive.values
        corners = values[(values * SIGNS).argmin(axis=0)]
        _, impacts, fills = np.linspace(corners.min(axis=0), corners.max(axis=0), GRID_POINTS).T
        cells = [
            (Limit(IMPACT, high=impact * (1 + 1e-9)), Limit(FILL, low=fill * (1 - 1e-9)))
            for impact, fill in product(impacts, fills)
        ]
        solve_all([Goal({COST: 1.0}, limits) for limits in cells], later=0)

    run.method = replace(run.method, search=search)
    run.search()
    return fronts


def _lengthened(opened: Opened, times: int) -> Opened:
    """The same demand, over and over."""
    assert opened.book is not None
    periods, demand = opened.book.setting("Periods"), opened.book.table("Demand")
    longer = demand.loc[demand.index.repeat(times)]
    longer["Period"] += periods * np.tile(np.arange(times), len(demand))
    book = opened.book.changed({"Periods": periods * times}, {"Demand": longer})
    return open_book(book, opened.path)


def _ready(context: WorkerContext) -> None:
    pass


def _stop_time(opened: Opened, after: float = 1.0) -> str:
    stop = threading.Event()
    with closing(start_workers(WORKERS)) as workers:
        workers.begin(None)
        workers.submit(Task(_ready))
        while not workers.collect(0.1):
            pass
        began = time.monotonic()
        threading.Timer(after, stop.set).start()
        front = solve(opened, RunOptions(method="exact"), workers, stop)
        took = time.monotonic() - began - after
    assert front.status is Status.STOPPED and not front.bounds, "The LP had ended already."
    return f"{took:.2f} s"


if __name__ == "__main__":
    main()
