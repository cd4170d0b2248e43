"""The supply plan for the evolutionary methods."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from solvers.core.objective import Limit
from solvers.core.study import NoPlan
from solvers.engines.diving import DivingHeuristic
from solvers.engines.highs import Solver
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import COST, FILL, IMPACT, KEYS
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.operations import Operations
from solvers.models.supply_plan.search.infeasibility import explain_infeasibility

IMPACT_WEIGHT, FLOOR, SEED, EXPANSIONS = range(4)  # the positions of the genes
BARRED = 0.2  # a lower gene forbids its expansion
LEAST_WEIGHT = 1e-4  # of cost and of impact, so that each breaks the ties of the other


class DiveGenome:
    """Encodes a plan as a goal and allowed expansions, from which a dive builds the rest.

    The genes: the weight of impact against cost, the least fill rate, a seed for the rounding, and
    one for each site that can expand and each period.
    """

    def __init__(self, chain: SupplyChain) -> None:
        """Make the starting genes: for least cost, for least impact, and for a high fill rate."""
        self._chain, self._expanding = chain, np.flatnonzero(chain.expansions.offered.any(axis=1))
        self.starts = np.full((3, EXPANSIONS + len(self._expanding) * chain.periods), 0.75)
        self.starts[:, :SEED] = (0, 0), (1, 0), (0, 0.95)

    def decode(self, genes: np.ndarray) -> Operations | None:
        """The plan for `genes`. If they ask too much: half the fill rate, and then any plan."""
        if (ends := self._payoff_table) is None:
            return self._any_plan
        spread = np.maximum(np.ptp(ends, axis=0), 1e-6 * np.abs(ends).max(axis=0) + 1e-12)
        weight = float(np.clip(genes[IMPACT_WEIGHT], LEAST_WEIGHT, 1 - LEAST_WEIGHT))
        weights = {COST: (1 - weight) / spread[0], IMPACT: weight / spread[1]}
        least, wanted = self._chain.coverage.min(initial=1.0), genes[FLOOR]
        barred = np.zeros((len(self._chain.sites), 1, self._chain.periods), dtype=bool)
        barred[self._expanding] = genes[EXPANSIONS:].reshape(-1, 1, self._chain.periods) < BARRED
        for share, bars in ((wanted, barred), (wanted / 2, np.zeros_like(barred))):
            whole = Formulation(self._chain)
            whole.model.require("barred expansions", whole.levels <= 0, bars)
            floor = Limit(FILL, low=least + share * (ends[:, 2].max() - least) - 1e-9)
            effort = SolveLimits(seed=int(genes[SEED] * 2**31))
            diver = DivingHeuristic(
                whole.model, whole.integer_blocks(), Goal(weights, (floor,)), effort
            )
            if diver.relaxation.status is SolveStatus.OPTIMAL and diver.dive():
                assert diver.best.values is not None
                return whole.decisions(diver.best.values)
        return self._any_plan

    @cached_property
    def _payoff_table(self) -> np.ndarray | None:
        """[objective, axis]: the values at the relaxation's best on each. None if infeasible."""
        model = Formulation(self._chain).model
        solver, ends = Solver(model, relaxed=True), []
        for weights in ({COST: 1.0}, {IMPACT: 1.0}, {FILL: -1.0}):
            if (values := solver.solve(Goal(weights)).values) is None:
                return None
            ends.append([model.objectives[key].value(values) for key in KEYS])
        # The fairest takes no care of cost or impact, so its own would stretch their ranges.
        ends[2][:2] = ends[0][:2]
        return np.array(ends)

    @cached_property
    def _any_plan(self) -> Operations | None:
        """The first feasible plan that the MILP finds. Raises `NoPlan` where there is none."""
        whole = Formulation(self._chain)
        found = solve_and_polish(whole.model, Goal({COST: 1.0}), SolveLimits(gap=1.0))
        if found.status is SolveStatus.INFEASIBLE:
            raise NoPlan(explain_infeasibility(self._chain))
        return None if found.values is None else whole.decisions(found.values)
