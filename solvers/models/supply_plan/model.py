"""The supply plan, as the rest of the product sees it."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Method, Model
from solvers.core.objective import Objective
from solvers.engines.methods import GAP, evolutionary
from solvers.models.supply_plan.schema import SCHEMA
from solvers.models.supply_plan.studies.catalogue import STUDIES

if TYPE_CHECKING:
    from solvers.models.supply_plan.data import SupplyChain
    from solvers.models.supply_plan.operations import Operations

_AUTO = Lazy("solvers.models.supply_plan.search.methods:auto")
_EXACT = Lazy("solvers.models.supply_plan.search.methods:exact")


class SupplyPlan(Model["SupplyChain", "Operations"]):
    slug = "supply-plan"
    summary = "What to buy, make, store and ship each week, and where to expand when sites fail."
    schema = SCHEMA
    studies = STUDIES
    methods = (
        Method("auto", "Fills the front by rounding, then narrows its gaps exactly.", _AUTO),
        Method("exact", "ε-constraint on the whole MILP, with no quick start.", _EXACT, (GAP,)),
        *evolutionary(Lazy("solvers.models.supply_plan.genome:DiveGenome")),
    )
    prepare = Lazy("solvers.models.supply_plan.prepare:prepare")
    evaluate = Lazy("solvers.models.supply_plan.evaluate:evaluate")
    plan_tables = Lazy("solvers.models.supply_plan.tables:plan_tables")
    encode_plans = Lazy("solvers.models.supply_plan.tables:encode_plans")
    decode_plans = Lazy("solvers.models.supply_plan.tables:decode_plans")
    report = Lazy("solvers.models.supply_plan.report.report:report")
    flow_chart = Lazy("solvers.models.supply_plan.report.report:flow_chart")
    example = Lazy("solvers.models.supply_plan.example:example")
    default_pick = Lazy("solvers.models.supply_plan.evaluate:default_pick")
    worth_showing = Lazy("solvers.models.supply_plan.evaluate:worth_showing")

    def objectives(self, data: SupplyChain) -> tuple[Objective, ...]:
        return data.objectives

    def own_plan(self, data: SupplyChain) -> Operations | None:
        """The plan on the workbook's plan sheets, or None where they hold none."""
        return data.current

    def warm_up(self) -> None:
        """Import the search and its libraries. There is nothing to compile."""
        import_module("solvers.models.supply_plan.search.methods")
