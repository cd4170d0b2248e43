"""Scales an objective's costs into the range that HiGHS can weigh, and its answers back."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solvers.engines.linear import power_of_two

LARGEST_COST = 1e6
"""The largest cost that scaling aims to leave. HiGHS loses its way among larger ones."""
FINEST_COST = 1e-2
"""The smallest scaled cost that HiGHS weighs well, given its dual tolerance of 1e-7."""
ROUNDING = 1e-12
CAP_TIMES_OBJECTIVE = 1e3
"""The cap on a cost, as a multiple of the objective, where a huge penalty drowns the others."""


@dataclass(frozen=True, eq=False)
class CostScaling:
    """How the costs that HiGHS holds, `costs / scale`, stand for the goal's."""

    costs: np.ndarray
    """[column], capped, in the goal's units."""
    scale: float
    capped_off: np.ndarray
    """[column]: what the cap took off each cost."""

    def magnitude(self, value: float) -> float:
        """The size of an objective `value`. For 0, that of the largest gain that it may miss."""
        is_zero = abs(value) < self._smallest / LARGEST_COST
        return -self.costs.min(initial=0.0) if is_zero else abs(value)

    def drowns(self, value: float) -> bool:
        """Whether an objective of this size is made of costs too small for HiGHS to weigh."""
        if self._smallest >= FINEST_COST * self.scale:
            return False
        return 0 < self.magnitude(value) < min(self.scale, self.costs.max() / CAP_TIMES_OBJECTIVE)

    @cached_property
    def _smallest(self) -> float:
        """The least absolute cost that is not 0. Infinite if all are 0."""
        return np.abs(self.costs[self.costs != 0]).min(initial=np.inf)

    def objective(self, scaled: float, values: np.ndarray) -> float:
        """The true cost of the solution `values`, whose objective HiGHS gives as `scaled`."""
        return self._unscaled(scaled) + float(self.capped_off @ values)

    def bound(self, scaled: float) -> float:
        """HiGHS's bound in the goal's units, or -inf where its tolerance may have made it up."""
        return -math.inf if self.drowns(scaled * self.scale) else self._unscaled(scaled)

    def _unscaled(self, scaled: float) -> float:
        """A value in the goal's units. What is only the rounding error of one cost becomes 0."""
        value = scaled * self.scale
        return 0.0 if abs(value) < ROUNDING * min(self._smallest, self.scale) else value


def cost_scale(costs: np.ndarray) -> float:
    """The power of two to divide costs by: near their median, or more if the largest needs it."""
    sizes = np.abs(costs[costs != 0])
    if not len(sizes):
        return 1.0
    return float(power_of_two(max(np.median(sizes), sizes.max() / LARGEST_COST)))
