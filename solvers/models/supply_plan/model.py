"""The supply plan, as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from solvers.core.model import Method, Model
from solvers.engines.methods import GAP, evolutionary
from solvers.models.supply_plan.schema import SCHEMA
from solvers.models.supply_plan.studies.catalogue import STUDIES

if TYPE_CHECKING:
    import numpy as np
    import pandas as pd

    from solvers.core.book import Book
    from solvers.core.objective import Limit, Objective
    from solvers.core.plan import Evaluation
    from solvers.core.problems import Problems
    from solvers.core.report import Report
    from solvers.core.run import Run
    from solvers.core.stored_plans import StoredPlans
    from solvers.engines.evolution.genome import Genome
    from solvers.models.supply_plan.data import Chain
    from solvers.models.supply_plan.operations import Operations


def _genome(data: Chain) -> Genome:
    from solvers.models.supply_plan.genome import Aims

    return Aims(data)


def _auto(run: Run) -> None:
    from solvers.models.supply_plan.search.methods import auto

    auto(run)


def _exact(run: Run) -> None:
    from solvers.models.supply_plan.search.methods import exact

    exact(run)


class SupplyPlan(Model["Chain", "Operations"]):
    slug = "supply-plan"
    summary = "What to buy, make, store and ship each week, and where to expand when sites fail."
    schema = SCHEMA
    studies = STUDIES
    methods = (
        Method("auto", "Fills the front by rounding, then narrows its gaps exactly.", _auto),
        Method("exact", "ε-constraint on the whole MILP, with no quick start.", _exact, (GAP,)),
        *evolutionary(_genome),
    )

    def prepare(self, book: Book, problems: Problems) -> Chain | None:
        from solvers.models.supply_plan.prepare import prepare

        return prepare(book, problems)

    def objectives(self, data: Chain) -> tuple[Objective, ...]:
        from solvers.models.supply_plan.objectives import OBJECTIVES

        return OBJECTIVES

    def evaluate(self, data: Chain, decisions: Operations) -> Evaluation:
        from solvers.models.supply_plan.evaluate import evaluate

        return evaluate(data, decisions)

    def own_plan(self, data: Chain) -> Operations | None:
        return data.current

    def plan_tables(self, data: Chain, decisions: Operations) -> dict[str, pd.DataFrame]:
        from solvers.models.supply_plan.tables import plan_tables

        return plan_tables(data, decisions)

    def encode_plans(self, data: Chain, plans: Sequence[Operations]) -> StoredPlans:
        from solvers.models.supply_plan.tables import encode_plans

        return encode_plans(data, plans)

    def decode_plans(self, book: Book, data: Chain, stored: StoredPlans) -> list[Operations]:
        from solvers.models.supply_plan.tables import decode_plans

        return decode_plans(data, stored)

    def report(self, data: Chain, decisions: Operations) -> Report:
        from solvers.models.supply_plan.report.report import report

        return report(data, decisions)

    def example(self) -> Book:
        from solvers.models.supply_plan.example import example

        return example()

    def worth_showing(self, data: Chain, values: np.ndarray, limits: Sequence[Limit]) -> np.ndarray:
        from solvers.models.supply_plan.choosing import worth_showing

        return worth_showing(values)

    def warm_up(self) -> None:
        import solvers.models.supply_plan.evaluate
        import solvers.models.supply_plan.search.methods  # noqa: F401
