"""How many more plans a search inside a narrow brush finds there.

python -m benchmarks.find_more [BOOK] [--first 30] [--more 10]

After one search, each objective in turn is brushed around the twentieth of the plans that is best
on it, and around the twentieth in its middle. An axis on which plans tie too much is passed over.
"""

from __future__ import annotations

import argparse
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from io_excel.jobs.new_workbook import models
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.solve import solve, start_workers
from solvers.core.front import Front
from solvers.core.objective import Limit, inside
from solvers.core.options import RunOptions
from solvers.core.tasks import Task, WorkerContext, Workers
from solvers.decision.limits import merge_fronts

SHARE, LEAST_RATIO = 0.05, 5


def brushes(front: Front) -> Iterator[Limit]:
    count = max(1, round(SHARE * len(front.plans)))
    middle = (len(front.plans) - count) // 2
    for objective, column in zip(front.objectives, np.sort(front.values, axis=0).T, strict=True):
        for limit in (
            Limit(objective.key, high=column[count - 1]),
            Limit(objective.key, column[middle], column[middle + count - 1]),
        ):
            if held(front, limit) <= 1.5 * count:
                yield limit


def held(front: Front, limit: Limit) -> int:
    return int(inside(front.objectives, front.values, [limit]).sum())


def _process(_: WorkerContext) -> int:
    time.sleep(0.05)
    return os.getpid()


def load(workers: Workers) -> None:
    """In the window they load while the planner reads, or sets the brush."""
    workers.begin(None)
    ready: set[int] = set()
    while len(ready) < workers.size:
        for _ in range(workers.size):
            workers.submit(Task(_process))
        waiting = workers.size
        while waiting:
            outcomes = workers.collect(0.1)
            ready.update(outcome.value for outcome in outcomes)
            waiting -= len(outcomes)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("book", nargs="?", type=Path, help="by default, the first example")
    parser.add_argument("--first", type=float, default=30, help="seconds of the first search")
    parser.add_argument("--more", type=float, default=10, help="seconds inside each brush")
    given = parser.parse_args()
    opened = open_workbook(given.book) if given.book else open_book(models()[0].example(), Path())
    workers, ratios = start_workers(), []
    try:
        load(workers)
        front = solve(opened, RunOptions(given.first), workers)
        print(f"{len(front.plans)} plans", flush=True)
        for limit in brushes(front):
            load(workers)
            found = solve(opened, RunOptions(given.more, limits=(limit,)), workers, earlier=front)
            before, after = held(front, limit), held(merge_fronts(front, found), limit)
            ratios.append(after / before)
            ends = f"{limit.key} {limit.low:,.0f} to {limit.high:,.0f}"
            print(f"{ends:50} {before:4} -> {after:4}  {ratios[-1]:5.1f} times", flush=True)
    finally:
        workers.close()
    return int(min(ratios, default=0) < LEAST_RATIO)


if __name__ == "__main__":
    sys.exit(main())
