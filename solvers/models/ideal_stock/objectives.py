"""Energy, holding cost, and the risk of running out as one objective or as three."""

from __future__ import annotations

from solvers.core.objective import Objective
from solvers.core.schema import Kind

ENERGY, HOLDING, FIRST_RISK = range(3)
COSTS, RISKS = slice(None, FIRST_RISK), slice(FIRST_RISK, None)


def _measure(key: str, name: str, help: str, unit: str = "") -> Objective:
    return Objective(key, name, help, kind=Kind.NUMBER, unit=unit)


_COSTS = (
    _measure("energy", "Energy", "What all locations use a day."),
    Objective("holding_cost", "Holding cost", "Each location's Holding cost × its fill."),
)
_RISK = _measure("shortage_risk", "Shortage risk", "The weighted late, tight and cover scores.")
SPLIT_RISKS = (
    _measure("late_risk", "Late risk", "By how long stock runs out inside lead times.", "days"),
    _measure("tight_risk", "Tight risk", "The same inside their deviations.", "days"),
    _measure("cover_risk", "Cover risk", "For stock that runs out later in the horizon.", "days"),
)


def objectives(split_risk: bool) -> tuple[Objective, ...]:
    return (*_COSTS, *SPLIT_RISKS) if split_risk else (*_COSTS, _RISK)
