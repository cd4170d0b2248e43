"""How the time of a rehearsal divides among its stages, so that its progress moves evenly."""

from __future__ import annotations

from typing import NamedTuple

from solvers.models.replenishment.analysis.rehearsal.jobs import validation_draws
from solvers.models.replenishment.analysis.rehearsal.planner import FIRST_SEARCH, rebuilds
from solvers.models.replenishment.analysis.rehearsal.setup import Setup
from solvers.models.replenishment.analysis.rehearsal.tuning import plant_choices
from solvers.models.replenishment.analysis.rehearsal.window import window
from solvers.models.replenishment.heuristic.effort import seconds_for

TUNING_SECONDS, CERTAIN_TUNING_SECONDS = 8e-3, 1.5e-3
"""Nominal, for one material and planning run."""
MRP_SECONDS = 6e-3
"""Nominal, for one planning run of MRP."""


class Stages(NamedTuple):
    """The shares of the whole at which each begins and ends."""

    tuning: tuple[float, float]
    validation: tuple[float, float]
    contests: tuple[float, float]


def stages(setup: Setup, contests: int) -> Stages:
    """For a rehearsal that plays so many runs, with those for the curve."""
    tuned_on, choices = len(setup.for_tuning.reviews), len(plant_choices(setup.plant))
    each = CERTAIN_TUNING_SECONDS if setup.is_certain else TUNING_SECONDS
    tuning = each * setup.plant.shape[0] * tuned_on
    validation = MRP_SECONDS * tuned_on * validation_draws(setup) * choices * (choices > 1)
    morning, reviews = window(setup.plant, 0, setup.costed), len(setup.reviews)
    searching = seconds_for(morning, rebuilds(setup, morning) * (reviews - 1 + FIRST_SEARCH))
    whole = tuning + validation + contests * (searching + 3 * MRP_SECONDS * reviews)
    tuned, validated = tuning / whole, (tuning + validation) / whole
    return Stages((0.0, tuned), (tuned, validated), (validated, 1.0))
