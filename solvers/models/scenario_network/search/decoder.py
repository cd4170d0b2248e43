"""Turns a choice of warehouses and a goal into the best plan for them, by a warm LP."""

from __future__ import annotations

import numpy as np

from solvers.engines.highs import Solver
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.plan import Layout
from solvers.models.scenario_network.data import Outlook
from solvers.models.scenario_network.formulation import Formulation


class Decoder:
    """Each LP starts from the last, so among equally good plans the order of calls decides."""

    def __init__(self, outlook: Outlook) -> None:
        self._whole = Formulation(outlook)
        self._solver = Solver(self._whole.model, relaxed=True)
        self._solver.tighten_tolerances()

    def build(self, wanted: np.ndarray, goal: Goal) -> Layout | None:
        """None where these warehouses cannot keep the rules and the goal's limits.

        `wanted` [site] counts only for the warehouses that have no Status.
        """
        binaries = self._whole.open
        self._solver.fix(binaries.column, wanted[binaries.cell] * 1.0)
        found = self._solver.solve(goal)
        if found.status is not SolveStatus.OPTIMAL or found.values is None:
            return None
        return self._whole.decisions(found.values)

    def decode(self, wanted: np.ndarray, goal: Goal) -> Layout | None:
        """None only where the workbook has no plan. It drops the limits, and then `wanted`."""
        unlimited = Goal(goal.weights)
        layout = self.build(wanted, goal) or self.build(wanted, unlimited)
        if layout is not None:
            return layout
        found = solve_and_polish(self._whole.model, unlimited, SolveLimits(gap=1.0))
        return None if found.values is None else self._whole.decisions(found.values)
