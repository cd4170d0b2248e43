"""What a location uses and costs a day, by the stock that it holds."""

from __future__ import annotations

import numpy as np

from solvers.models.ideal_stock.data import NOISE, Locations

Where = int | slice | np.ndarray
EVERYWHERE = slice(None)


def freezers(locations: Locations, stock: np.ndarray, at: Where = EVERYWHERE) -> np.ndarray:
    """How many run. One that is exactly full does not start the next."""
    return np.ceil(stock / locations.freezer_capacity[at] * (1 - NOISE))


def energy(locations: Locations, stock: np.ndarray, at: Where = EVERYWHERE) -> np.ndarray:
    """`stock` is broadcast against the locations `at`."""
    running = freezers(locations, stock, at)
    last_fill = stock / locations.freezer_capacity[at] - (running - 1)
    cooling = np.where(running > 0, running + rise(locations, last_fill, at), 0.0)
    steady = locations.fixed_energy[at] + locations.unit_energy[at] * stock
    return steady + locations.freezer_energy[at] * cooling


def rise(locations: Locations, fill: np.ndarray | float, at: Where = EVERYWHERE) -> np.ndarray:
    """What its load adds to the last freezer, in freezers."""
    exponent = locations.steepness[at] * (1 - fill / locations.midpoint[at])
    return locations.rise[at] / (1 + np.exp(np.minimum(exponent, 700)))


def holding_cost(locations: Locations, stock: np.ndarray, at: Where = EVERYWHERE) -> np.ndarray:
    return locations.holding_cost[at] * stock / locations.capacity[at]
