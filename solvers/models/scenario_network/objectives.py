"""What a plan is measured by. Each is an expectation over the scenarios."""

from __future__ import annotations

from solvers.core.objective import Objective, Sense
from solvers.core.schema import Kind

COST, TIME, SATISFACTION, FLEXIBILITY = range(4)
OBJECTIVES = (
    Objective("total_cost", "Total cost", "Warehouses, and the expected cost of running."),
    Objective("flow_time", "Flow time", "The expected time × quantity moved.", kind=Kind.NUMBER),
    Objective(
        "demand_satisfaction",
        "Demand satisfaction",
        "The share of demand that is delivered, in the average week.",
        Sense.MAX,
        Kind.SHARE,
    ),
    Objective(
        "volume_flexibility",
        "Volume flexibility",
        "Spare capacity at plants, open warehouses and depots, weighted, over all weeks.",
        Sense.MAX,
        Kind.NUMBER,
    ),
)
