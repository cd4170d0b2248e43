"""Methods side by side, over several seeds and workbooks."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import f_oneway

from solvers.core.objective import Sense, display_order, signs
from solvers.core.report import BOX_SERIES, Chart, ChartKind, Report, ReportTable
from solvers.core.study import StudyContext
from solvers.decision.indicators import topsis
from solvers.studies.measures import (
    HYPERVOLUME,
    LEGEND,
    MEASURES,
    PAPER_MEASURES,
    measure_fronts,
)
from solvers.studies.method_config import method_text, parse_methods
from solvers.studies.trials import Results, RunSpec, instances_of, run_trials

MAX_FRONT_ROWS = 100_000


def compare(context: StudyContext) -> Report:
    """Run each method on each workbook and seed, and report on the quality of their fronts."""
    methods = {
        instance: parse_methods(context.parameters["Methods"], instance.model, context.options)
        for instance in instances_of(context)
    }
    # Seed by seed, so that a study that is stopped has treated the methods alike.
    trials = [
        RunSpec(instance, method_text(options), replace(options, seed=options.seed + repeat))
        for repeat in range(int(context.parameters["Seeds"]))
        for instance, own in methods.items()
        for options in own
    ]
    results, figures = run_trials(context, trials)
    runs = measure_fronts(results, "Method")
    medians = _median_runs(results, runs)
    tables = (
        _ranking_table(runs),
        _statistics_table(results, runs),
        _anova_table(runs),
        ReportTable("Runs", f"One row a run. {LEGEND}", runs, key_columns=3),
        _fronts_table(results, medians),
    )
    return Report(figures, tables, (*_front_charts(medians), *_box_plots(runs)))


def _ranking_table(runs: pd.DataFrame) -> ReportTable:
    """Each method's mean indicators and TOPSIS closeness, the largest hypervolume first."""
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


def _statistics_table(results: Results, runs: pd.DataFrame) -> ReportTable:
    """Best, mean, deviation and worst over the seeds, by workbook, method and indicator."""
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


def _best_values(results: Results) -> Iterator[tuple[str, bool, pd.Series]]:
    """For each objective: its key, whether it is maximised, and its best value in each run."""
    objectives = next(iter(results)).instance.objectives
    sign = signs(objectives)
    best = [
        (each.values * sign).min(axis=0) * sign for each in results.values() if each.values.size
    ]
    for objective, values in zip(objectives, np.reshape(best, (-1, len(sign))).T, strict=True):
        yield objective.key, objective.sense is Sense.MAX, pd.Series(values)


def _median_runs(results: Results, runs: pd.DataFrame) -> Results:
    """For each workbook and method, the run with the median hypervolume."""
    trials, volumes = list(results), runs.groupby(["Workbook", "Method"], sort=False)
    rows = [
        own.sort_values(kind="stable").index[len(own) // 2] for _, own in volumes["Hypervolume"]
    ]
    return {trials[row]: results[trials[row]] for row in rows}


def _fronts_table(results: Results, medians: Results) -> ReportTable:
    """The objective values of every run's plans, or only the median runs' if too many."""
    help = "The objectives of every plan of every run."
    if sum(len(result.values) for result in results.values()) > MAX_FRONT_ROWS:
        results, help = medians, "The plans of each method's median run. All would be too many."
    frames = [
        pd.DataFrame(
            {"Workbook": trial.instance.name, "Method": trial.label, "Seed": trial.options.seed}
            | {each.key: result.values[:, at] for at, each in enumerate(trial.instance.objectives)}
        )
        for trial, result in results.items()
    ]
    kinds = {each.key: each.kind for trial in medians for each in trial.instance.objectives}
    return ReportTable("Fronts", help, pd.concat(frames, ignore_index=True), kinds, key_columns=3)


SIGNIFICANCE_LEVEL = 0.05


def _anova_table(runs: pd.DataFrame) -> ReportTable:
    """Whether methods differ by more than seeds do: one-way ANOVA by workbook and indicator."""
    books = [(str(name), own) for name, own in runs.groupby("Workbook", sort=False)]
    rows = []
    for book, own in [("All workbooks", runs), *books] if len(books) > 1 else books:
        for measure in MEASURES:
            known = own.dropna(subset=measure.name).groupby("Method")[measure.name]
            samples = [values.to_numpy(float) for _, values in known]
            if 1 < len(samples) < sum(map(len, samples)):
                f_ratio, p_value = _one_way_anova(samples)
                rows.append((book, measure.name, f_ratio, p_value, p_value < SIGNIFICANCE_LEVEL))
    return ReportTable(
        "ANOVA",
        "One-way, over the methods. They differ where the p-value is under 0.05. F is blank where "
        "the seeds make no difference at all.",
        pd.DataFrame(rows, columns=["Workbook", "Measure", "F", "p-value", "Methods differ"]),
        when_empty="It takes two or more methods, and two or more runs of each.",
        key_columns=2,
    )


def _one_way_anova(samples: list[np.ndarray]) -> tuple[float, float]:
    """The F ratio and the p-value. F is NaN where no sample varies."""
    if not any(np.ptp(sample) for sample in samples):
        return np.nan, float(len({sample[0] for sample in samples}) == 1)
    with warnings.catch_warnings(action="ignore"):  # It warns of samples that hardly vary.
        f_ratio, p_value = f_oneway(*samples)
    return float(f_ratio), float(p_value)


def _front_charts(results: Results) -> Iterator[Chart]:
    """Scatter charts that overlay the runs' fronts: each deciding objective against the first."""
    instances = list(dict.fromkeys(trial.instance for trial in results))
    for instance in instances:
        fronts = {
            trial.label: result.values
            for trial, result in results.items()
            if trial.instance is instance and len(result.values)
        }
        objectives = instance.objectives
        base = display_order(objectives)[0]
        x, book = objectives[base].name, f": {instance.name}" * (len(instances) > 1)
        for axis, objective in enumerate(objectives):
            if axis != base and objective.decides and fronts:
                title = f"{objective.name} against {x.lower()}{book}"
                parts = [
                    pd.DataFrame({x: values[:, base], method: values[:, axis]})
                    for method, values in fronts.items()
                ]
                frame = pd.concat(parts, ignore_index=True)
                yield Chart(title, ChartKind.SCATTER, frame, x, tuple(fronts), objective.name)


def _box_plots(runs: pd.DataFrame) -> Iterator[Chart]:
    """For each indicator, a box plot of its values by method."""
    selector = "Workbook" if runs["Workbook"].nunique() > 1 else None
    for measure in MEASURES:
        groups = runs.groupby(["Workbook", "Method"], sort=False)[measure.name]
        quartiles = {name: groups.quantile(place / 4) for place, name in enumerate(BOX_SERIES)}
        frame = pd.DataFrame(quartiles).dropna().reset_index()
        if len(frame):
            label = f"{measure.name}: {'more' if measure.more_is_better else 'less'} is better"
            yield Chart(
                measure.name, ChartKind.BOX, frame, "Method", BOX_SERIES, label, selector=selector
            )
