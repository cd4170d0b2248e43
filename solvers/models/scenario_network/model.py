"""Scenario network, as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from solvers.core.model import Method, Model
from solvers.engines.methods import GAP, evolutionary
from solvers.models.scenario_network.schema import SCHEMA

if TYPE_CHECKING:
    import pandas as pd

    from solvers.core.book import Book
    from solvers.core.objective import Objective
    from solvers.core.plan import Evaluation, Plan
    from solvers.core.problems import Problems
    from solvers.core.report import Report
    from solvers.core.run import Run
    from solvers.core.stored_plans import StoredPlans
    from solvers.engines.evolution.genome import Genome
    from solvers.models.common.siting.plan import Layout
    from solvers.models.scenario_network.data import Outlook


def _genome(data: Outlook) -> Genome:
    from solvers.models.scenario_network.genome import Aims

    return Aims(data)


def _auto(run: Run) -> None:
    from solvers.models.scenario_network.search.auto import search

    search(run)


def _exact(run: Run) -> None:
    from solvers.models.scenario_network.search.exact import search

    search(run)


class ScenarioNetwork(Model["Outlook", "Layout"]):
    slug = "scenario-network"
    summary = "Which warehouses to open when demand and costs may go several ways."
    schema = SCHEMA
    methods = (
        Method(
            "auto", "The MILP chooses warehouses, and LPs fill in the front of each choice.", _auto
        ),
        Method("exact", "ε-constraint on the whole MILP.", _exact, (GAP,)),
        *evolutionary(_genome),
    )

    def prepare(self, book: Book, problems: Problems) -> Outlook | None:
        from solvers.models.scenario_network.prepare import prepare

        return prepare(book, problems)

    def objectives(self, data: Outlook) -> tuple[Objective, ...]:
        from solvers.models.scenario_network.objectives import OBJECTIVES

        return OBJECTIVES

    def evaluate(self, data: Outlook, decisions: Layout) -> Evaluation:
        from solvers.models.scenario_network.evaluate import evaluate

        return evaluate(data, decisions)

    def own_plan(self, data: Outlook) -> Layout | None:
        return data.current

    def plan_tables(self, data: Outlook, decisions: Layout) -> dict[str, pd.DataFrame]:
        from solvers.models.scenario_network.report import plan_tables

        return plan_tables(data, decisions)

    def encode_plans(self, data: Outlook, plans: Sequence[Layout]) -> StoredPlans:
        from solvers.models.common.siting.plan import encode_layouts

        return encode_layouts(plans, data.sites, data.products, data.tree.keys)

    def decode_plans(self, book: Book, data: Outlook, stored: StoredPlans) -> list[Layout]:
        from solvers.models.common.siting.plan import decode_layouts

        return decode_layouts(stored, data.sites, data.products, data.tree.keys)

    def report(self, data: Outlook, decisions: Layout) -> Report:
        from solvers.models.scenario_network.report import report

        return report(data, decisions)

    def example(self) -> Book:
        from solvers.models.scenario_network.example import example

        return example()

    def default_pick(self, data: Outlook, plans: Sequence[Plan]) -> int:
        from solvers.models.common.siting.choosing import cheapest_of_best_served
        from solvers.models.scenario_network.objectives import COST, SATISFACTION

        return cheapest_of_best_served([(p.values[COST], -p.values[SATISFACTION]) for p in plans])

    def warm_up(self) -> None:
        import_module("solvers.models.scenario_network.search.auto")
