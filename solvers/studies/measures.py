"""Each run's front in a few numbers, on one scale for all the runs on a workbook."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from solvers.core.objective import minimised
from solvers.decision import indicators
from solvers.studies.trials import Results


@dataclass(frozen=True)
class Measure:
    name: str
    help: str
    more_is_better: bool


HYPERVOLUME = Measure("Hypervolume", "the space that the front dominates", True)
RATIO = Measure("R", "MID ÷ DI", False)
PAPER_MEASURES = (
    Measure("NOS", "the number of plans", True),
    Measure("MID", "the mean distance to the ideal point", False),
    Measure("DI", "the diagonal of the box around the front", True),
    Measure("SP", "how unevenly the plans are spaced", False),
    RATIO,
)
MEASURES = (
    HYPERVOLUME,
    Measure("IGD+", "how far it falls short of the best plans of all runs", False),
    *PAPER_MEASURES,
    Measure("Seconds", "the time that the run took", False),
)
LEGEND = " ".join(
    f"{each.name}: {each.help} ({'more' if each.more_is_better else 'less'} is better)."
    for each in MEASURES
)


def measure_fronts(results: Results, label: str) -> pd.DataFrame:
    """A row of indicators for each trial, with its label in the column `label`. Some may be NaN."""
    rows = {}
    for instance in dict.fromkeys(trial.instance for trial in results):
        own = {trial: result for trial, result in results.items() if trial.instance is instance}
        fronts = indicators.normalised(
            [minimised(instance.objectives, each.values) for each in own.values()]
        )
        best = indicators.joint_front(fronts)
        for (trial, result), points in zip(own.items(), fronts, strict=True):
            distance, width = indicators.mean_ideal_distance(points), indicators.diversity(points)
            rows[trial] = {
                "Workbook": instance.name,
                label: trial.label,
                "Seed": trial.options.seed,
                "Hypervolume": indicators.hypervolume(points),
                "IGD+": indicators.igd_plus(points, best),
                "NOS": len(points),
                "MID": distance,
                "DI": width,
                "SP": indicators.spacing(points),
                "R": distance / width if width > 0 else np.nan,
                "Seconds": result.seconds,
                "Status": result.status.value,
                "Message": result.message,
            }
    return pd.DataFrame([rows[trial] for trial in results])
