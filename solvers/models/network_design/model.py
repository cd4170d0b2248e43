"""Network design, as the rest of the product sees it."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from solvers.core.model import Method, Model
from solvers.engines.methods import GAP, evolutionary
from solvers.models.network_design.schema import SCHEMA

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
    from solvers.models.network_design.data import Network


def _genome(data: Network) -> Genome:
    from solvers.models.network_design.genome import Likings

    return Likings(data)


def _auto(run: Run) -> None:
    from solvers.models.network_design.search.auto import search

    search(run)


def _exact(run: Run) -> None:
    from solvers.models.network_design.search.exact import search

    search(run)


class NetworkDesign(Model["Network", "Layout"]):
    slug = "network-design"
    summary = "Which suppliers, plants and depots to open, and what to buy, make, store and ship."
    schema = SCHEMA
    methods = (
        Method("auto", "Builds plans, then improves their sites, lots and flows in parts.", _auto),
        Method("exact", "ε-constraint on the whole MILP. Minimum lots slow it.", _exact, (GAP,)),
        *evolutionary(_genome),
    )

    def prepare(self, book: Book, problems: Problems) -> Network | None:
        from solvers.models.network_design.prepare import prepare

        return prepare(book, problems)

    def objectives(self, data: Network) -> tuple[Objective, ...]:
        from solvers.models.network_design.objectives import OBJECTIVES

        return OBJECTIVES

    def evaluate(self, data: Network, decisions: Layout) -> Evaluation:
        from solvers.models.network_design.evaluate import evaluate

        return evaluate(data, decisions)

    def own_plan(self, data: Network) -> Layout | None:
        return data.current

    def plan_tables(self, data: Network, decisions: Layout) -> dict[str, pd.DataFrame]:
        from solvers.models.network_design.report import plan_tables

        return plan_tables(data, decisions)

    def encode_plans(self, data: Network, plans: Sequence[Layout]) -> StoredPlans:
        from solvers.models.common.siting.plan import encode_layouts

        return encode_layouts(plans, data.sites, data.items, range(1, data.periods + 1))

    def decode_plans(self, book: Book, data: Network, stored: StoredPlans) -> list[Layout]:
        from solvers.models.common.siting.plan import decode_layouts

        return decode_layouts(stored, data.sites, data.items, range(1, data.periods + 1))

    def report(self, data: Network, decisions: Layout) -> Report:
        from solvers.models.network_design.report import report

        return report(data, decisions)

    def example(self) -> Book:
        from solvers.models.network_design.example import example

        return example()

    def default_pick(self, data: Network, plans: Sequence[Plan]) -> int:
        from solvers.models.common.siting.choosing import cheapest_of_best_served
        from solvers.models.network_design.objectives import COST, SHORTAGE

        return cheapest_of_best_served([(p.values[COST], p.values[SHORTAGE]) for p in plans])

    def warm_up(self) -> None:
        from solvers.models.network_design.search.loading import load_kernel

        load_kernel()
