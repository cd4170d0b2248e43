"""Which plans no planner would choose."""

from __future__ import annotations

import numpy as np

HAIR = 2e-5
"""A gain of this share in impact or fill rate is the solver's noise, not a trade-off."""
DEARER = 0.01


def worth_showing(values: np.ndarray) -> np.ndarray:
    """Marks the rows of `values` [plan, axis] that do not pay dearly for a mere hair."""
    cost, impact, fill = values.T
    as_clean = impact <= (impact + HAIR * np.abs(impact))[:, None]
    as_fair = fill >= (fill - HAIR)[:, None]
    return ~np.any(as_clean & as_fair & (cost < (1 - DEARER) * cost[:, None]), axis=1)
