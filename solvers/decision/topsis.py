"""TOPSIS (Hwang and Yoon, 1981): ranks alternatives that are measured in several ways."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np


def closeness(measures: np.ndarray, more_is_better: Sequence[bool]) -> np.ndarray:
    """For each row of `measures` [alternative, measure], from 0 (worst on all) to 1 (best on all).

    The measures weigh the same. Alternatives that do not differ at all get 0.5.
    """
    lengths = np.linalg.norm(measures, axis=0)
    gains = measures / np.where(lengths > 0, lengths, 1.0) * np.where(more_is_better, 1.0, -1.0)
    to_best = np.linalg.norm(gains - gains.max(axis=0), axis=1)
    to_worst = np.linalg.norm(gains - gains.min(axis=0), axis=1)
    both = to_best + to_worst
    return np.divide(to_worst, both, out=np.full(len(gains), 0.5), where=both > 0)
