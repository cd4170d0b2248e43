"""The two network models against their targets, beside a plain tight MILP.

Run: python -m benchmarks.networks [--cases FOLDER] [--only TEXT ...] [--seconds S] [--busy]

It runs networks drawn at random, and the reference workbooks in a folder with their expected.json.
"""

from __future__ import annotations

import argparse
import json
import math
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.made_up_networks import capacitated, from_tariffs
from benchmarks.measuring import measured, print_table
from io_excel.jobs.open import open_book, open_workbook
from solvers import registry
from solvers.core.book import Book
from solvers.core.front import Front
from solvers.core.objective import Sense
from solvers.core.options import RunOptions
from solvers.engines.highs import Solver
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.network_design import formulation as design
from solvers.models.network_design.data import Network
from solvers.models.network_design.model import NetworkDesign
from solvers.models.network_design.paper_problems import paper_problem
from solvers.models.scenario_network import formulation as scenarios

WORKERS, COST = 2, "total_cost"
NEAR, PROVEN, GOOD = 1e-3, 1e-2, 0.1
"""The targets for a plan and for its bound, and how near to the best a first good plan is."""
MOST_MILP_FLOWS = 500_000  # a larger MILP needs too much memory to be tried
REAL = ("design-europe", "scenarios-europe", "design-tariffs", "design-cities")
CAPA_OPTIMA = {10_000: 18_438_046.543, 12_000: 17_765_201.949, 14_000: 17_160_439.012}
"""OR-Library's optima for capa at its other capacities."""
FRONTS = {"design-cap41": 10, "design-cap131": 10, "design-1": 30, "scenarios": 10}
CHEAPEST_HEADERS = (
    *("Case", "Seconds", "Status", "Above the best known", "Gap", "Within 10%, s"),
    *("On target, s", "Peak, MB", "MILP above the best known", "MILP gap", "MILP on target, s"),
)
FRONT_HEADERS = (
    *("Case", "Seconds", "Status", "First plan, s", "Distinct plans", "Peak, MB"),
    "Best (against the best known)",
)

Progress = list[tuple[float, float, float]]
"""The seconds, the least cost so far and its bound."""


@dataclass(frozen=True)
class Case:
    name: str
    book: Callable[[], Book]
    seconds: float
    known: dict[str, Any]


def reference_case(folder: Path, name: str, seconds: float, only_cost: bool = False) -> Case:
    def book() -> Book:
        given = open_workbook(folder / f"{name}.xlsx").book
        assert given is not None
        return given.changed({"Objectives": "total cost"}, {}) if only_cost else given

    known = json.loads((folder / "expected.json").read_text()).get(name, {})
    return Case(name + ", cost alone" * only_cost, book, seconds, known)


def capa_case(folder: Path, capacity: int) -> Case:
    def book() -> Book:
        given = reference_case(folder, "design-capa", 60).book()
        return given.changed({}, {"Storage": given.frames["Storage"].assign(Capacity=capacity)})

    return Case(f"capa at {capacity:,}", book, 60, {COST: {"best_known": CAPA_OPTIMA[capacity]}})


def cheapest_cases(folder: Path | None) -> Iterator[Case]:
    if folder is not None:
        for name in REAL:
            yield reference_case(folder, name, 30)
            yield reference_case(folder, name, 10, only_cost=True)
        yield reference_case(folder, "design-capa", 60)
        yield from (capa_case(folder, capacity) for capacity in CAPA_OPTIMA)
    for ratio in (3, 5, 10):
        yield Case(f"100 × 1,000, capacity {ratio} × demand", partial(capacitated, ratio), 60, {})
    single: dict[str, object] = {"Single sourcing": True}
    for name, book in (
        ("100 × 1,000 and 5 plants", partial(from_tariffs, 1000)),
        ("100 × 1,000, single sourcing", partial(from_tariffs, 1000, settings=single)),
        ("100 × 1,000, 3 items, 4 periods", partial(from_tariffs, 1000, 3, 4)),
        ("100 × 2,000 from Tariffs", partial(from_tariffs, 2000)),
    ):
        yield Case(name, book, 60, {})


def front_cases(folder: Path | None) -> Iterator[Case]:
    if folder is not None:
        yield from (reference_case(folder, *each) for each in FRONTS.items())
    yield Case("Paper's problem 10", partial(paper_problem, 10), 120, {})


def cheapest_row(case: Case, seconds: float, with_milp: bool) -> list[str]:
    """With no reference value, the best known is the better of the two results."""
    opened = open_book(case.book(), Path())
    run = measured(opened, RunOptions(time_limit=seconds), WORKERS)
    ours = [(m.seconds, m.best[COST], m.bounds.get(COST, 0.0)) for m in run.front.history]
    plain = plain_milp(opened.data, seconds) if with_milp else []
    best = min(cost for _, cost, _ in ours + plain)
    best = case.known.get(COST, {}).get("best_known", best)
    good = next((f"{at:.1f}" for at, cost, _ in ours if cost <= best * (1 + GOOD)), "never")
    above, gap, on_target = outcome(ours, best)
    return [
        *(case.name, f"{run.front.seconds:.1f}", run.front.status, above, gap, good, on_target),
        *(f"{run.megabytes:.0f}", *outcome(plain, best)),
    ]


def plain_milp(data: Any, seconds: float) -> Progress:
    """HiGHS on the whole MILP, in which each lane's flows are tied to its sites."""
    if data.transport.routes.row.size > MOST_MILP_FLOWS:
        return []
    began, progress = time.monotonic(), [(0.0, math.inf, 0.0)]

    def note(cost: float, bound: float) -> None:
        _, least, known = progress[-1]
        progress.append((time.monotonic() - began, min(cost, least), max(bound, known)))

    whole = design.Formulation(data) if isinstance(data, Network) else scenarios.Formulation(data)
    found = Solver(whole.model).solve(
        Goal({COST: 1.0}),
        SolveLimits(seconds, gap=NEAR / 10),
        on_solution=lambda each: note(each.objective, each.bound),
        on_bound=partial(note, math.inf),
    )
    note(found.objective, found.bound)
    return progress


def outcome(progress: Progress, best: float) -> tuple[str, str, str]:
    """How far above `best` it ended, its gap, and when it first met both targets."""
    if not progress or math.isinf(progress[-1][1]):
        return ("no plan" if progress else "not tried", "", "")
    met = (
        f"{at:.1f}"
        for at, cost, bound in progress
        if cost <= best * (1 + NEAR) and bound >= cost * (1 - PROVEN)
    )
    _, cost, bound = progress[-1]
    return f"{round(cost / best - 1, 6) + 0.0:.3%}", f"{1 - bound / cost:.2%}", next(met, "never")


def front_row(case: Case, seconds: float) -> list[str]:
    run = measured(open_book(case.book(), Path()), RunOptions(time_limit=seconds), WORKERS)
    front = run.front
    service = front.objectives[2].key  # In both models.
    return [
        *(case.name, f"{front.seconds:.1f}", front.status, f"{run.first_plan(service):.2f}"),
        *(str(run.distinct), f"{run.megabytes:.0f}", "; ".join(bests(front, case.known))),
    ]


def bests(front: Front, known: dict[str, Any]) -> Iterator[str]:
    """In brackets, by how much each is worse than the best known, and its bound."""
    for objective in (each for each in front.objectives if each.decides):
        best, notes = front.best(objective.key), []
        if reference := known.get(objective.key, {}).get("best_known"):
            worse = (best / reference - 1) * (1 if objective.sense is Sense.MIN else -1)
            notes.append(f"{round(worse, 6) + 0.0:+.3%}")
        if (bound := front.bounds.get(objective.key)) is not None:
            notes.append("proven" if bound == best else f"bound {bound:,.7g}")
        yield f"{objective.key} {best:,.10g}" + f" ({', '.join(notes)})" * bool(notes)


@contextmanager
def busy_cores(count: int) -> Iterator[None]:
    """Keep so many cores busy with other work."""
    loops = [subprocess.Popen([sys.executable, "-c", "while True: pass"]) for _ in range(count)]
    try:
        yield
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()


def main() -> None:
    parser = argparse.ArgumentParser(description="The two network models against their targets.")
    parser.add_argument("--cases", type=Path, help="a folder of reference workbooks")
    parser.add_argument("--only", nargs="+", default=[""], help="run the cases whose names end so")
    parser.add_argument("--seconds", type=float, default=math.inf, help="the most for one run")
    parser.add_argument("--busy", action="store_true", help="keep one core busy meanwhile")
    parser.add_argument("--no-milp", action="store_true", help="leave out the plain MILP")
    given = parser.parse_args()

    def chosen(cases: Iterator[Case]) -> Sequence[tuple[Case, float]]:
        wanted = (case for case in cases if case.name.endswith(tuple(given.only)))
        return [(case, min(case.seconds, given.seconds)) for case in wanted]

    registry.warm_up(NetworkDesign())
    with busy_cores(given.busy):
        cheapest, fronts = chosen(cheapest_cases(given.cases)), chosen(front_cases(given.cases))
        print_table(CHEAPEST_HEADERS, (cheapest_row(*each, not given.no_milp) for each in cheapest))
        print_table(FRONT_HEADERS, (front_row(*each) for each in fronts))


if __name__ == "__main__":
    main()
