"""The studies of a supply plan. Each is loaded only when it is run."""

from __future__ import annotations

from typing import TYPE_CHECKING

from solvers.core.model import Study
from solvers.core.schema import Column, Kind
from solvers.core.study import StudyContext

if TYPE_CHECKING:
    from solvers.core.report import Report


def _payoff(inquiry: StudyContext) -> Report:
    from solvers.models.supply_plan.studies.payoff import perform

    return perform(inquiry)


def _grid(inquiry: StudyContext) -> Report:
    from solvers.models.supply_plan.studies.grid import perform

    return perform(inquiry)


def _resilience(inquiry: StudyContext) -> Report:
    from solvers.models.supply_plan.studies.resilience import perform

    return perform(inquiry)


def _coverage(inquiry: StudyContext) -> Report:
    from solvers.models.supply_plan.studies.coverage import perform

    return perform(inquiry)


def _rolling(inquiry: StudyContext) -> Report:
    from solvers.models.supply_plan.studies.rolling import perform

    return perform(inquiry)


STUDIES = (
    Study(
        "payoff",
        "Pay-off table",
        "The best plan for each objective alone, and what that costs on the others.",
        _payoff,
    ),
    Study(
        "grid",
        "Grid of limits",
        "The least cost under each pair of limits on impact and fill rate.",
        _grid,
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
        _resilience,
    ),
    Study(
        "coverage",
        "Coverage sweep",
        "The cheapest plan as the minimum coverage of every product rises, as far as it can.",
        _coverage,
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
        _rolling,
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
