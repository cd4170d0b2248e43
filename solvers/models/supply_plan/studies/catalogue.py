"""The studies of a supply plan. Each is loaded only when it is run."""

from __future__ import annotations

from solvers.core.lazy import Lazy
from solvers.core.model import Study
from solvers.core.schema import Column, Kind

STUDIES = (
    Study(
        "payoff",
        "Pay-off table",
        "The best plan for each objective alone, and what that costs on the others.",
        Lazy("solvers.models.supply_plan.studies.payoff:perform"),
    ),
    Study(
        "grid",
        "Grid of limits",
        "The least cost under each pair of limits on impact and fill rate.",
        Lazy("solvers.models.supply_plan.studies.grid:perform"),
        (
            Column(
                "Points",
                Kind.WHOLE,
                "How many limits on each of the two, from its worst to its best in the pay-off "
                "table.",
                default=5,
                minimum=2,
                maximum=30,
            ),
        ),
        seconds=60.0,
    ),
    Study(
        "resilience",
        "Resilience",
        "The cheapest plan with and without expansions, each with and without minimum coverage.",
        Lazy("solvers.models.supply_plan.studies.resilience:perform"),
    ),
    Study(
        "coverage",
        "Coverage sweep",
        "The cheapest plan as the minimum coverage of every product rises, as far as it can.",
        Lazy("solvers.models.supply_plan.studies.coverage:perform"),
        (
            Column(
                "Increment",
                Kind.SHARE,
                "From one coverage to the next.",
                default=0.1,
                minimum=0.01,
                maximum=1,
            ),
        ),
    ),
    Study(
        "roll",
        "Rolling horizon",
        "Plan a few periods at a time at least cost, seeing no disruption beyond them.",
        Lazy("solvers.models.supply_plan.studies.rolling:perform"),
        (
            Column("Window", Kind.WHOLE, "The periods planned at a time.", default=4, minimum=1),
            Column(
                "Keep",
                Kind.WHOLE,
                "The periods of each window that are carried out before planning again.",
                default=1,
                minimum=1,
            ),
            Column(
                "Other coverage",
                Kind.SHARE,
                "Roll once more with this minimum coverage for every product, to compare.",
                blank_means="no comparison",
                minimum=0,
                maximum=1,
            ),
        ),
        own_command=True,
    ),
)
