"""What a network is measured by."""

from __future__ import annotations

from solvers.core.objective import Objective
from solvers.core.schema import Kind

COST, TIME, SHORTAGE = range(3)
OBJECTIVES = (
    Objective("total_cost", "Total cost", "Sites, setups, materials, making, moving and holding."),
    Objective(
        "transfer_time",
        "Transfer time",
        "Time × quantity, over all that is made or moved.",
        kind=Kind.NUMBER,
    ),
    Objective(
        "shortage",
        "Shortage",
        "Backorders and lost demand, added up over the periods.",
        kind=Kind.NUMBER,
        unit="units",
    ),
)
KEYS = tuple(objective.key for objective in OBJECTIVES)
