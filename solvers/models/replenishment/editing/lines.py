"""Turns a buyer's new quantities into an edit of the sheets Orders and Transfers."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.edits import Cell, Edit, plain_columns
from solvers.core.line_editing import LineChange, LineEdit, LineKey, LineOffer, Rounding
from solvers.core.plan import round_significant
from solvers.core.problems import Problems, Refusal
from solvers.core.schema import LOCKED
from solvers.core.wording import amount, counted
from solvers.models.replenishment.analysis.report.today import first_working_day, last_day_to_act
from solvers.models.replenishment.editing.following import following_transfers
from solvers.models.replenishment.editing.making_up import planned_again
from solvers.models.replenishment.editing.scoring import read_edited
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.problem.sheets import order_rows, transfer_rows
from solvers.models.replenishment.problem.tail import tail_as_text

MOST_BATCHES = 1_000_000_000


def line_offers(plant: Plant) -> tuple[LineOffer, ...]:
    """The approved offers that are valid on the first working day, and can be delivered."""
    offers, materials, tables = plant.offers, plant.materials, plant.tables
    usable = _in_force(plant, first_working_day(plant)) & (tables.max_batches > 0)
    usable &= tables.may_store[offers.material].any(axis=1)

    def described(offer: int) -> LineOffer:
        material, size = offers.material[offer], float(offers.batch_size[offer])
        least, steps = tables.min_batches[offer], offers.break_batches[offer]
        higher = steps[(steps > least) & (steps <= tables.max_batches[offer]) & np.isfinite(steps)]
        batches = np.append(least, higher)
        prices = offers.batch_price(offer, batches) / size / offers.rate[offer]
        return LineOffer(
            offers.supplier[offer],
            plant.suppliers.name[offers.seller[offer]] or "",
            materials.code[material],
            materials.description[material] or "",
            materials.unit[material] or "",
            size,
            offers.currency[offer],
            tuple(
                (round_significant(count * size), round_significant(price))
                for count, price in zip(batches, prices, strict=True)
            ),
            tuple(plant.warehouses.name[tables.may_store[material]]),
        )

    return tuple(map(described, np.flatnonzero(usable).tolist()))


def change_lines(plant: Plant, book: Book, changes: Sequence[LineChange]) -> LineEdit:
    """The edit that gives the book's plan these quantities, locked, with later rows to suit."""
    problems = Problems()
    edited, whole = read_edited(plant, book, problems)
    if problems.has_errors:
        raise Refusal("The plan's rows have errors. Mend them first, under Plan > Edit the plan.")
    orders, made, roundings = whole.orders, Orders.of(), []
    for line, quantity in changes:
        wanted = _as_row(edited, orders, line)
        same_line = orders.on_lines_of(wanted)
        same_row = same_line & (orders.warehouse == wanted.warehouse)
        beside = int(orders.batches[same_line & ~same_row].sum())
        batches, rounding = _rounded(edited, int(wanted.offer[0]), quantity, beside)
        # The first row stays, so that it keeps its Reference and the planner's notes.
        row = orders.row[same_row][:1] if same_row.any() and batches else wanted.row
        wanted = replace(wanted, batches=np.array([batches], np.int64), row=row)
        orders, made = orders[~same_row] + wanted[wanted.batches > 0], made + wanted
        roundings.append(rounding)
    _refuse_rest_below_minimum(edited, orders, made[made.batches == 0])

    materials = plant.material_of(made)
    is_kept, new = following_transfers(edited, whole, orders, materials)
    first_free = max(last_day_to_act(plant), int(made.day.max())) + 1
    after = Schedule(orders, whole.transfers[is_kept] + new)
    after = planned_again(edited, after, materials, first_free)

    old, listed = whole.before(plant.horizon), after.before(plant.horizon)
    gone = Schedule(
        old.orders[~np.isin(old.orders.row, listed.orders.row)],
        old.transfers[~np.isin(old.transfers.row, listed.transfers.row)],
    )
    later = listed.orders[(listed.orders.row < 0) & (listed.orders.day >= first_free)]
    trucked = listed.transfers[listed.transfers.row < 0]
    quantities = tuple(map(round_significant, plant.quantity(made).tolist()))
    edit = Edit(
        _title(changes, quantities),
        (
            *_order_cells(book, edited, orders, made, later),
            *_new_rows(book, "Transfers", transfer_rows(plant, trucked)),
        ),
        _dropped(Orders=gone.orders.row, Transfers=gone.transfers.row),
        unlisted=tail_as_text(edited, after),
    )
    replanned = later + gone.orders[gone.orders.day >= first_free]
    counts = len(replanned.lines()[0]), _trips(gone.transfers + trucked)
    return LineEdit(edit, quantities, tuple(roundings), *counts)


def _in_force(plant: Plant, day: int) -> np.ndarray:
    offers = plant.offers
    return np.asarray(offers.approved & offers.is_valid(slice(None), day))


def _as_row(plant: Plant, orders: Orders, line: LineKey) -> Orders:
    """The line as one new row with no batches. Its offer is the one in use, or else in force."""
    offers, day = plant.offers, int((np.datetime64(line.order_date) - plant.start).astype(int))
    fits = (offers.supplier == line.supplier) & np.isclose(
        offers.batch_size, line.batch_size, rtol=1e-9, atol=0
    )
    fits &= plant.materials.code[offers.material] == line.material
    in_use = orders.offer[fits[orders.offer] & (orders.day == day)]
    ranked = [*in_use, *np.flatnonzero(fits & _in_force(plant, day)), *np.flatnonzero(fits)]
    warehouse = plant.warehouses.name.tolist().index(line.warehouse)
    return Orders.of(ranked[:1], [day], [warehouse], [0])


def _rounded(plant: Plant, offer: int, quantity: float, beside: int) -> tuple[int, Rounding]:
    """The batches for a quantity, where the line has `beside` more for other warehouses."""
    exact = round(quantity / plant.offers.batch_size[offer], 9)
    if exact > MOST_BATCHES:
        raise Refusal(f"That is more than {MOST_BATCHES:,} packs. Enter a smaller quantity.")
    batches = max(math.ceil(exact), quantity > 0)
    least, most = plant.tables.min_batches[offer] - beside, plant.tables.max_batches[offer] - beside
    if 0 < batches < least:
        return int(least), Rounding.MINIMUM
    if batches > max(most, 0):
        return int(max(most, 0)), Rounding.MAXIMUM
    return int(batches), Rounding.NONE if batches == exact else Rounding.PACK


def _refuse_rest_below_minimum(plant: Plant, orders: Orders, dropped: Orders) -> None:
    """What stays of a line is locked, so no search could bring it up to the offer's minimum."""
    for at, offer in enumerate(dropped.offer.tolist()):
        rest = orders[orders.on_lines_of(dropped[at : at + 1])]
        left, least = int(rest.batches.sum()), int(plant.tables.min_batches[offer])
        if 0 < left < least:
            size, material = plant.offers.batch_size[offer], plant.offers.material[offer]
            places = " and ".join(dict.fromkeys(plant.warehouses.name[rest.warehouse]))
            raise Refusal(
                f"That would leave {amount(left * size)} of {plant.materials.code[material]} for "
                f"{places}, and the offer's minimum is {amount(least * size)}. Raise that "
                "quantity first, or select the rows and drop them together."
            )


def _order_cells(
    book: Book, plant: Plant, orders: Orders, made: Orders, later: Orders
) -> Iterator[Cell]:
    """The cells that resize or add the rows `made` and close their lines, and that add `later`."""
    for row, batches in zip(made.row.tolist(), made.batches.tolist(), strict=True):
        if row >= 0:
            yield Cell("Orders", row, "Batches", float(batches))
    # A closed line may hold only locked rows, so those for other warehouses are locked too.
    for row in orders.row[orders.on_lines_of(made) & (orders.row >= 0)].tolist():
        yield Cell("Orders", row, LOCKED, True)
    closing = replace(made, batches=made.batches * 0)
    closing = closing[closing.lines()[0]]
    added = made[(made.row < 0) & (made.batches > 0)] + closing[~plant.is_closed(closing)]
    is_locked = np.arange(len(added) + len(later)) < len(added)
    rows = order_rows(plant, added + later).assign(**{LOCKED: is_locked})
    yield from _new_rows(book, "Orders", rows)


def _new_rows(book: Book, table: str, rows: pd.DataFrame) -> Iterator[Cell]:
    first = len(book.frames.get(table, ()))
    for column, values in plain_columns(rows).items():
        yield from (Cell(table, row, column, value) for row, value in enumerate(values, first))


def _dropped(**rows: np.ndarray) -> dict[str, list[int]]:
    return {table: each.tolist() for table, each in rows.items() if len(each)}


def _trips(transfers: Transfers) -> int:
    """The transfers, of which those of one material, warehouse and day count as one."""
    return len({each[:3] for each in transfers.contents()})


def _title(changes: Sequence[LineChange], quantities: Sequence[float]) -> str:
    if len(changes) > 1:
        return f"{counted(len(changes), 'line')} {'changed' if any(quantities) else 'dropped'}"
    line, done = changes[0].line, f"set to {amount(quantities[0])}" if quantities[0] else "dropped"
    return f"{line.material} from {line.supplier} {done}"
