"""Replenishment, as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

from solvers.core.model import Method, Model
from solvers.engines.methods import GAP, crossover, evolutionary, population
from solvers.models.replenishment.advance.action import ADVANCE
from solvers.models.replenishment.margin import AS_GOOD
from solvers.models.replenishment.schema.workbook import SCHEMA
from solvers.models.replenishment.stress.study import CHANCE_OF_SHORTAGE, SHORTAGE_RISK, STRESS
from solvers.models.replenishment.why.explainer import WHY_THIS_ORDER

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from solvers.core.book import Book
    from solvers.core.objective import Limit, Objective
    from solvers.core.plan import Evaluation, Plan
    from solvers.core.problems import Problems
    from solvers.core.report import Report
    from solvers.core.run import Run
    from solvers.core.stored_plans import StoredPlans
    from solvers.engines.evolution.genome import Genome
    from solvers.models.replenishment.data import Plant
    from solvers.models.replenishment.schedule import Schedule


def _exact(run: Run) -> None:
    from solvers.models.replenishment.rivals.exact import search

    search(run)


def _paper(run: Run) -> None:
    from solvers.models.replenishment.rivals.paper import search

    search(run)


def _genome(data: Plant) -> Genome:
    from solvers.models.replenishment.genome import Weights

    return Weights(data)


def _auto(run: Run) -> None:
    from solvers.models.replenishment.search.auto import search

    search(run)


class Replenishment(Model["Plant", "Schedule"]):
    slug = "replenishment"
    summary = "What to order from whom, where to store it, and what to truck to the plant each day."
    schema = SCHEMA
    indifference = AS_GOOD
    actions = (ADVANCE,)
    studies = (STRESS,)
    explainers = (WHY_THIS_ORDER,)
    post_hoc_metrics = (CHANCE_OF_SHORTAGE, SHORTAGE_RISK)
    methods = (
        Method("auto", "Buys each material in turn, then improves trucks and space.", _auto),
        Method("exact", "ε-constraint on the whole MILP. For small plants.", _exact, (GAP,)),
        Method(
            "paper",
            "The paper's NSGA-II on raw quantities, to compare with. It ran for 200 steps.",
            _paper,
            (population(250), crossover(0.75)),
        ),
        *evolutionary(_genome),
    )

    def prepare(self, book: Book, problems: Problems) -> Plant | None:
        from solvers.models.replenishment.prepare.plant import prepare

        return prepare(book, problems)

    def objectives(self, data: Plant) -> tuple[Objective, ...]:
        from solvers.models.replenishment.objectives import objectives

        return objectives(data.currency)

    def evaluate(self, data: Plant, decisions: Schedule) -> Evaluation:
        from solvers.models.replenishment.evaluate import evaluate

        return evaluate(data, decisions)

    def own_plan(self, data: Plant) -> Schedule | None:
        return data.current

    def plan_tables(self, data: Plant, decisions: Schedule) -> dict[str, pd.DataFrame]:
        from solvers.models.replenishment.tables import plan_tables

        return plan_tables(data, decisions)

    def encode_plans(self, data: Plant, plans: Sequence[Schedule]) -> StoredPlans:
        from solvers.models.replenishment.stored import encode_plans

        return encode_plans(data, plans)

    def decode_plans(self, book: Book, data: Plant, stored: StoredPlans) -> list[Schedule]:
        from solvers.models.replenishment.stored import decode_plans

        return decode_plans(book, data, stored)

    def report(self, data: Plant, decisions: Schedule) -> Report:
        from solvers.models.replenishment.report.report import report

        return report(data, decisions)

    def example(self) -> Book:
        from solvers.models.replenishment.example.plant import example

        return example()

    def example_sources(self) -> Mapping[str, Mapping[str, str]]:
        from solvers.models.replenishment.example.sources import ERP_HEADERS

        return ERP_HEADERS

    def baselines(self, data: Plant) -> dict[str, Schedule]:
        from solvers.models.replenishment.plain_mrp import PLAIN_MRP, plain_mrp

        return {PLAIN_MRP: plain_mrp(data)}

    def default_pick(self, data: Plant, plans: Sequence[Plan]) -> int:
        from solvers.models.replenishment.choosing import recommended

        return recommended(plans)

    def worth_showing(self, data: Plant, values: np.ndarray, limits: Sequence[Limit]) -> np.ndarray:
        from solvers.models.replenishment.choosing import worth_showing

        return worth_showing(data, values, limits)

    def warm_up(self) -> None:
        from solvers.models.replenishment.search.loading import load_kernels

        load_kernels()
