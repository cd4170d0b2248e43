"""What a plan assumed, which a workbook keeps beside it, so that a later run can tell what is new.

It is by code and date, so it outlasts new materials and a new Start date.
"""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.models.replenishment.problem.plan import EditedSchedule, Schedule, spread
from solvers.models.replenishment.problem.plant import NEVER, Plant
from solvers.models.replenishment.problem.simulate import simulate
from solvers.models.replenishment.problem.tail import BASIS_MARK, tail_as_text

MOST_DAYS, MOST_BYTES = 180, 400_000_000
"""Later days decide no order of the next week. A longer text is damaged."""
KEYS = {
    "Materials": ("Material",),
    "Offers": ("Material", "Supplier"),
    "Supplier terms": ("Supplier",),
    "Exchange rates": ("Currency",),
    "Warehouses": ("Warehouse",),
    "Closed days": ("Date",),
    "Budget": ("From", "To"),
}
"""The tables of terms, each with the columns by which its rows are recognised."""
_NO_TERMS = {
    "Description",
    "Name",
    "Unit cost",
    "Start date",
    "Days",
    "Cost tolerance",
    "Steady days",
}
"""These decide no order, or move a little on most days."""
Terms = Mapping[str, Mapping[str, list[Any]]]
"""By table and column, the cells: numbers, texts and None. Settings is a table of one row."""


class Projection(NamedTuple):
    """How each material stands with everything on time. All are [material, day]."""

    opening: np.ndarray
    """Stock in the morning that is usable or will be, less the backlog."""
    arrivals: np.ndarray
    """Of open and planned orders."""
    needs: np.ndarray
    ordered: np.ndarray
    """By the day on which the plan orders it."""
    balance: np.ndarray
    """Usable stock at the close, less the backlog."""

    @classmethod
    def of(cls, plant: Plant, schedule: Schedule) -> Projection:
        """The projection under the plan's listed rows."""
        listed = schedule.before(plant.horizon)
        stock, shape = simulate(plant, listed), plant.requirement.shape
        goods, orders = stock.deliveries, listed.orders
        usable = goods.quantity * (goods.release < NEVER)
        comes = np.r_[plant.lots.is_open_order, np.ones(len(orders), bool)]
        arrivals = spread(shape, (goods.material, goods.arrival), usable * comes)
        flow = arrivals - plant.requirement - stock.expired.sum(axis=1)
        at_first = spread(shape[:1], (goods.material,), usable * ~comes)
        opening = at_first[:, None] + np.cumsum(flow, axis=1) - flow
        ordered = spread(shape, (plant.material_of(orders), orders.day), plant.quantity(orders))
        whole = opening, arrivals, plant.requirement, ordered, stock.usable.sum(axis=1)
        return cls(*(each[:, :MOST_DAYS] for each in whole))


@dataclass(frozen=True, eq=False)
class Basis:
    start: np.datetime64
    horizon: int
    materials: list[str]
    projection: Projection
    overdue: np.ndarray
    """[material]: on order and past its date."""
    drift: np.ndarray
    """[material]: the sum of the small losses of stock that its orders have not answered."""
    edited: np.ndarray
    """[material]: marks those with a line that the buyer set, which no search has answered."""
    terms: Terms


def overdue_quantity(plant: Plant, day: int = 0) -> np.ndarray:
    """[material]: what is on order and was due before that day."""
    lots = plant.lots
    return spread(plant.shape[:1], (lots.material,), lots.quantity * (lots.due < day))


def terms_of(book: Book) -> Terms:
    """The settings and the tables of terms, without their blank columns."""
    settings = {each.name: [book.setting(each.name)] for each in book.schema.settings}
    tables = {"Settings": pd.DataFrame(settings), **{name: book.table(name) for name in KEYS}}
    return {
        name: {
            column: _cells(table[column])
            for column in table
            if column not in _NO_TERMS and table[column].notna().any()
        }
        for name, table in tables.items()
    }


def _cells(column: pd.Series) -> list[Any]:
    """A column as JSON holds it."""
    values = column.dt.strftime("%Y-%m-%d") if column.dtype.kind == "M" else column
    return list(values.astype(object).where(column.notna(), None))


def plan_record(book: Book, plant: Plant, schedule: Schedule) -> str:
    """The plan's tail and its basis, as the text that a workbook keeps."""
    return tail_as_text(plant, schedule) + basis_as_text(book, plant, schedule)


def basis_as_text(book: Book, plant: Plant, schedule: Schedule) -> str:
    """The basis of a plan for this book, packed."""
    drift = plant.news.drift if plant.news else np.zeros(plant.shape[0])
    set_by_hand = schedule.edited_lines if isinstance(schedule, EditedSchedule) else ()
    edited = plant.offers.material[[offer for offer, _ in set_by_hand]]
    head = {
        "start": str(plant.start),
        "horizon": plant.horizon,
        "materials": plant.materials.code.tolist(),
        "overdue": overdue_quantity(plant).tolist(),
        "drift": drift.tolist(),
        "edited": np.isin(np.arange(plant.shape[0]), edited).tolist(),
        "terms": terms_of(book),
    }
    projection = np.array(Projection.of(plant, schedule), "<f4").tobytes()
    packed = zlib.compress(json.dumps(head).encode() + b"\n" + projection, level=1)
    return BASIS_MARK + base64.b64encode(packed).decode()


def read_basis(text: str) -> Basis | None:
    """The basis in a workbook's text. None if it has none, or a damaged one."""
    try:
        unpacker = zlib.decompressobj()
        unpacked = unpacker.decompress(base64.b64decode(text.partition(BASIS_MARK)[2]), MOST_BYTES)
        if not unpacker.eof:
            return None
        first_line, _, projection = unpacked.partition(b"\n")
        head = json.loads(first_line)
        shape = len(Projection._fields), len(head["materials"]), -1
        return Basis(
            np.datetime64(head["start"], "D"),
            int(head["horizon"]),
            list(head["materials"]),
            Projection(*np.frombuffer(projection, "<f4").astype(float).reshape(shape)),
            np.array(head["overdue"], float).reshape(shape[1]),
            np.array(head["drift"], float).reshape(shape[1]),
            np.array(head["edited"], bool).reshape(shape[1]),
            dict(head["terms"]),
        )
    except (ValueError, TypeError, LookupError, zlib.error):
        return None
