"""The service level that each material can expect under rolling planning."""

from __future__ import annotations

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.models.replenishment.analysis.report.view import SimulatedPlan
from solvers.models.replenishment.problem.axes import SHORTAGE
from solvers.models.replenishment.problem.evaluate import risk_costs
from solvers.models.replenishment.problem.expectation import need_days
from solvers.models.replenishment.problem.plant import NEVER

HAIR = 0.001
"""A floor that is missed by less is taken as met."""


class Service:
    """Arrays are [material], and a level is NaN where no day counts."""

    def __init__(self, plan: SimulatedPlan) -> None:
        plant, rolling = plan.whole.plant, plan.whole.plant.rolling
        assert rolling is not None
        self.is_needed = need_days(plant)
        self.is_reached = self.is_needed & rolling.in_reach
        self.chance = plan.expected.chance_of_backlog * self.is_needed
        """Of a backlog. This and the two above are [material, day]."""
        self.level, self.in_reach = self._level(self.is_needed), self._level(self.is_reached)
        self.floor = rolling.service_floor
        self.is_missed = self.in_reach < self.floor - HAIR
        known = plant.tables.shortage_penalty[:, None] * plan.whole.backlog
        risk = risk_costs(plan.whole.stock, plan.expected)[SHORTAGE]
        self.shortage_cost = ((known + risk) * self.is_reached).sum(axis=1)
        """To be expected on the days with a need that a new order can reach."""

    def _level(self, counted: np.ndarray) -> np.ndarray:
        days = np.where(counted.any(axis=1), counted.sum(axis=1), np.nan)
        return np.asarray(1 - (self.chance * counted).sum(axis=1) / days)


def service_table(plan: SimulatedPlan, service: Service) -> ReportTable:
    """The table Service by material, with the lowest level first."""
    needed = np.flatnonzero(service.is_needed.any(axis=1))
    material = needed[np.argsort(service.level[needed], kind="stable")]
    chance = service.chance[material]
    shares = {"Service level": service.level, "Once orders can come": service.in_reach}
    if not np.isnan(service.floor).all():
        shares["Floor"] = service.floor
    stock_value = plan.plant.tables.unit_cost * plan.stock.in_stock.mean(axis=1)
    frame = pd.DataFrame(
        {
            **plan.material_columns(material),
            **{name: share[material] for name, share in shares.items()},
            "Days needed": service.is_needed[material].sum(axis=1),
            "Riskiest day": plan.dates(np.where(chance.any(axis=1), chance.argmax(axis=1), NEVER)),
            "Chance of shortage then": chance.max(axis=1),
            "Stock value": stock_value[material],
        }
    )
    kinds = dict.fromkeys([*shares, "Chance of shortage then"], Kind.SHARE)
    return ReportTable(
        "Service by material",
        "Of the days on which a material is needed, the expected share that end with no backlog. "
        "A floor holds from the first day that a new order can reach.",
        frame,
        kinds | {"Days needed": Kind.WHOLE, "Stock value": Kind.MONEY},
        "No material is needed by the last day.",
        key_columns=1,
    )
