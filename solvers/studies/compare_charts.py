"""The pictures of a comparison."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import pandas as pd

from solvers.core.report import BOX_SERIES, Chart, ChartKind
from solvers.studies.measures import MEASURES, objectives_of
from solvers.studies.trials import RunSpec, RunSummary


def overlaid_fronts(results: Mapping[RunSpec, RunSummary]) -> Iterator[Chart]:
    """From one run of each method: every objective against the total, or else the first."""
    subjects = list(dict.fromkeys(trial.subject for trial in results))
    for subject in subjects:
        fronts = {
            trial.label: result.values
            for trial, result in results.items()
            if trial.subject is subject and len(result.values)
        }
        objectives = objectives_of(subject)
        base = next((axis for axis, each in enumerate(objectives) if each.derived), 0)
        x, book = objectives[base].name, f": {subject.name}" * (len(subjects) > 1)
        for axis, objective in enumerate(objectives):
            if axis != base and fronts:
                frame = pd.concat(
                    pd.DataFrame({x: values[:, base], method: values[:, axis]})
                    for method, values in fronts.items()
                )
                yield Chart(
                    f"{objective.name} against {x.lower()}{book}",
                    ChartKind.SCATTER,
                    frame.reset_index(drop=True),
                    x,
                    tuple(fronts),
                    objective.name,
                )


def box_plots(runs: pd.DataFrame) -> Iterator[Chart]:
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
