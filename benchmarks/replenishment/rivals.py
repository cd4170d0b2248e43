"""The default method beside the paper's NSGA-II and the ε-constraint method, on one workbook."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import Any

import numpy as np

from benchmarks.measuring import Measured, measured
from io_excel.jobs.opened import Opened
from solvers.core.front import Front
from solvers.core.options import RunOptions
from solvers.decision.indicators import hypervolume, normalised
from solvers.models.replenishment.problem.axes import STANDARD_AXES, Axes

TOTAL, COSTS = "total_cost", Axes(STANDARD_AXES).traded
OURS, RIVALS = "auto", ("exact", "paper")
HEADER = (
    *("Workbook", "Method", "Seconds", "First plan, s", "Least total cost", "Over best known"),
    *("Proven gap", "Distinct plans", "Hypervolume", "Regret, mean and worst", "Peak MB"),
    "Speed-up",
)


@dataclass(frozen=True)
class Contest:
    name: str
    runs: dict[str, list[Measured]]
    """By method, one for each seed."""
    known: dict[str, Any]
    """The workbook's reference values, where there are any."""


def contest(opened: Opened, method: str, seconds: float, seeds: int) -> list[Measured]:
    return [measured(opened, RunOptions(seconds, seed=s, method=method)) for s in range(seeds)]


def rows(held: Contest) -> Iterator[Sequence[str]]:
    """Medians over the seeds, with the worst seed in brackets where it matters."""
    runs = [run for each in held.runs.values() for run in each if run.front.plans]
    scaled = normalised([run.front.values[:, COSTS] for run in runs])
    volume = {id(run): hypervolume(points) for run, points in zip(runs, scaled, strict=True)}
    weights, best_costs = _weighted(held.known, runs)
    has_yardstick = len(runs) > 1 or "weighted" in held.known
    best_known = held.known.get(TOTAL, {}).get("best_known")
    after_a_second = median(_least_by(run.front, 1.0) for run in held.runs[OURS])
    for method, tried in held.runs.items():
        if not (own := [run for run in tried if run.front.plans]):
            yield held.name, f"`{method}`", f"{tried[0].front.seconds:.1f}", "no plan"
            continue
        least = [run.front.best(TOTAL) for run in own]
        over = [cost / best_known - 1 for cost in least] if best_known else []
        gaps = [gap for run in own if (gap := run.front.gap(TOTAL)) is not None]
        regret = np.array([_weighted_costs(run, weights) / best_costs - 1 for run in own])
        yield (
            *(held.name, f"`{method}`", f"{max(run.front.seconds for run in own):.1f}"),
            f"{median(run.first_plan(TOTAL) for run in own):.2f}",
            f"{median(least):,.0f}",
            f"{median(over):+.2%} ({max(over):+.2%})" if over else "",
            f"{median(gaps):.1%}" if gaps else "none",
            f"{median(run.distinct for run in own):,.0f}",
            f"{median(volume[id(run)] for run in own):.3f}" if len(runs) > 1 else "",
            f"{regret.mean():+.2%}, {regret.max():+.2%}" if has_yardstick else "",
            f"{max(run.megabytes for run in own):,.0f}",
            "" if method == OURS else _speed_up(own, after_a_second),
        )


def _weighted(known: dict[str, Any], runs: list[Measured]) -> tuple[np.ndarray, np.ndarray]:
    """Weights and the best cost for each: those listed, or random ones and the best of any run."""
    if listed := known.get("weighted"):
        weights = np.array([each["weights"] for each in listed])
        return weights, np.array([each["best_known"] for each in listed])
    weights = 4.0 ** np.random.default_rng(1).uniform(-1, 1, (24, len(COSTS)))
    return weights, np.min([_weighted_costs(run, weights) for run in runs], axis=0)


def _weighted_costs(run: Measured, weights: np.ndarray) -> np.ndarray:
    return np.asarray((run.front.values[:, COSTS] @ weights.T).min(axis=0))


def _least_by(front: Front, seconds: float) -> float:
    return min((m.best[TOTAL] for m in front.history if m.seconds <= seconds), default=math.inf)


def _speed_up(runs: list[Measured], target: float) -> str:
    """The rival's best seed against our one second."""
    times = [m.seconds for run in runs for m in run.front.history if m.best[TOTAL] <= target]
    return f"{min(times):,.0f}" if times else f"more than {min(r.front.seconds for r in runs):,.0f}"
