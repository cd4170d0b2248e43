"""What has happened since the current plan was made."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    pass


@dataclass(frozen=True, eq=False)
class News:
    steady_days: int
    firmness: np.ndarray
    """[material]: how many times the usual a change to its orders of those days has to save. It is
    1 for a material with news."""
    reasons: np.ndarray
    """[material]: clauses on what has moved, however little, or an empty text."""
    reasons_from: np.ndarray
    new_days_from: np.ndarray
    """[material]: the first order day that those bear on, and the first that the days which have
    entered the horizon do. Either may be NEVER."""
    drift: np.ndarray
    """[material]: the sum of the small losses of stock that its orders are kept in spite of."""
