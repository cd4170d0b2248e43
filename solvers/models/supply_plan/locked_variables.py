"""What the locked rows fix in the MILP."""

from __future__ import annotations

import numpy as np

from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel
from solvers.models.common.frames import scatter_sum
from solvers.models.supply_plan.data import SupplyChain


def locked_batches(chain: SupplyChain) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """As [site, item, period]: where a row of Batches is locked, its count and its quantity."""
    rows = chain.locked.batches
    cells = rows.plant, rows.product, rows.period
    is_fixed, count, quantity = (
        scatter_sum(chain.demand.shape, each, *cells)
        for each in (np.ones(len(rows)), rows.count, rows.quantity)
    )
    return is_fixed > 0, count, quantity


def locked_levels(chain: SupplyChain) -> np.ndarray:
    """Marks the [site, level, period] that are locked, or lie below a locked level."""
    rows, offered = chain.locked.levels, chain.expansions.offered
    top = np.full((len(offered), chain.periods), -1)
    np.maximum.at(top, (rows.site, rows.period), rows.level)
    return np.arange(offered.shape[1])[:, None] <= top[:, None]


class LockedShipments:
    """Splits a flow by mode wherever one of its modes is locked, as the MILP otherwise does not."""

    def __init__(self, chain: SupplyChain, lane: np.ndarray, item: np.ndarray) -> None:
        """`lane` and `item` [arc] name the MILP's flows."""
        rows, arc_of = chain.locked.shipments, np.full((len(chain.lanes) + 1, len(chain.items)), -1)
        arc_of[lane, item] = np.arange(len(lane))
        arc = arc_of[chain.lanes.between(rows.origin, rows.destination), rows.item]
        self._stranded = float(rows.quantity[arc < 0].sum())
        rows, arc = rows.where(arc >= 0), arc[arc >= 0]
        cells, which = np.unique(arc * chain.periods + rows.period, return_inverse=True)
        self.arc, self.period = np.divmod(cells, chain.periods)
        self._lane, shape = lane[self.arc], (len(cells), len(chain.modes.name))
        self._least = scatter_sum(shape, rows.quantity, which, rows.mode)
        is_fixed = scatter_sum(shape, np.ones(len(rows)), which, rows.mode) > 0
        self._most = np.where(is_fixed, self._least, np.inf)

    def add_to(
        self, model: LinearModel, flow: Expression, carried: Expression, unit: np.ndarray
    ) -> None:
        """Σ by mode = flow [arc, period], and Σ by mode ≤ carried [lane, mode, period]."""
        self.by_mode = model.variables(
            self._least.shape, self._least, self._most, unit=unit[self.arc, None]
        )
        """[locked flow, mode]"""
        modes = np.arange(carried.shape[1])
        cells = self._lane[:, None], modes, self.period[:, None]
        self.carried = self.by_mode.spread(carried.shape, *cells)
        if len(self.arc):
            model.require("locked", self.by_mode.sum(axis=1) == flow[self.arc, self.period])
            model.require("locked", carried[cells] >= self.carried[cells])
        if self._stranded:
            model.require("locked with no lane", Expression(np.zeros(1)) >= 1)
