"""The truth about a plan: its objectives, and the rules that it breaks."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np

from solvers.core.plan import BrokenRule, Evaluation
from solvers.models.common.network_columns import MATERIAL_KIND, PLANT, SUPPLIER, WAREHOUSE
from solvers.models.supply_plan.data import Chain
from solvers.models.supply_plan.ledger import Ledger
from solvers.models.supply_plan.operations import Operations, Rows
from solvers.models.supply_plan.tables import BATCHES, LEVELS, SHIPMENTS

Cell = tuple[int, int, int]
DIGITS = 10
"""Of an objective. A plan that was solved to lie on a limit must not miss it in the twelfth."""


def evaluate(chain: Chain, plan: Operations) -> Evaluation:
    ledger = Ledger(chain, plan)
    cost = sum(part.sum() for part in ledger.costs().values())
    impact = sum(part.sum() for part in ledger.impacts().values())
    values = [
        float(f"{value:.{DIGITS}g}") + 0.0 for value in (cost, impact, ledger.fill_rate.min())
    ]
    checks = (_lanes, _suppliers, _plants, _stock, _warehouses, _customers, _levels)
    return Evaluation(tuple(values), tuple(rule for check in checks for rule in check(ledger)))


def _lanes(ledger: Ledger) -> Iterator[BrokenRule]:
    chain, moves = ledger.chain, ledger.plan.shipments
    site, item = chain.sites.name, chain.items.name
    is_bought = chain.sites.are(SUPPLIER)[moves.origin]
    misplaced = is_bought != chain.items.are(MATERIAL_KIND)[moves.item]
    for index in np.flatnonzero(((ledger.lane < 0) | misplaced) & (moves.quantity > 0)):
        fault = "Lanes has no such lane."
        if ledger.lane[index] >= 0:
            fault = f"that lane carries only {'materials' if is_bought[index] else 'products'}."
        message = (
            f"{item[moves.item[index]]} goes from {site[moves.origin[index]]} to "
            f"{site[moves.destination[index]]} in period {moves.period[index] + 1}, but {fault}"
        )
        yield BrokenRule("Lane", message, SHIPMENTS, _row(moves, index))


def _suppliers(ledger: Ledger) -> Iterator[BrokenRule]:
    chain = ledger.chain
    most = _available(chain, np.where(chain.terms.supplies, chain.terms.capacity, 0))
    sold = ledger.shipped * chain.sites.are(SUPPLIER)[:, None, None]
    yield from _past(ledger, "Supplier capacity", sold, most, "ships", "it can sell", _leaving)


def _plants(ledger: Ledger) -> Iterator[BrokenRule]:
    chain, made = ledger.chain, ledger.made
    plants, extra = chain.plants, ledger.extra[:, None]
    run = ledger.batches.sum(axis=1)
    for site, period in np.argwhere(run > plants.most_batches[:, None]):
        message = (
            f"{chain.sites.name[site]} runs {run[site, period]:,.0f} batches in period "
            f"{period + 1}; it can run {plants.most_batches[site]:,.0f}."
        )
        rows = ledger.plan.batches
        first = np.argmax((rows.plant == site) & (rows.period == period))
        yield BrokenRule("Batches per period", message, BATCHES, _row(rows, first))
    size = _available(chain, plants.batch_size[:, None])
    size = size + extra / np.maximum(plants.most_batches, 1)[:, None, None]
    held = ledger.batches * size
    yield from _past(ledger, "Batch size", made, held, "makes", "its batches hold", _making)
    most = np.where(
        chain.terms.supplies[..., None], _available(chain, chain.terms.capacity) + extra, 0
    )
    yield from _past(ledger, "Plant capacity", made, most, "makes", "it can make", _making)
    is_output = np.outer(chain.sites.are(PLANT), ~chain.items.are(MATERIAL_KIND))[..., None]
    shipped, rule = ledger.shipped * is_output, "All that is made is shipped"
    yield from _past(ledger, rule, made, shipped, "makes", "it ships", _making)
    yield from _past(ledger, rule, shipped, made, "ships", "it makes", _leaving)


def _stock(ledger: Ledger) -> Iterator[BrokenRule]:
    chain, stock = ledger.chain, ledger.stock
    # A lack lasts until it is made good, so only the period in which it grows is named.
    lack = np.maximum(-stock, 0)
    grown = np.diff(lack, axis=2, prepend=0) > ledger.noise
    used = (ledger.shipped + ledger.consumed) * grown
    had = np.maximum(used - lack, 0)
    yield from _past(ledger, "Stock below zero", used, had, "needs", "it has", _leaving)
    room = ledger.extra * chain.sites.are(WAREHOUSE)[:, None]
    most = chain.terms.capacity[..., None] + room[:, None]
    yield from _past(ledger, "Storage capacity", stock, most, "holds", "it can hold", _arriving)


def _warehouses(ledger: Ledger) -> Iterator[BrokenRule]:
    chain, rule, can = ledger.chain, "Disrupted warehouse", "it can handle"
    disrupted = chain.sites.are(WAREHOUSE)[:, None] & (chain.available < 1)
    most = np.where(disrupted[:, None], _available(chain, chain.terms.capacity), np.inf)
    yield from _past(ledger, rule, ledger.received, most, "receives", can, _arriving)
    yield from _past(ledger, rule, ledger.shipped, most, "ships", can, _leaving)


def _customers(ledger: Ledger) -> Iterator[BrokenRule]:
    chain, delivered = ledger.chain, ledger.delivered
    yield from _past(ledger, "Demand", delivered, chain.demand, "gets", "it wants", _arriving)
    least = chain.coverage[:, None] * chain.demand
    yield from _past(ledger, "Minimum coverage", least, delivered, "must get", "it gets", _arriving)


def _levels(ledger: Ledger) -> Iterator[BrokenRule]:
    chain, used = ledger.chain, ledger.plan.levels
    for index, (site, level, period) in enumerate(
        zip(used.site, used.level, used.period, strict=True)
    ):
        if not ledger.is_offered[index]:
            fault = "Expansions has no such level"
        elif chain.available[site, period] < 1:
            fault = "a disrupted site cannot expand"
        elif level and not ledger.in_use[site, level - 1, period]:
            fault = f"not level {level}, which it needs"
        else:
            continue
        uses = f"{chain.sites.name[site]} uses level {level + 1} in period {period + 1}"
        yield BrokenRule("Expansion", f"{uses}, but {fault}.", LEVELS, _row(used, index))


def _available(chain: Chain, capacity: np.ndarray) -> np.ndarray:
    """[site, item, period]. None of an unlimited capacity is nothing."""
    share = chain.available[:, None]
    return np.where(share > 0, capacity[..., None], 0.0) * share


def _past(
    ledger: Ledger,
    rule: str,
    amount: np.ndarray,
    limit: np.ndarray,
    does: str,
    allowed: str,
    culprit: Callable[[Operations, Cell], tuple[str, Rows, np.ndarray]],
) -> Iterator[BrokenRule]:
    chain = ledger.chain
    for site, item, period in np.argwhere(amount > limit + ledger.noise).tolist():
        cell = (site, item, period)
        message = (
            f"{chain.sites.name[site]} {does} {amount[cell]:,.8g} of {chain.items.name[item]} in "
            f"period {period + 1}; {allowed} {limit[cell]:,.8g}."
        )
        sheet, rows, concerned = culprit(ledger.plan, cell)
        concerned = np.flatnonzero(concerned & (rows.period == period))
        yield BrokenRule(rule, message, sheet, _row(rows, concerned[0]) if len(concerned) else None)


def _making(plan: Operations, cell: Cell) -> tuple[str, Rows, np.ndarray]:
    rows = plan.batches
    return BATCHES, rows, (rows.plant == cell[0]) & (rows.product == cell[1])


def _leaving(plan: Operations, cell: Cell) -> tuple[str, Rows, np.ndarray]:
    rows = plan.shipments
    return SHIPMENTS, rows, (rows.origin == cell[0]) & (rows.item == cell[1])


def _arriving(plan: Operations, cell: Cell) -> tuple[str, Rows, np.ndarray]:
    rows = plan.shipments
    return SHIPMENTS, rows, (rows.destination == cell[0]) & (rows.item == cell[1])


def _row(rows: Rows, index: int | np.integer) -> int | None:
    return int(rows.row[index]) if rows.row[index] >= 0 else None
