"""An evolutionary method's parameters, tried by a Taguchi array."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.options import RunOptions
from solvers.core.report import Chart, ChartKind, Report, ReportTable
from solvers.core.study import NoPlan, StudyContext
from solvers.studies.measures import HYPERVOLUME, LEGEND, RATIO, Measure, measure_fronts
from solvers.studies.method_config import method_of, method_text
from solvers.studies.trials import RunSpec, run_trials

Levels = Mapping[str, tuple[float, ...]]

STEPS, SECONDS, SN_RATIO = "steps", "time limit", "Signal to noise"
_BUDGET = "budget"
"""The factor that stands for the paper's generations: a share of the steps or time allowed."""
_GENETIC_LEVELS: Levels = {
    "population": (25, 50, 75),
    "crossover": (0.8, 0.85, 0.9),
    "mutation": (0.05, 0.1, 0.15),
    _BUDGET: (0.5, 0.75, 1.0),
}
_MOVDO_LEVELS: Levels = {
    "amplitude": (50, 125, 200),
    "damping": (0.005, 0.05, 0.5),
    "deviation": (20, 35, 50),
    "archive": (100, 150, 200),
    "population": (10, 15, 20),
    _BUDGET: (1 / 3, 2 / 3, 1.0),
    "neighbours": (5, 8, 10),
}
"""MOVDO's levels to try. These and the genetic ones are Table 3 of Sarrafha and others (2021)."""


def tune(context: StudyContext) -> Report:
    """Run a Taguchi experiment on a method's parameters, and report the best level of each."""
    method = method_of(context.model, context.parameters["Method"]).name
    factors = _MOVDO_LEVELS if method == "movdo" else _GENETIC_LEVELS
    levels = dict(_levels(name, values, context.options) for name, values in factors.items())
    array = orthogonal_array(len(levels))
    design = [
        {name: values[level] for (name, values), level in zip(levels.items(), row, strict=True)}
        for row in array
    ]
    options = replace(context.options, method=method)
    trials = [
        RunSpec(context, str(number), _configure(setting, replace(options, seed=seed)))
        for seed in range(options.seed, options.seed + int(context.parameters["Seeds"]))
        for number, setting in enumerate(design, 1)
    ]
    results, figures = run_trials(context, trials)
    runs = measure_fronts(results, "Experiment").astype({"Experiment": int})
    response = RATIO if context.parameters["Response"] == RATIO.name else HYPERVOLUME
    experiments = _score_experiments(pd.DataFrame(design), runs, response)
    effects = _main_effects(levels, array, experiments)
    tables = (
        _best_levels(effects, options),
        ReportTable("Effects", "The mean ratio at each level. More is better.", effects),
        ReportTable(
            "Experiments",
            f"The array L{len(array)}, with the mean {response.name} and its ratio in decibels. "
            "An experiment that was run and has no ratio counts as the worst of the others.",
            experiments,
            key_columns=1,
        ),
        ReportTable("Runs", f"One row a run. {LEGEND}", runs, key_columns=3),
    )
    return Report(figures, tables, tuple(_effect_chart(name, effects) for name in levels))


def _levels(
    name: str, values: tuple[float, ...], options: RunOptions
) -> tuple[str, tuple[float, ...]]:
    """A factor's name and levels, with the budget's shares turned into steps or seconds."""
    if name != _BUDGET:
        return name, values
    if options.steps is not None:
        return STEPS, tuple(math.ceil(round(share * options.steps, 6)) for share in values)
    assert options.time_limit is not None
    return SECONDS, tuple(float(f"{share * options.time_limit:.4g}") for share in values)


def _configure(setting: Mapping[str, float], options: RunOptions) -> RunOptions:
    """`options` with an experiment's factor values: the method's parameters, and the budget."""
    parameters = {name: value for name, value in setting.items() if name not in (STEPS, SECONDS)}
    if STEPS in setting:
        return replace(options, parameters=parameters, steps=int(setting[STEPS]))
    return replace(options, parameters=parameters, time_limit=setting[SECONDS])


def _score_experiments(design: pd.DataFrame, runs: pd.DataFrame, response: Measure) -> pd.DataFrame:
    """The design, with each experiment's mean response and signal-to-noise ratio added."""
    design.index = pd.RangeIndex(1, len(design) + 1, name="Experiment")
    responses = runs.groupby("Experiment")[response.name]
    ratios = responses.agg(lambda own: signal_to_noise(own.to_numpy(), response.more_is_better))
    if ratios.isna().all():
        remedy = "Allow the runs longer" + ", or tune on hypervolume" * (response is RATIO)
        raise NoPlan(
            f"Every experiment had a run with too few plans to measure {response.name}. {remedy}."
        )
    # A stopped study leaves the experiments that it did not reach blank.
    columns = {response.name: responses.mean(), SN_RATIO: ratios.fillna(ratios.min())}
    return design.assign(**columns).reset_index()


def _main_effects(levels: Levels, array: np.ndarray, experiments: pd.DataFrame) -> pd.DataFrame:
    """The mean signal-to-noise ratio at each level of each factor."""
    rows = [
        (name, level + 1, float(value), experiments.loc[column == level, SN_RATIO].mean())
        for (name, values), column in zip(levels.items(), array.T, strict=True)
        for level, value in enumerate(values)
    ]
    return pd.DataFrame(rows, columns=["Parameter", "Level", "Value", SN_RATIO])


def _best_levels(effects: pd.DataFrame, options: RunOptions) -> ReportTable:
    """The table of each factor's best level, and of the decibels between its best and worst."""
    ratios = effects.groupby("Parameter", sort=False)[SN_RATIO]
    best = effects.loc[ratios.idxmax(), ["Parameter", "Value"]].reset_index(drop=True)
    best["Effect"] = (ratios.max() - ratios.min()).to_numpy()
    tuned = _configure(dict(zip(best["Parameter"], best["Value"], strict=True)), options)
    help = (
        "Each parameter's best level. Effect is the decibels between its best and its worst. To "
        f"confirm them, compare these methods: {options.method}, {method_text(tuned)}"
    )
    return ReportTable("Best levels", help, best)


def _effect_chart(name: str, effects: pd.DataFrame) -> Chart:
    """A line chart of one factor's mean signal-to-noise ratio by level."""
    own = effects[effects["Parameter"] == name]
    frame = pd.DataFrame({name: own["Value"], SN_RATIO: own[SN_RATIO]})
    # Every plot shows the whole range, so that a steep line is a parameter that matters.
    guides = {"Best of all": effects[SN_RATIO].max(), "Worst of all": effects[SN_RATIO].min()}
    return Chart(
        f"{SN_RATIO}: {name}",
        ChartKind.LINE,
        frame.assign(**guides),
        name,
        (SN_RATIO,),
        "Decibels: more is better",
        tuple(guides),
    )


_COLUMNS = (
    *((1, 0, 0), (0, 1, 0), (1, 1, 0), (2, 1, 0)),
    *((0, 0, 1), (1, 0, 1), (2, 0, 1), (0, 1, 1), (1, 1, 1), (2, 1, 1)),
    *((0, 2, 1), (1, 2, 1), (2, 2, 1)),
)
"""The orthogonal array's columns: each sums, modulo 3, these multiples of a row number's digits."""


def orthogonal_array(factors: int) -> np.ndarray:
    """Taguchi's levels 0 to 2 [experiment, factor]: L9 for up to 4 factors, L27 for up to 13."""
    digits = 2 if factors <= 4 else 3
    rows = np.array(list(itertools.product(range(3), repeat=digits)))
    return rows @ np.array(_COLUMNS)[:factors, :digits].T % 3


def signal_to_noise(responses: np.ndarray, more_is_better: bool) -> float:
    """Taguchi's ratio in decibels: −10 log₁₀ mean(y²), or of 1/y². NaN unless every y > 0."""
    if not (responses > 0).all():
        return np.nan
    return float(-10 * np.log10(np.mean(responses ** (-2.0 if more_is_better else 2.0))))
