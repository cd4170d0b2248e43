"""Methods side by side, over several seeds and workbooks."""

from __future__ import annotations

import warnings
from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd
from scipy.stats import f_oneway

from solvers.core.objective import Sense, signs
from solvers.core.report import Report, ReportTable
from solvers.core.study import StudyContext
from solvers.decision.indicators import topsis
from solvers.studies.compare_charts import box_plots, overlaid_fronts
from solvers.studies.entrants import entrants_of
from solvers.studies.measures import (
    HYPERVOLUME,
    LEGEND,
    MEASURES,
    PAPER_MEASURES,
    measured,
    objectives_of,
)
from solvers.studies.trials import RunSpec, RunSummary, carry_out, subjects_of

MOST_FRONT_ROWS = 100_000


def compare(inquiry: StudyContext) -> Report:
    entrants = {
        subject: entrants_of(inquiry.parameters["Methods"], subject.model)
        for subject in subjects_of(inquiry)
    }
    # Seed by seed, so that a study that is stopped has treated the methods alike.
    trials = [
        RunSpec.of(subject, str(entrant), entrant, inquiry.options, repeat)
        for repeat in range(int(inquiry.parameters["Seeds"]))
        for subject, own in entrants.items()
        for entrant in own
    ]
    results, figures = carry_out(inquiry, trials)
    runs = measured(results, "Method")
    typical = _typical(results, runs)
    tables = (
        _ranking(runs),
        _statistics(results, runs),
        analysis_of_variance(runs),
        ReportTable("Runs", f"One row a run. {LEGEND}", runs, key_columns=3),
        _fronts(results, typical),
    )
    return Report(figures, tables, (*overlaid_fronts(typical), *box_plots(runs)))


def _ranking(runs: pd.DataFrame) -> ReportTable:
    means = runs.groupby("Method", sort=False)[[each.name for each in MEASURES]].mean()
    # A method with no plan is not ranked, and a measure counts only if all the others have it.
    ranked = means.loc[means["NOS"] > 0, [each.name for each in PAPER_MEASURES]].dropna(axis=1)
    more = [each.more_is_better for each in PAPER_MEASURES if each.name in ranked]
    means["TOPSIS"] = pd.Series(topsis(ranked.to_numpy(float), more), ranked.index)
    return ReportTable(
        "Ranking",
        "Means over all runs, the largest hypervolume first. TOPSIS weighs NOS, MID, DI, SP and R "
        "alike, from 0 (the worst on each) to 1 (the best on each).",
        means.sort_values(HYPERVOLUME.name, ascending=False, kind="stable").reset_index(),
        key_columns=1,
    )


def _statistics(results: Mapping[RunSpec, RunSummary], runs: pd.DataFrame) -> ReportTable:
    trials, rows = list(results), []
    for (book, method), own in runs.groupby(["Workbook", "Method"], sort=False):
        samples = [(each.name, each.more_is_better, own[each.name]) for each in MEASURES]
        samples += _best_values({trials[row]: results[trials[row]] for row in own.index})
        for name, more_is_better, values in samples:
            ends = (values.max(), values.min())
            best, worst = ends if more_is_better else ends[::-1]
            rows.append(
                (book, method, name, values.count(), best, values.mean(), values.std(), worst)
            )
    columns = ["Workbook", "Method", "Measure", "Runs", "Best", "Mean", "Deviation", "Worst"]
    help = "Over the seeds: each measure, and each objective's best value in a run."
    return ReportTable("Statistics", help, pd.DataFrame(rows, columns=columns), key_columns=3)


def _best_values(results: Mapping[RunSpec, RunSummary]) -> Iterator[tuple[str, bool, pd.Series]]:
    objectives = objectives_of(next(iter(results)).subject)
    sign = signs(objectives)
    best = [
        (each.values * sign).min(axis=0) * sign for each in results.values() if each.values.size
    ]
    for objective, values in zip(objectives, np.reshape(best, (-1, len(sign))).T, strict=True):
        yield objective.key, objective.sense is Sense.MAX, pd.Series(values)


def _typical(
    results: Mapping[RunSpec, RunSummary], runs: pd.DataFrame
) -> dict[RunSpec, RunSummary]:
    """For each workbook and method, the run with the median hypervolume."""
    trials, volumes = list(results), runs.groupby(["Workbook", "Method"], sort=False)
    rows = [
        own.sort_values(kind="stable").index[len(own) // 2] for _, own in volumes["Hypervolume"]
    ]
    return {trials[row]: results[trials[row]] for row in rows}


def _fronts(
    results: Mapping[RunSpec, RunSummary], typical: Mapping[RunSpec, RunSummary]
) -> ReportTable:
    help = "The objectives of every plan of every run."
    if sum(len(result.values) for result in results.values()) > MOST_FRONT_ROWS:
        results, help = typical, "The plans of each method's median run. All would be too many."
    frames = [
        pd.DataFrame(
            {"Workbook": trial.subject.name, "Method": trial.label, "Seed": trial.options.seed}
            | {each.key: result.values[:, axis] for axis, each in enumerate(objectives)}
        )
        for trial, result in results.items()
        for objectives in [objectives_of(trial.subject)]
    ]
    kinds = {each.key: each.kind for trial in typical for each in objectives_of(trial.subject)}
    return ReportTable("Fronts", help, pd.concat(frames, ignore_index=True), kinds, key_columns=3)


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
