"""Whether methods differ by more than their seeds do."""

from __future__ import annotations

import warnings

import numpy as np
import pandas as pd
from scipy.stats import f_oneway

from solvers.core.report import ReportTable
from solvers.studies.measures import MEASURES

SIGNIFICANT = 0.05


def analysis_of_variance(runs: pd.DataFrame) -> ReportTable:
    books = [(str(name), own) for name, own in runs.groupby("Workbook", sort=False)]
    rows = []
    for book, own in [("All workbooks", runs), *books] if len(books) > 1 else books:
        for measure in MEASURES:
            known = own.dropna(subset=measure.name).groupby("Method")[measure.name]
            samples = [values.to_numpy(float) for _, values in known]
            if 1 < len(samples) < sum(map(len, samples)):
                ratio, chance = _one_way(samples)
                rows.append((book, measure.name, ratio, chance, chance < SIGNIFICANT))
    return ReportTable(
        "ANOVA",
        "One-way, over the methods. They differ where the p-value is under 0.05. F is blank where "
        "the seeds make no difference at all.",
        pd.DataFrame(rows, columns=["Workbook", "Measure", "F", "p-value", "Methods differ"]),
        when_empty="It takes two or more methods, and two or more runs of each.",
        key_columns=2,
    )


def _one_way(samples: list[np.ndarray]) -> tuple[float, float]:
    if not any(np.ptp(sample) for sample in samples):
        return np.nan, float(len({sample[0] for sample in samples}) == 1)
    with warnings.catch_warnings(action="ignore"):  # It warns of samples that hardly vary.
        ratio, chance = f_oneway(*samples)
    return float(ratio), float(chance)
