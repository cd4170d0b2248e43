"""Rolling planning as it is lived, beside tuned MRP, and at plant size. Prints Markdown tables.

Run: python -m benchmarks.rolling
"""

from __future__ import annotations

import argparse
from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

import numpy as np

from benchmarks.measuring import measured, print_table
from benchmarks.replenishment.plants import as_rolling, generated
from benchmarks.replenishment.supplier_terms import generated_with_terms
from benchmarks.rolling.factory import LAST_DAY, Factory, Morning, Policy, made_up, play
from benchmarks.rolling.planner import Planner, workbook
from benchmarks.rolling.tuned_mrp import tuned
from io_excel.jobs.open import open_book
from io_excel.jobs.solve import start_workers
from io_excel.jobs.study import run_study
from solvers.core.book import Book
from solvers.core.options import RunOptions
from solvers.models.replenishment.declarations import REHEARSE
from solvers.models.replenishment.example.plant import example

PARTS = ("lived", "rehearsed", "levels", "days", "large")
RATIO_FIGURES = ("Cost ratio", "Margin of the ratio")
RIVAL_LUCKS, FIRST_DAYS = 200, 14
"""MRP is quick to play, so its mean is taken over many lucks."""


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--factories", type=int, default=3)
    parser.add_argument("--lucks", type=int, default=3)
    parser.add_argument("--steps", type=int, default=2, help="of each week's search")
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    given = parser.parse_args()
    factories = [made_up(seed) for seed in range(1, given.factories + 1)]

    def planner(level: float | None = None) -> Planner:
        return Planner(RunOptions(None, steps=given.steps), level)

    if "lived" in given.parts:
        rows = (lived_row(each, planner(), given.lucks) for each in factories)
        print_table(("Cost ÷ tuned MRP's", "By luck", *SERVICE_HEADER), rows)
    if "rehearsed" in given.parts:
        books = {f"Factory {n}": first_morning(each) for n, each in enumerate(factories, 1)}
        books |= {"The example": example(), "Suppliers' terms": with_terms()}
        print_table(REHEARSED_HEADER, (rehearsed_row(*each) for each in books.items()))
    if "levels" in given.parts:
        rows = (level_row(factories[0], planner(each), given.lucks) for each in (0.95, 0.99))
        print_table(("Service level asked", *SERVICE_HEADER), rows)
    if "days" in given.parts:
        print_table(("Plant", "Same with 49 and 98 Days"), days_rows(factories, planner()))
    if "large" in given.parts:
        print_table(("Plant", "First plan", "Distinct plans in 30 s", "Memory"), large_rows())


REHEARSED_HEADER = (
    *("Plant", "Cost ÷ tuned MRP's", "Cost ÷ the workbook's MRP's", "Stock ÷ tuned MRP's"),
    *("Service level", "Tuned MRP's", "Seconds"),
)
SERVICE_HEADER = ("Service level stated", "Lived", "Stock value")


def means(factory: Factory, policy: Policy, lucks: int) -> tuple[np.ndarray, float, float]:
    """Each luck's cost, and the mean service level and stock value."""
    played = [play(factory, policy, luck) for luck in range(lucks)]
    service, stock = np.mean([(each.service_level, each.stock_value) for each in played], axis=0)
    return np.array([each.cost.sum() for each in played]), service, stock


def service_cells(planner: Planner, service: float, stock: float) -> tuple[str, ...]:
    return f"{np.mean(planner.stated):.2%}", f"{service:.2%}", f"{stock:,.0f}"


def lived_row(factory: Factory, planner: Planner, lucks: int) -> Sequence[str]:
    costs, service, stock = means(factory, planner, lucks)
    ratios = costs / means(factory, tuned(factory), RIVAL_LUCKS)[0].mean()
    spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
    return f"{ratios.mean():.2f}", spread, *service_cells(planner, service, stock)


def rehearsed_row(name: str, book: Book) -> Sequence[str]:
    """What the product's own rehearsal says. `lived_row` shares none of its code, and checks it."""
    with closing(start_workers(None)) as workers:
        result = run_study(open_book(book, Path(name)), REHEARSE, {}, RunOptions(), workers)
    figures = {each.label: each.value for each in result.report.figures}
    ratio, margin = (figures[f"{each} against tuned MRP"] for each in RATIO_FIGURES)
    policies = result.report.table("Policies").frame
    cost, stock, service = (policies[n] for n in ("Avoidable cost", "Stock value", "Service level"))
    return (
        *(name, f"{ratio:.2f} ± {margin:.2f}", f"{cost[0] / cost[1]:.2f}"),
        *(f"{stock[0] / stock[2]:.2f}", f"{service[0]:.2%}", f"{service[2]:.2%}"),
        f"{result.seconds:.0f}",
    )


def with_terms() -> Book:
    return as_rolling(generated_with_terms(40, 200, one_site=True), 49)


def level_row(factory: Factory, planner: Planner, lucks: int) -> Sequence[str]:
    _, service, stock = means(factory, planner, lucks)
    return f"{planner.service_level:.0%}", *service_cells(planner, service, stock)


def first_morning(factory: Factory) -> Book:
    nothing = np.zeros((len(factory.needs), 2, LAST_DAY))
    return workbook(factory, Morning(0, factory.opening, nothing))


def days_rows(factories: list[Factory], planner: Planner) -> Iterator[Sequence[str]]:
    """The share of the first two weeks' order value that each material has in both plans."""
    books = {f"Factory {n}": first_morning(each) for n, each in enumerate(factories, 1)}
    books["4 warehouses"] = as_rolling(generated(40, 200), 49)
    books["Suppliers' terms"] = with_terms()
    for name, book in books.items():
        values = []
        for days in (49, 98):
            plant, plan = planner.recommended(book.changed({"Days": days}))
            orders = plan.decisions.before(FIRST_DAYS).orders
            value = plant.offers.goods_value(orders)
            values.append(np.bincount(plant.material_of(orders), value, plant.shape[0]))
        yield name, f"{np.min(values, axis=0).sum() / np.sum(values, axis=1).max():.0%}"


def large_rows() -> Iterator[Sequence[str]]:
    for name, book in {
        "1 warehouse": first_morning(made_up(1, 324)).changed({"Days": 90}),
        "4 warehouses": as_rolling(generated(324, 150), 90),
        "Suppliers' terms": as_rolling(generated_with_terms(324, 150, one_site=True), 90),
    }.items():
        run = measured(open_book(book, Path(name)), RunOptions(30))
        first = f"{run.front.history[0].seconds:.1f} s"
        yield name, first, str(run.distinct), f"{run.megabytes:,.0f} MB"


if __name__ == "__main__":
    main()
