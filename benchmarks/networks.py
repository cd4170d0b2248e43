"""The two network models against their targets.

Run: python -m benchmarks.networks [--cases FOLDER]

With a folder of reference workbooks and their expected.json, it runs those. Without one, it runs
the paper's first test problem and the Scenario network example in their place.
"""

from __future__ import annotations

import argparse
import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from benchmarks.measuring import measured, print_table
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from solvers import registry
from solvers.core.front import Front
from solvers.core.objective import Sense
from solvers.core.options import RunOptions
from solvers.models.network_design.paper_problems import paper_problem
from solvers.models.scenario_network.example import example

WORKERS = 2
CASES = {"design-cap41": 10, "design-cap131": 10, "design-1": 30, "scenarios": 10}
HEADERS = ("Case", "Seconds", "Status", "First plan, s", "Distinct plans", "Peak, MB")


def cases(folder: Path | None) -> Iterator[tuple[str, Opened, int]]:
    if folder is None:
        yield "Paper's problem 1", open_book(paper_problem(1), Path()), 30
        yield "Scenario example", open_book(example(), Path()), 10
    else:
        for name, seconds in CASES.items():
            yield name, open_workbook(folder / f"{name}.xlsx"), seconds
    yield "Paper's problem 10", open_book(paper_problem(10), Path()), 120


def row(name: str, opened: Opened, seconds: int, known: dict[str, Any]) -> list[str]:
    run = measured(opened, RunOptions(time_limit=seconds), WORKERS)
    front = run.front
    service = front.objectives[2].key  # In both models.
    return [
        *(name, f"{front.seconds:.1f}", front.status, f"{run.first_plan(service):.2f}"),
        *(str(run.distinct), f"{run.megabytes:.0f}", "; ".join(bests(front, known))),
    ]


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
    rows = (row(*case, expected.get(case[0], {})) for case in cases(folder))
    print_table([*HEADERS, "Best (against the best known)"], rows)


if __name__ == "__main__":
    main()
