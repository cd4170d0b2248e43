"""Network design, as the rest of the product sees it."""

from __future__ import annotations

import math
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Method
from solvers.engines.methods import GAP, evolutionary
from solvers.models.common.siting.model import SitingModel
from solvers.models.common.siting.studies.catalogue import NEW_SITES, site_count_study
from solvers.models.network_design.schema import CHOSEN_KINDS, KINDS, SCHEMA

if TYPE_CHECKING:
    from solvers.models.network_design.data import Network

_AUTO = Lazy("solvers.models.network_design.search.methods:auto")
_EXACT = Lazy("solvers.models.network_design.search.methods:exact")
_PAPER_PROBLEM = Lazy("solvers.models.network_design.paper_problems:paper_problem")


class NetworkDesign(SitingModel["Network"]):
    slug = "network-design"
    summary = "Which suppliers, plants and depots to open, and what to buy, make, store and ship."
    schema = SCHEMA
    kinds, chosen_kinds = KINDS, CHOSEN_KINDS
    methods = (
        Method("auto", "Builds plans, then improves their sites, lots and flows in parts.", _AUTO),
        Method("exact", "ε-constraint on the whole MILP. Minimum lots slow it.", _EXACT, (GAP,)),
        *evolutionary(Lazy("solvers.models.network_design.search.decoder:PriorityGenome")),
    )
    test_problems = tuple(partial(_PAPER_PROBLEM, number) for number in range(1, 11))
    studies = (site_count_study(chosen_kinds), NEW_SITES)
    prepare = Lazy("solvers.models.network_design.prepare:prepare")
    evaluate = Lazy("solvers.models.network_design.evaluate:evaluate")
    plan_tables = Lazy("solvers.models.network_design.report:plan_tables")
    report = Lazy("solvers.models.network_design.report:report")
    overview = Lazy("solvers.models.network_design.report:overview")
    flow_chart = Lazy("solvers.models.network_design.report:flow_chart")
    accounts = Lazy("solvers.models.network_design.accounts:accounts")
    best_flows = Lazy("solvers.models.network_design.search.siting:SITING.best_flows")
    cheapest_network = Lazy("solvers.models.network_design.search.siting:SITING.cheapest_network")
    example = Lazy("solvers.models.network_design.example:example")
    default_pick = Lazy("solvers.models.network_design.evaluate:default_pick")
    warm_up = Lazy("solvers.models.network_design.search.methods:warm_up")

    def needs_one(self, data: Network, kind: str) -> bool:
        return bool(data.least_open(kind))

    def with_any_number(self, data: Network, kind: str) -> Network:
        most = {each: math.inf if each == kind else n for each, n in data.most_open.items()}
        may_open = data.candidates.are & ~data.candidates.forced_closed
        kept = {each: n for each, n in most.items() if (may_open & data.sites.are(each)).any()}
        return replace(data, most_open=kept)

    def with_any_service(self, data: Network) -> Network:
        return replace(data, coverage=0.0, clear_backorders=False)
