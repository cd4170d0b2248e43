"""Cost, harm to the environment, and fairness to customers."""

from __future__ import annotations

from solvers.core.objective import Objective, Sense
from solvers.core.schema import Kind

COST, IMPACT, FILL = KEYS = ("total_cost", "environmental_impact", "minimum_fill_rate")

OBJECTIVES = (
    Objective(
        COST,
        "Total cost",
        "Buying, making, storing and moving, with unmet demand, expansions and recovery.",
    ),
    Objective(
        IMPACT,
        "Environmental impact",
        "Of making and moving, weighted over the impact categories.",
        kind=Kind.NUMBER,
    ),
    Objective(
        FILL,
        "Minimum fill rate",
        "The smallest share of its demand that any customer gets, of any product in any period.",
        Sense.MAX,
        Kind.SHARE,
    ),
)
