"""The locked rows of a plan's sheets: reading them, checking a plan, and holding them in a MILP."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.wording import amount, counted
from solvers.engines.expression import Expression
from solvers.engines.linear import LinearModel
from solvers.models.common.frames import scatter_sum
from solvers.models.common.locks import is_locked
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.operations import Batches, Operations, PlanRows, Shipments
from solvers.models.supply_plan.tables import SHEETS

SAME = 1e-7  # the share by which a quantity may differ from a locked one


def read_locks(book: Book, own: Operations | None) -> Operations:
    """The rows of the workbook's plan that are locked."""
    if own is None:
        return Operations.idle()
    parts = zip(own.sheets, SHEETS, strict=True)
    return Operations(*(rows.where(is_locked(book, name)[rows.row]) for rows, name in parts))


def describe(chain: SupplyChain, rows: PlanRows, at: int) -> str:
    """A plan's row as a clause, such as "Mill uses level 1 in period 2"."""
    row, site, item = rows.where(np.array([at])), chain.sites.name, chain.items.name
    when = f"in period {row.period[0] + chain.first_period}"
    if isinstance(row, Batches):
        made = f"{amount(row.quantity[0])} of {item[row.product[0]]}"
        batches = counted(int(row.count[0]), "batch", "batches")
        return f"{site[row.plant[0]]} makes {made} in {batches} {when}"
    if isinstance(row, Shipments):
        sent = f"{amount(row.quantity[0])} of {item[row.item[0]]} to {site[row.destination[0]]}"
        return f"{site[row.origin[0]]} ships {sent} by {chain.modes.name[row.mode[0]]} {when}"
    return f"{site[row.keys[1][0]]} uses level {row.keys[2][0] + 1} {when}"


def changed_locks(chain: SupplyChain, plan: Operations) -> Iterator[BrokenRule]:
    """A broken rule for each locked row that the plan lacks, or has with other amounts."""
    for locked, rows in zip(chain.locked.sheets, plan.sheets, strict=True):
        if not len(locked):
            continue
        keys = np.hstack([locked.keys, rows.keys])
        group = np.unique(keys, axis=1, return_inverse=True)[1].ravel()
        own, theirs = np.split(group, [len(locked)])
        differs = np.zeros(len(locked), dtype=bool)
        for wanted, found in zip(locked.amounts, rows.amounts, strict=True):
            wanted, found = np.bincount(own, wanted), np.bincount(theirs, found, len(group))
            differs |= np.abs(found[own] - wanted[own]) > SAME * wanted[own]
        for at in np.flatnonzero(differs).tolist():
            row = describe(chain, locked, at)
            yield BrokenRule("Locked", f"{row} by a locked row, but the plan differs.")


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


def first_locks(chain: SupplyChain, count: int) -> SupplyChain:
    """A copy in which only the first `count` locked rows hold, counted sheet by sheet."""
    kept = []
    for rows in chain.locked.sheets:
        kept.append(rows.where(np.arange(len(rows)) < count))
        count -= len(rows)
    return replace(chain, locked=Operations(*kept))
