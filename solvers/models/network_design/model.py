"""Network design, as the rest of the product sees it."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

from solvers.core.lazy import Lazy
from solvers.core.model import Method, Model
from solvers.core.objective import Objective
from solvers.engines.methods import GAP, evolutionary
from solvers.models.network_design.schema import SCHEMA

if TYPE_CHECKING:
    from solvers.models.common.siting.data import SitePlan
    from solvers.models.network_design.data import Network

_AUTO = Lazy("solvers.models.network_design.search.methods:auto")
_EXACT = Lazy("solvers.models.network_design.search.methods:exact")
_PAPER_PROBLEM = Lazy("solvers.models.network_design.paper_problems:paper_problem")


class NetworkDesign(Model["Network", "SitePlan"]):
    slug = "network-design"
    summary = "Which suppliers, plants and depots to open, and what to buy, make, store and ship."
    schema = SCHEMA
    methods = (
        Method("auto", "Builds plans, then improves their sites, lots and flows in parts.", _AUTO),
        Method("exact", "ε-constraint on the whole MILP. Minimum lots slow it.", _EXACT, (GAP,)),
        *evolutionary(Lazy("solvers.models.network_design.search.decoder:PriorityGenome")),
    )
    test_problems = tuple(partial(_PAPER_PROBLEM, number) for number in range(1, 11))
    prepare = Lazy("solvers.models.network_design.prepare:prepare")
    evaluate = Lazy("solvers.models.network_design.evaluate:evaluate")
    plan_tables = Lazy("solvers.models.network_design.report:plan_tables")
    encode_plans = Lazy("solvers.models.common.siting.tables:encode_plans")
    decode_plans = Lazy("solvers.models.common.siting.tables:decode_plans")
    report = Lazy("solvers.models.network_design.report:report")
    example = Lazy("solvers.models.network_design.example:example")
    default_pick = Lazy("solvers.models.network_design.evaluate:default_pick")
    warm_up = Lazy("solvers.models.network_design.search.decoder:warm_up")

    def objectives(self, data: Network) -> tuple[Objective, ...]:
        return data.objectives

    def own_plan(self, data: Network) -> SitePlan | None:
        """The plan on the workbook's plan sheets, or None where they hold none."""
        return data.current
