"""Scenario network, as the rest of the product sees it."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Method, Model
from solvers.core.objective import Objective
from solvers.engines.methods import GAP, evolutionary
from solvers.models.scenario_network.schema import SCHEMA

if TYPE_CHECKING:
    from solvers.models.common.siting.data import SitePlan
    from solvers.models.scenario_network.data import ScenarioData

_AUTO = Lazy("solvers.models.scenario_network.search.methods:auto")
_EXACT = Lazy("solvers.models.scenario_network.search.methods:exact")


class ScenarioNetwork(Model["ScenarioData", "SitePlan"]):
    slug = "scenario-network"
    summary = "Which warehouses to open when demand and costs may go several ways."
    schema = SCHEMA
    methods = (
        Method(
            "auto", "The MILP chooses warehouses, and LPs fill in the front of each choice.", _AUTO
        ),
        Method("exact", "ε-constraint on the whole MILP.", _EXACT, (GAP,)),
        *evolutionary(Lazy("solvers.models.scenario_network.search.decoder:GoalGenome")),
    )
    prepare = Lazy("solvers.models.scenario_network.prepare:prepare")
    evaluate = Lazy("solvers.models.scenario_network.evaluate:evaluate")
    plan_tables = Lazy("solvers.models.scenario_network.report:plan_tables")
    encode_plans = Lazy("solvers.models.common.siting.tables:encode_plans")
    decode_plans = Lazy("solvers.models.common.siting.tables:decode_plans")
    report = Lazy("solvers.models.scenario_network.report:report")
    example = Lazy("solvers.models.scenario_network.example:example")
    default_pick = Lazy("solvers.models.scenario_network.evaluate:default_pick")

    def objectives(self, data: ScenarioData) -> tuple[Objective, ...]:
        return data.objectives

    def own_plan(self, data: ScenarioData) -> SitePlan | None:
        """The plan on the workbook's plan sheets, or None where they hold none."""
        return data.current

    def warm_up(self) -> None:
        """Import the search and its libraries. There is nothing to compile."""
        import_module("solvers.models.scenario_network.search.methods")
