"""A plan's three objectives, the rules that it breaks, and which to show and recommend."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from solvers.core.objective import Limit, Objective, Sense
from solvers.core.plan import BrokenRule, Evaluation, Plan
from solvers.core.schema import Kind
from solvers.models.common.network_columns import MATERIAL_KIND, PLANT, SUPPLIER, WAREHOUSE
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.locks import changed_locks
from solvers.models.supply_plan.operations import Operations, PlanRows
from solvers.models.supply_plan.simulation import Simulation
from solvers.models.supply_plan.tables import BATCHES, LEVELS, SHIPMENTS

COST, IMPACT, FILL = KEYS = ("total_cost", "environmental_impact", "minimum_fill_rate")

OBJECTIVES = (
    Objective(
        COST,
        "Total cost",
        "Buying, making, storing and moving, with unmet demand, expansions and recovery.",
    ),
    Objective(
        IMPACT,
        "Environmental impact",
        "Of making and moving, weighted over the impact categories.",
        kind=Kind.NUMBER,
    ),
    Objective(
        FILL,
        "Minimum fill rate",
        "The smallest share of its demand that any customer gets, of any product in any period.",
        Sense.MAX,
        Kind.SHARE,
    ),
)
Cell = tuple[int, int, int]
DIGITS = 10
"""Significant digits of an objective, so that a plan solved to lie on a limit keeps it."""
MIN_GAIN = 2e-5
"""A gain of this share in impact or fill rate is the solver's noise, not a trade-off."""
DEARER = 0.01  # a plan that costs this share more for such a gain is not shown
FILL_WORTH = 2.0
"""For the default pick, one point of fill rate is worth so many per cent of cost."""


def evaluate(chain: SupplyChain, plan: Operations) -> Evaluation:
    """Simulate a plan, and return its objectives with every rule that it breaks."""
    sim = Simulation(chain, plan)
    cost = sum(part.sum() for part in sim.costs().values())
    impact = sum(part.sum() for part in sim.impacts().values())
    values = [float(f"{value:.{DIGITS}g}") + 0.0 for value in (cost, impact, sim.fill_rate.min())]
    checks = (
        _check_lanes,
        _check_suppliers,
        _check_plants,
        _check_stock,
        _check_warehouses,
        _check_customers,
        _check_levels,
    )
    broken = [rule for check in checks for rule in check(sim)]
    return Evaluation(tuple(values), (*broken, *changed_locks(chain, plan)))


def _check_lanes(sim: Simulation) -> Iterator[BrokenRule]:
    """A broken rule for each shipment that has no lane, or the wrong kind of item for its lane."""
    chain, moves = sim.chain, sim.plan.shipments
    site, item = chain.sites.name, chain.items.name
    is_bought = chain.sites.are(SUPPLIER)[moves.origin]
    misplaced = is_bought != chain.items.are(MATERIAL_KIND)[moves.item]
    for index in np.flatnonzero(((sim.lane < 0) | misplaced) & (moves.quantity > 0)):
        fault = "Lanes has no such lane."
        if sim.lane[index] >= 0:
            fault = f"that lane carries only {'materials' if is_bought[index] else 'products'}."
        message = (
            f"{item[moves.item[index]]} goes from {site[moves.origin[index]]} to "
            f"{site[moves.destination[index]]} in period {moves.period[index] + 1}, but {fault}"
        )
        yield BrokenRule("Lane", message, SHIPMENTS, _sheet_row(moves, index))


def _check_suppliers(sim: Simulation) -> Iterator[BrokenRule]:
    """A broken rule wherever a supplier ships more than it can sell."""
    chain, offers = sim.chain, sim.chain.site_items
    most = chain.after_disruptions(np.where(offers.supplies, offers.capacity, 0))
    sold = sim.shipped * chain.sites.are(SUPPLIER)[:, None, None]
    yield from _over(sim, "Supplier capacity", sold, most, "ships", "it can sell", _outbound_rows)


def _check_plants(sim: Simulation) -> Iterator[BrokenRule]:
    """The broken rules on batch count, batch size, capacity, and shipping all that is made."""
    chain, made = sim.chain, sim.made
    plants, extra = chain.plants, sim.extra[:, None]
    run = sim.batches.sum(axis=1)
    for site, period in np.argwhere(run > plants.most_batches[:, None]):
        message = (
            f"{chain.sites.name[site]} runs {run[site, period]:,.0f} batches in period "
            f"{period + 1}; it can run {plants.most_batches[site]:,.0f}."
        )
        rows = sim.plan.batches
        first = np.argmax((rows.plant == site) & (rows.period == period))
        yield BrokenRule("Batches per period", message, BATCHES, _sheet_row(rows, first))
    size = chain.after_disruptions(plants.batch_size[:, None])
    size = size + extra / np.maximum(plants.most_batches, 1)[:, None, None]
    held = sim.batches * size
    yield from _over(sim, "Batch size", made, held, "makes", "its batches hold", _batch_rows)
    most = chain.after_disruptions(chain.site_items.capacity) + extra
    most = np.where(chain.site_items.supplies[..., None], most, 0)
    yield from _over(sim, "Plant capacity", made, most, "makes", "it can make", _batch_rows)
    is_output = np.outer(chain.sites.are(PLANT), ~chain.items.are(MATERIAL_KIND))[..., None]
    shipped, rule = sim.shipped * is_output, "All that is made is shipped"
    yield from _over(sim, rule, made, shipped, "makes", "it ships", _batch_rows)
    yield from _over(sim, rule, shipped, made, "ships", "it makes", _outbound_rows)


def _check_stock(sim: Simulation) -> Iterator[BrokenRule]:
    """A broken rule wherever stock falls below zero or passes its storage capacity."""
    chain, stock = sim.chain, sim.stock
    # A lack lasts until it is made good, so only the period in which it grows is named.
    lack = np.maximum(-stock, 0)
    grown = np.diff(lack, axis=2, prepend=0) > sim.noise
    used = (sim.shipped + sim.consumed) * grown
    had = np.maximum(used - lack, 0)
    yield from _over(sim, "Stock below zero", used, had, "needs", "it has", _outbound_rows)
    room = sim.extra * chain.sites.are(WAREHOUSE)[:, None]
    most = chain.site_items.capacity[..., None] + room[:, None]
    yield from _over(sim, "Storage capacity", stock, most, "holds", "it can hold", _inbound_rows)


def _check_warehouses(sim: Simulation) -> Iterator[BrokenRule]:
    """A broken rule wherever a disrupted warehouse receives or ships more than it can handle."""
    chain, rule, can = sim.chain, "Disrupted warehouse", "it can handle"
    disrupted = chain.sites.are(WAREHOUSE)[:, None] & (chain.available < 1)
    most = np.where(disrupted[:, None], chain.after_disruptions(chain.site_items.capacity), np.inf)
    yield from _over(sim, rule, sim.received, most, "receives", can, _inbound_rows)
    yield from _over(sim, rule, sim.shipped, most, "ships", can, _outbound_rows)


def _check_customers(sim: Simulation) -> Iterator[BrokenRule]:
    """A broken rule for each delivery above demand, or below Minimum coverage."""
    chain, delivered = sim.chain, sim.delivered
    yield from _over(sim, "Demand", delivered, chain.demand, "gets", "it wants", _inbound_rows)
    least = chain.coverage[:, None] * chain.demand
    yield from _over(
        sim, "Minimum coverage", least, delivered, "must get", "it gets", _inbound_rows
    )


def _check_levels(sim: Simulation) -> Iterator[BrokenRule]:
    """A broken rule for each expansion that is not offered, disrupted, or lacks the one below."""
    chain, used = sim.chain, sim.plan.levels
    for index, (site, level, period) in enumerate(
        zip(used.site, used.level, used.period, strict=True)
    ):
        if not sim.is_offered[index]:
            fault = "Expansions has no such level"
        elif chain.available[site, period] < 1:
            fault = "a disrupted site cannot expand"
        elif level and not sim.in_use[site, level - 1, period]:
            fault = f"not level {level}, which it needs"
        else:
            continue
        uses = f"{chain.sites.name[site]} uses level {level + 1} in period {period + 1}"
        yield BrokenRule("Expansion", f"{uses}, but {fault}.", LEVELS, _sheet_row(used, index))


def _over(
    sim: Simulation,
    rule: str,
    amount: np.ndarray,
    limit: np.ndarray,
    does: str,
    allowed: str,
    rows_of: Callable[[Operations, Cell], tuple[str, PlanRows, np.ndarray]],
) -> Iterator[BrokenRule]:
    """A broken rule where `amount` passes `limit` [site, item, period], at a row from `rows_of`."""
    chain = sim.chain
    for site, item, period in np.argwhere(amount > limit + sim.noise).tolist():
        cell = (site, item, period)
        message = (
            f"{chain.sites.name[site]} {does} {amount[cell]:,.8g} of {chain.items.name[item]} in "
            f"period {period + 1}; {allowed} {limit[cell]:,.8g}."
        )
        sheet, rows, concerned = rows_of(sim.plan, cell)
        concerned = np.flatnonzero(concerned & (rows.period == period))
        yield BrokenRule(
            rule, message, sheet, _sheet_row(rows, concerned[0]) if len(concerned) else None
        )


def _batch_rows(plan: Operations, cell: Cell) -> tuple[str, PlanRows, np.ndarray]:
    """The sheet Batches, its rows, and a mask of those that make the cell's item at its site."""
    rows = plan.batches
    return BATCHES, rows, (rows.plant == cell[0]) & (rows.product == cell[1])


def _outbound_rows(plan: Operations, cell: Cell) -> tuple[str, PlanRows, np.ndarray]:
    """The sheet Shipments, its rows, and a mask of those that take the cell's item away."""
    rows = plan.shipments
    return SHIPMENTS, rows, (rows.origin == cell[0]) & (rows.item == cell[1])


def _inbound_rows(plan: Operations, cell: Cell) -> tuple[str, PlanRows, np.ndarray]:
    """The sheet Shipments, its rows, and a mask of those that bring the cell's item in."""
    rows = plan.shipments
    return SHIPMENTS, rows, (rows.destination == cell[0]) & (rows.item == cell[1])


def _sheet_row(rows: PlanRows, index: int | np.integer) -> int | None:
    """The position of row `index` in the planner's sheet, or None for a row from a search."""
    return int(rows.row[index]) if rows.row[index] >= 0 else None


def default_pick(chain: SupplyChain, plans: Sequence[Plan]) -> int:
    """The index of the plan to recommend: the best on cost and fill rate together.

    Impact only breaks ties, because the easiest way to lower it is to deliver less.
    """
    cost, impact, fill = np.array([plan.values[: len(KEYS)] for plan in plans]).T
    cost_of_fairest = cost[fill == fill.max()].min()
    return int(np.lexsort([impact, -fill, cost - FILL_WORTH * cost_of_fairest * fill])[0])


def worth_showing(chain: SupplyChain, values: np.ndarray, limits: Sequence[Limit]) -> np.ndarray:
    """Marks the rows of `values` [plan, axis], but not those much dearer for a negligible gain."""
    cost, impact, fill = values.T
    as_clean = impact <= (impact + MIN_GAIN * np.abs(impact))[:, None]
    as_fair = fill >= (fill - MIN_GAIN)[:, None]
    return ~np.any(as_clean & as_fair & (cost < (1 - DEARER) * cost[:, None]), axis=1)
