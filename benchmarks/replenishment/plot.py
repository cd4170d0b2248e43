"""Least total cost over time, for each workbook and method."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from matplotlib.figure import Figure
from matplotlib.ticker import FormatStrFormatter

from benchmarks.replenishment.rivals import OURS, TOTAL, Contest

COLOURS = {"auto": "#0072B2", "exact": "#E69F00", "paper": "#CC79A7"}


def draw(contests: Sequence[Contest], path: Path) -> None:
    figure = Figure(figsize=(3.8 * len(contests), 3.4), layout="constrained")
    panes = figure.subplots(1, len(contests), sharey=True, squeeze=False)[0]
    for pane, held in zip(panes, contests, strict=True):
        bound = max(run.front.bounds.get(TOTAL, 0.0) for run in held.runs[OURS])
        for method, runs in held.runs.items():
            for run in runs:
                history = run.front.history
                above = [100 * (moment.best[TOTAL] / bound - 1) for moment in history]
                label = method if run is runs[0] else None
                times = [moment.seconds for moment in history]
                pane.step(times, above, where="post", color=COLOURS[method], label=label)
        pane.set(title=held.name, xscale="log", yscale="log", xlabel="Seconds")
        pane.grid(alpha=0.3)
        for axis in (pane.xaxis, pane.yaxis):
            axis.set_major_formatter(FormatStrFormatter("%g"))
    panes[0].set_ylabel("Least total cost, % above the bound")
    panes[0].legend(frameon=False)
    figure.savefig(path, dpi=110)
