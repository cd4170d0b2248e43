"""Finds the rows of Offers that are the price breaks of one offer."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence

import numpy as np


def price_scales(
    identity: Sequence[Hashable], from_batches: np.ndarray, min_batches: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each row's offer, and the rows and the fewest batches of the breaks, as [offer, break].

    Rows of one `identity` are one offer if they differ in From quantity or Minimum quantity, which
    are given here in batches. A row that repeats both is an offer of its own. Of breaks that whole
    batches reach together, the highest counts.
    """
    offers: dict[Hashable, int] = {}
    scales: list[dict[tuple[float, float], int]] = []
    sheet_offer = np.zeros(len(identity), np.int64)
    for row, key in enumerate(identity):
        begins = max(from_batches[row], min_batches[row]), from_batches[row]
        offer = offers.setdefault(key, len(scales))
        if offer == len(scales) or begins in scales[offer]:
            offer = len(scales)
            scales.append({})
        scales[offer][begins], sheet_offer[row] = row, offer

    breaks = [
        {max(math.ceil(begins - 1e-9), 1): row for (begins, _), row in sorted(scale.items())}
        for scale in scales
    ]
    shape = len(breaks), max(map(len, breaks), default=1)
    rows, batches = np.zeros(shape, np.int64), np.full(shape, np.inf)
    for offer, own in enumerate(breaks):
        rows[offer] = own[max(own)]
        batches[offer, : len(own)], rows[offer, : len(own)] = list(own), list(own.values())
    return sheet_offer, rows, batches
