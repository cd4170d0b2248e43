"""The locked rows of Open sites, Output and Shipments, which every new plan keeps."""

from __future__ import annotations

from dataclasses import replace
from typing import TypeVar

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.models.common.frames import positions
from solvers.models.common.locks import is_locked, with_locked_column
from solvers.models.common.siting.data import FlowRows, LockedQuantities, SitePlan, SitingData
from solvers.models.common.siting.routes import Routes
from solvers.models.common.siting.tables import plan_frames

Data = TypeVar("Data", bound=SitingData)


def with_locks(book: Book, data: Data) -> Data:
    """The data with the locked rows of its own plan. A site that one of them uses must be open."""
    if (own := data.current) is None:
        return data
    opened = np.zeros(len(data.sites), dtype=bool)
    names = book.table("Open sites")["Site"][is_locked(book, "Open sites")]
    opened[positions(names, data.sites.name.tolist())] = True
    output = _locked(own.output, is_locked(book, "Output"))
    shipments = _locked(own.shipments, is_locked(book, "Shipments"))
    needed, locks, candidates = opened.copy(), None, data.candidates
    for moves in (output, shipments):
        real = moves.quantity > data.tolerance
        needed[moves.origin[real]] = needed[moves.destination[real]] = True
    if len(output.step) or len(shipments.step):
        made = _by_route(output, data.production.routes)
        locks = LockedQuantities(made, _by_route(shipments, data.transport.routes))
    elif not opened.any():
        return data
    forced = candidates.forced_open | (needed & candidates.free)
    return replace(
        data,
        candidates=replace(candidates, forced_open=forced),
        locked_rows=SitePlan(opened, output, shipments),
        locks=locks,
    )


def with_locked_columns(
    data: SitingData, frames: dict[str, pd.DataFrame], item_column: str
) -> dict[str, pd.DataFrame]:
    """A plan's sheets, each with the column Locked."""
    locked = plan_frames(data, data.locked_rows, item_column) if data.locked_rows else {}
    return {name: with_locked_column(frame, locked.get(name)) for name, frame in frames.items()}


def _locked(moves: FlowRows, marks: np.ndarray) -> FlowRows:
    """Those of the workbook's `moves` that are marked in `marks` [row of their sheet]."""
    assert moves.row is not None
    return FlowRows(*(column[marks[moves.row]] for column in vars(moves).values()))


def _by_route(moves: FlowRows, routes: Routes) -> np.ndarray:
    """The quantities as [route, step], and NaN where there is no row."""
    count = replace(moves, quantity=np.ones(len(moves.step))).to_array(routes)
    return np.where(count > 0, moves.to_array(routes), np.nan)
