"""Ideal stock, as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from solvers.core.model import Action, Method, Model, Study, Uses
from solvers.core.schema import Column, Kind
from solvers.engines.methods import crossover, evolutionary
from solvers.models.ideal_stock.schema import SCHEMA

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from solvers.core.book import Book
    from solvers.core.objective import Objective
    from solvers.core.plan import Evaluation
    from solvers.core.problems import Problems
    from solvers.core.report import Report
    from solvers.core.run import Run
    from solvers.core.stored_plans import StoredPlans
    from solvers.core.study import StudyContext
    from solvers.engines.evolution.genome import Genome
    from solvers.models.ideal_stock.data import Site

MOST_DATES = 366


def _genome(data: Site) -> Genome:
    from solvers.models.ideal_stock.genome import Fills

    return Fills(data)


def _auto(run: Run) -> None:
    from solvers.models.ideal_stock.search.auto import search

    search(run)


def _paper(run: Run) -> None:
    from solvers.models.ideal_stock.paper import search

    search(run)


def _roll(inquiry: StudyContext) -> Report:
    from solvers.models.ideal_stock.rolling import roll

    return roll(inquiry)


def _hand_over(book: Book, site: Site, targets: np.ndarray, values: Mapping[str, Any]) -> Book:
    from solvers.models.ideal_stock.safety_stock import with_safety_stock

    return with_safety_stock(values["Into"], site, targets, values["Unknown materials"] == "skip")


_POPULATION = Column(
    "population",
    Kind.WHOLE,
    "The plans in one generation.",
    blank_means="200, or 2,000 with Split risk",
    minimum=5,
    maximum=10_000,
)
_ROLL = Study(
    "roll",
    "Rolling start dates",
    "Solve the same problem for each of the next start dates, and follow each material's target "
    "under your limits and pick.",
    _roll,
    (
        Column(
            "Dates",
            Kind.WHOLE,
            "How many start dates, a day apart, from the workbook's own.",
            default=30,
            minimum=1,
            maximum=MOST_DATES,
        ),
    ),
    uses=Uses.BUDGET | Uses.CHOICE,
    seconds=15,
    own_command=True,
)
_SAFETY_STOCK = Action(
    "safety-stock",
    "Use as safety stock",
    "Write the plan's suggested safety stock into a copy of a replenishment workbook.",
    _hand_over,
    (
        Column(
            "Into",
            Kind.TEXT,
            "The replenishment workbook. It is not changed.",
            required=True,
            names_workbook=True,
        ),
        Column(
            "Unknown materials",
            Kind.CHOICE,
            "With skip, materials that the replenishment workbook lacks are left out.",
            default="error",
            choices=("error", "skip"),
        ),
    ),
)


class IdealStock(Model["Site", "np.ndarray"]):
    slug = "ideal-stock"
    summary = "How much of each material to hold, against energy, holding cost and shortage risk."
    schema = SCHEMA
    actions = (_SAFETY_STOCK,)
    studies = (_ROLL,)
    methods = (
        Method("auto", "Adds stock where it removes most risk. Exact on small sites.", _auto),
        Method(
            "paper",
            "The paper's NSGA-III on raw quantities, to compare with. It ran up to 2,000 steps.",
            _paper,
            (_POPULATION, crossover(1.0)),
        ),
        *evolutionary(_genome),
    )

    def prepare(self, book: Book, problems: Problems) -> Site | None:
        from solvers.models.ideal_stock.prepare import prepare

        return prepare(book, problems)

    def objectives(self, data: Site) -> tuple[Objective, ...]:
        from solvers.models.ideal_stock.objectives import objectives

        return objectives(data.split_risk)

    def evaluate(self, data: Site, decisions: np.ndarray) -> Evaluation:
        from solvers.models.ideal_stock.evaluate import evaluate

        return evaluate(data, decisions)

    def own_plan(self, data: Site) -> np.ndarray | None:
        return data.current_stock if data.own_targets is None else data.own_targets

    def baselines(self, data: Site) -> dict[str, np.ndarray]:
        if data.own_targets is None or data.current_stock is None:
            return {}
        return {"Current stock": data.current_stock}

    def plan_tables(self, data: Site, decisions: np.ndarray) -> dict[str, pd.DataFrame]:
        from solvers.models.ideal_stock.tables import plan_tables

        return plan_tables(data, decisions)

    def encode_plans(self, data: Site, plans: Sequence[np.ndarray]) -> StoredPlans:
        from solvers.models.ideal_stock.tables import encode_plans

        return encode_plans(data, plans)

    def decode_plans(self, book: Book, data: Site, stored: StoredPlans) -> list[np.ndarray]:
        from solvers.models.ideal_stock.tables import decode_plans

        return decode_plans(data, stored)

    def report(self, data: Site, decisions: np.ndarray) -> Report:
        from solvers.models.ideal_stock.report import report

        return report(data, decisions)

    def example(self) -> Book:
        from solvers.models.ideal_stock.example import example

        return example()
