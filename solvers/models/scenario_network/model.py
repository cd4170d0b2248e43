"""Scenario network, as the rest of the product sees it."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Method, Study
from solvers.engines.methods import GAP, evolutionary
from solvers.models.common.network_columns import WAREHOUSE
from solvers.models.common.siting.model import SitingModel
from solvers.models.common.siting.studies.catalogue import NEW_SITES, site_count_study
from solvers.models.scenario_network.schema import KINDS, SCHEMA

if TYPE_CHECKING:
    from solvers.models.scenario_network.data import ScenarioData  # noqa: F401

_AUTO = Lazy("solvers.models.scenario_network.search.methods:auto")
_EXACT = Lazy("solvers.models.scenario_network.search.methods:exact")
_REGRET = Study(
    "regret",
    "Regret",
    "What each choice of warehouses costs in each scenario, over the best choice for that one.",
    Lazy("solvers.models.scenario_network.regret:perform"),
    seconds=60.0,
)


class ScenarioNetwork(SitingModel["ScenarioData"]):
    slug = "scenario-network"
    summary = "Which warehouses to open when demand and costs may go several ways."
    schema = SCHEMA
    kinds, chosen_kinds = KINDS, (WAREHOUSE,)
    methods = (
        Method(
            "auto", "The MILP chooses warehouses, and LPs fill in the front of each choice.", _AUTO
        ),
        Method("exact", "ε-constraint on the whole MILP.", _EXACT, (GAP,)),
        *evolutionary(Lazy("solvers.models.scenario_network.search.decoder:GoalGenome")),
    )
    studies = (site_count_study(chosen_kinds), NEW_SITES, _REGRET)
    prepare = Lazy("solvers.models.scenario_network.prepare:prepare")
    evaluate = Lazy("solvers.models.scenario_network.evaluate:evaluate")
    plan_tables = Lazy("solvers.models.scenario_network.report:plan_tables")
    report = Lazy("solvers.models.scenario_network.report:report")
    overview = Lazy("solvers.models.scenario_network.report:overview")
    flow_chart = Lazy("solvers.models.scenario_network.report:flow_chart")
    accounts = Lazy("solvers.models.scenario_network.accounts:accounts")
    best_flows = Lazy("solvers.models.scenario_network.search.siting:SITING.best_flows")
    cheapest_network = Lazy("solvers.models.scenario_network.search.siting:SITING.cheapest_network")
    example = Lazy("solvers.models.scenario_network.example:example")
    default_pick = Lazy("solvers.models.scenario_network.evaluate:default_pick")

    def warm_up(self) -> None:
        """Import the search and its libraries. There is nothing to compile."""
        import_module("solvers.models.scenario_network.search.methods")
