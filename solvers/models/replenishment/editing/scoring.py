"""Scores edited plan sheets on a plant that is already prepared, with nothing planned anew."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.plan import Evaluation
from solvers.core.problems import Problems
from solvers.models.common.units import Units
from solvers.models.replenishment.prepare.current_plan import with_current_plan
from solvers.models.replenishment.prepare.fixed_rows import warn_of_terms_that_fixed_rows_break
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import EditedSchedule, Orders, Schedule
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.sheets import order_marks, transfer_marks
from solvers.models.replenishment.problem.tail import read_tail
from solvers.models.replenishment.strategies.own_plan import own_plan


def score_edited(
    plant: Plant, book: Book, problems: Problems
) -> tuple[Schedule, Evaluation] | None:
    """The plan in a copy of the plant's book that differs only in its plan sheets.

    Its broken rules name the copy's rows, and it is bound by the copy's locks.
    """
    edited, whole = read_edited(plant, book, problems)
    if problems.has_errors:
        return None
    warn_of_terms_that_fixed_rows_break(book, edited.listed, problems)
    orders, transfers, closed = whole.orders, whole.transfers, edited.closed_lines
    is_locked, references = order_marks(edited, orders).values()
    # Of equal rows the last one's marks count, so the unmarked rows of a marked offer go along.
    marked = np.isin(orders.offer, orders.offer[is_locked | pd.notna(references)])
    marks = zip(is_locked[marked], references[marked], strict=True)
    locked = transfers[transfer_marks(edited, transfers)["Locked"]]
    schedule = EditedSchedule(
        replace(orders, row=np.full_like(orders.row, -1)),
        replace(transfers, row=np.full_like(transfers.row, -1)),
        dict(zip(orders[marked].contents(), marks, strict=True)),
        frozenset(locked.contents()),
        frozenset(zip(closed.offer.tolist(), closed.day.tolist(), strict=True)),
    )
    return schedule, evaluate(edited, whole)


def read_edited(plant: Plant, book: Book, problems: Problems) -> tuple[Plant, Schedule]:
    """The plant with that copy's plan as its current one, and this plan with the tail it had."""
    blank = replace(
        plant.listed,
        current=Schedule.empty(),
        locked_orders=frozenset(),
        locked_transfers=frozenset(),
        closed_lines=Orders.of(),
        fixed_cells={},
    )
    listed = with_current_plan(book, blank, Units(book, Problems()), problems)
    assert listed.current is not None
    if plant.rolling is None:
        return listed, listed.current
    edited = replace(plant, rolling=replace(plant.rolling, listed=listed)).with_plan_of(listed)
    if tail := read_tail(plant, book.unlisted):
        return edited, listed.current + tail.rows
    return edited, (None if problems.has_errors else own_plan(edited)) or listed.current
