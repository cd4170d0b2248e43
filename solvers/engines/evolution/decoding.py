"""The step that runs in a worker: genes become plans, and the evaluator scores them."""

from __future__ import annotations

import time
from dataclasses import dataclass

import numpy as np

from solvers.core.model import Model
from solvers.core.plan import Plan
from solvers.core.study import NoPlan
from solvers.core.tasks import WorkerContext
from solvers.engines.evolution.genome import GenomeOf


@dataclass(frozen=True, eq=False)
class Decoded:
    plans: list[Plan | None]
    seconds: float
    why_no_plan: str | None = None
    """Set where the workbook has no plan at all."""


def decode(context: WorkerContext, model: Model, genome_of: GenomeOf, genes: np.ndarray) -> Decoded:
    if "genome" not in context.cache:
        context.cache["genome"] = genome_of(context.data)
    started = time.monotonic()
    try:
        made = [context.cache["genome"].decode(individual) for individual in genes]
    except NoPlan as cause:
        return Decoded([], 0.0, str(cause) or "No plan can keep all the rules of this workbook.")
    plans = [
        None if each is None else Plan(each, model.evaluate(context.data, each)) for each in made
    ]
    return Decoded(plans, time.monotonic() - started)
