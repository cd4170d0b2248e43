"""Which plan to recommend where the cheapest may serve nobody."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

AS_WELL_SERVED = 1e-6
"""Of the range of the plans."""


def cheapest_of_best_served(plans: Sequence[tuple[float, float]]) -> int:
    """Each plan is its cost, and a measure of its service on which less is better."""
    cost, unserved = np.array(plans).T
    best = unserved <= unserved.min() + AS_WELL_SERVED * np.ptp(unserved)
    return int(np.lexsort([unserved, np.where(best, cost, np.inf)])[0])
