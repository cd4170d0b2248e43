"""The stress test as the model declares it: a study, and extra axes."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from solvers.core.insight import PostHocMetric
from solvers.core.model import Study, Uses
from solvers.core.objective import Objective
from solvers.core.schema import Column, Kind
from solvers.core.study import StudyContext

if TYPE_CHECKING:
    from solvers.core.book import Book
    from solvers.core.report import Report
    from solvers.models.replenishment.data import Plant
    from solvers.models.replenishment.schedule import Schedule

RUNS = Column(
    "Runs", Kind.WHOLE, "How often the plan is replayed.", default=500, minimum=1, maximum=20_000
)


def _stress(inquiry: StudyContext) -> Report:
    from solvers.models.replenishment.stress.luck import Luck
    from solvers.models.replenishment.stress.report import report
    from solvers.models.replenishment.stress.trial import try_plan

    assert inquiry.plan is not None
    runs = inquiry.parameters[RUNS.name]
    luck = Luck(inquiry.book, inquiry.data, runs, inquiry.options.seed)
    for trial in try_plan(luck, inquiry.plan.decisions):
        inquiry.progress(trial.runs / runs, f"Run {trial.runs:,} of {runs:,}")
        if inquiry.stop.is_set():
            break
    return report(trial)


def _set_up(book: Book, plant: Plant, in_money: bool = False) -> Callable[[Schedule], float]:
    from solvers.models.replenishment.stress.luck import Luck
    from solvers.models.replenishment.stress.trial import chance_of_shortage, mean_shortage_cost

    luck = Luck(book, plant, RUNS.default, seed=0)
    return partial(mean_shortage_cost if in_money else chance_of_shortage, luck)


STRESS = Study(
    "stress",
    "Stress test",
    "Replay the plan with late deliveries and uncertain demand, by Lead time deviation in Offers "
    "and the setting Demand deviation. Nothing is planned again.",
    _stress,
    (RUNS,),
    Uses.PLAN,
    own_command=True,
)
CHANCE_OF_SHORTAGE = PostHocMetric(
    Objective(
        "shortage_chance",
        "Shortage chance",
        "The share of the stress test's runs with any shortage beyond the plan's own.",
        kind=Kind.SHARE,
        derived=True,
    ),
    _set_up,
)
# With a hundred orders some shortage is near certain, and only its size tells plans apart.
SHORTAGE_RISK = PostHocMetric(
    Objective(
        "shortage_risk",
        "Shortage risk",
        "The mean cost, over the stress test's runs, of shortage beyond the plan's own.",
        derived=True,
    ),
    partial(_set_up, in_money=True),
)
