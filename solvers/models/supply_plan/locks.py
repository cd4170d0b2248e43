"""The locked rows of a plan's sheets: reading them, and checking a plan against them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.plan import BrokenRule
from solvers.core.wording import amount, counted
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


def first_locks(chain: SupplyChain, count: int) -> SupplyChain:
    """A copy in which only the first `count` locked rows hold, counted sheet by sheet."""
    kept = []
    for rows in chain.locked.sheets:
        kept.append(rows.where(np.arange(len(rows)) < count))
        count -= len(rows)
    return replace(chain, locked=Operations(*kept))
