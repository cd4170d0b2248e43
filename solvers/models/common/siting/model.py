"""What the models that choose sites offer alike."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from solvers.core.lazy import Lazy
from solvers.core.model import Model
from solvers.models.common.siting.columns import WITH_FLOWS, WITHOUT_FLOWS

if TYPE_CHECKING:
    from solvers.core.objective import Objective
    from solvers.engines.exact.problem import SolveResult
    from solvers.models.common.siting.accounts import Accounts
    from solvers.models.common.siting.data import SitePlan, SitingData

Data = TypeVar("Data", bound="SitingData")

_OWN_PLAN = Lazy("solvers.models.common.siting.today:own_plan")
_BASELINES = Lazy("solvers.models.common.siting.today:baselines")


class SitingModel(Model[Data, "SitePlan"]):
    kinds: tuple[str, ...]
    """Its kinds of site, in the order in which goods pass them."""
    chosen_kinds: tuple[str, ...]
    """Those that a plan opens or closes."""
    accounts: Callable[[Data, SitePlan], Accounts]
    best_flows: Callable[..., SolveResult]
    cheapest_network: Callable[..., SolveResult]
    """These two are those of the model's `Siting`."""

    encode_plans = Lazy("solvers.models.common.siting.tables:encode_plans")
    decode_plans = Lazy("solvers.models.common.siting.tables:decode_plans")

    def objectives(self, data: Data) -> tuple[Objective, ...]:
        return data.objectives

    def own_plan(self, data: Data) -> SitePlan | None:
        return _OWN_PLAN(self, data)

    def baselines(self, data: Data) -> dict[str, SitePlan]:
        return _BASELINES(self, data)

    def unlisted(self, data: Data, decisions: SitePlan) -> str:
        is_idle = not (len(decisions.output.step) or len(decisions.shipments.step))
        return WITHOUT_FLOWS if is_idle else WITH_FLOWS

    def needs_one(self, data: Data, kind: str) -> bool:
        """Whether every plan must open a site of this kind."""
        return False

    def with_any_number(self, data: Data, kind: str) -> Data:
        """The data without any setting that limits the number of open sites of this kind."""
        return data

    def with_any_service(self, data: Data) -> Data:
        """The data without the rules on service, so that too small a network still has flows."""
        return replace(data, coverage=0.0)
