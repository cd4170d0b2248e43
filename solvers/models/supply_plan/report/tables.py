"""The tables of a plan's report."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from solvers.core.report import ReportTable
from solvers.core.schema import Kind
from solvers.core.wording import join_words
from solvers.models.common.frames import positions
from solvers.models.common.locks import with_locked_column
from solvers.models.common.network_columns import PLANT, WAREHOUSE
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.plausibility import unapplied_disruptions
from solvers.models.supply_plan.schema import LEGS
from solvers.models.supply_plan.simulation import Simulation
from solvers.models.supply_plan.tables import BATCHES, LEVELS, SHIPMENTS, plan_tables

SERVICE_LEVEL, LOWEST_FILL = "Service level", "Minimum fill rate"
_PLAN_SHEETS = {
    BATCHES: ("What each plant makes in each period.", "Nothing is made."),
    SHIPMENTS: ("What is bought, moved and delivered, and by which mode.", "Nothing moves."),
    LEVELS: ("Each level of extra capacity that is hired.", "No site is expanded."),
}


def period_names(chain: SupplyChain) -> list[str]:
    """The labels "Period 1", "Period 2" and so on, one for each period."""
    return [f"Period {period + 1}" for period in range(chain.periods)]


def closing_stock(sim: Simulation) -> np.ndarray:
    """The stock [site, item, period] at the end of each period, with noise set to 0."""
    return np.where(np.abs(sim.stock) > sim.noise, sim.stock, 0.0)


def unmet(sim: Simulation) -> np.ndarray:
    """The unmet demand [site, item, period], with noise set to 0."""
    lack = sim.chain.demand - sim.met
    return np.where(lack > sim.noise, lack, 0.0)


def plan_sheets(sim: Simulation) -> Iterator[ReportTable]:
    """The plan's three sheets as report tables, with Locked, and the derived Kind in Shipments."""
    chain, locked = sim.chain, plan_tables(sim.chain, sim.chain.locked)
    for name, frame in plan_tables(sim.chain, sim.plan).items():
        help, when_empty = _PLAN_SHEETS[name]
        frame = with_locked_column(frame, locked[name], ("Batches", "Quantity"))
        if name == SHIPMENTS:
            kind = chain.items.kind[positions(frame["Item"], chain.items.name.tolist())]
            frame.insert(frame.shape[1] - 1, "Kind", kind.astype(object))
        yield ReportTable(name, help, frame, when_empty=when_empty)


def unmet_demand(sim: Simulation) -> ReportTable:
    """The table Shortfalls: a row for each demand that is not met in full."""
    chain, lack = sim.chain, unmet(sim)
    period, site, item = np.nonzero(lack.transpose(2, 0, 1))
    at = (site, item, period)
    frame = pd.DataFrame(
        {
            "Period": period + 1,
            "Customer": chain.sites.name[site],
            "Product": chain.items.name[item],
            "Wanted": chain.demand[at],
            "Delivered": sim.met[at],
            "Unmet": lack[at],
            "Fill rate": sim.fill_rate[at],
            "Penalty": lack[at] * chain.unmet_penalty[item],
        }
    )
    return ReportTable(
        "Shortfalls",
        "Each demand that is not met in full. The rest is lost, not carried over.",
        frame,
        {"Fill rate": Kind.SHARE, "Penalty": Kind.MONEY},
        "All demand is met.",
        is_alert=True,
    )


def disruptions_not_applied(chain: SupplyChain) -> Iterator[ReportTable]:
    """The table of disruptions that limit nothing for some item, if there are any."""
    unapplied = unapplied_disruptions(chain)
    site, period = np.nonzero(unapplied.any(axis=1))
    if len(site):
        items = [join_words(chain.items.name[each]) for each in unapplied[site, :, period]]
        columns = {"Site": chain.sites.name[site], "Period": period + 1}
        frame = pd.DataFrame(columns | {"Available": chain.available[site, period], "Items": items})
        help = "These items have no Capacity at the site, so the plan treats it as working in full."
        kinds = {"Available": Kind.SHARE}
        yield ReportTable("Disruptions not applied", help, frame, kinds, is_alert=True)


def service(sim: Simulation) -> ReportTable:
    """The table of demand, deliveries, service level and disrupted sites by period."""
    chain = sim.chain
    frame = pd.DataFrame(
        {
            "Period": np.arange(chain.periods) + 1,
            "Wanted": chain.demand.sum(axis=(0, 1)),
            "Delivered": sim.met.sum(axis=(0, 1)),
            SERVICE_LEVEL: [sim.service_level(t, t + 1) for t in range(chain.periods)],
            LOWEST_FILL: sim.fill_rate.min(axis=(0, 1)),
            "Disrupted": [", ".join(chain.sites.name[share < 1]) for share in chain.available.T],
        }
    )
    kinds = {SERVICE_LEVEL: Kind.SHARE, LOWEST_FILL: Kind.SHARE}
    return ReportTable("Service by period", "How much of the demand is met.", frame, kinds)


def stock(sim: Simulation) -> ReportTable:
    """The table of each stored item's stock at each site, period by period."""
    chain, held = sim.chain, closing_stock(sim)
    site, item = np.nonzero(held.any(axis=2) | (chain.site_items.opening_stock > 0))
    frame = pd.DataFrame(
        {
            "Site": chain.sites.name[site],
            "Item": chain.items.name[item],
            "Opening": chain.site_items.opening_stock[site, item],
            **dict(zip(period_names(chain), held[site, item].T, strict=True)),
        }
    )
    help = "What is in stock at the end of each period."
    return ReportTable("Stock plan", help, frame, when_empty="Nothing is stored.", key_columns=2)


def capacity_use(sim: Simulation) -> ReportTable:
    """The table of each plant's and warehouse's capacity, expansion and use by period."""
    chain, plants = sim.chain, sim.chain.plants
    is_plant, stores = chain.sites.are(PLANT)[:, None], chain.site_items.stores
    room = np.where(stores, chain.site_items.capacity, 0).sum(axis=1)[:, None]
    own = np.where(
        is_plant, (plants.most_batches * plants.batch_size)[:, None] * chain.available, room
    )
    extra = sim.extra * np.where(is_plant, 1, stores.sum(axis=1)[:, None])
    used = np.where(is_plant, sim.made.sum(axis=1), closing_stock(sim).sum(axis=1))
    site, period = at = np.nonzero(chain.sites.are(PLANT, WAREHOUSE)[:, None] & (own >= 0))
    frame = pd.DataFrame(
        {
            "Site": chain.sites.name[site],
            "Period": period + 1,
            "Available": chain.available[at],
            "Levels in use": sim.in_use.sum(axis=1)[at],
            "Own capacity": np.where(np.isfinite(own), own, np.nan)[at],
            "Expansion": extra[at],
            "In use": used[at],
        }
    )
    help = "What a plant's batches can hold, or a warehouse can store, of all products together."
    return ReportTable("Capacity use", help, frame, {"Available": Kind.SHARE}, key_columns=2)


def trips(sim: Simulation) -> ReportTable:
    """The table of trips to book, by period, leg or lane, and mode."""
    chain, lanes = sim.chain, sim.chain.lanes
    origin, destination = np.array(LEGS, dtype=object).T + "s"
    if chain.trips_per_lane:
        origin, destination = chain.sites.name[lanes.origin], chain.sites.name[lanes.destination]
    period, group, mode = np.nonzero(sim.trips.transpose(2, 0, 1))
    count, load = sim.trips[group, mode, period], sim.loads[group, mode, period]
    frame = pd.DataFrame(
        {
            "Period": period + 1,
            "From": origin[group],
            "To": destination[group],
            "Mode": chain.modes.name[mode],
            "Trips": count.astype(np.int64),
            "Load": load,
            "Filled": load / (count * chain.modes.capacity[mode]),
        }
    )
    help = f"The trips to book, for each {'lane' if chain.trips_per_lane else 'leg'}."
    return ReportTable("Trips", help, frame, {"Filled": Kind.SHARE}, "Nothing moves.")


def mode_use(sim: Simulation) -> ReportTable:
    """The table of each mode's load, trips, cost and impact over the whole plan."""
    chain, modes = sim.chain, sim.chain.modes
    moved, count = sim.carried.sum(axis=(0, 2)), sim.trips.sum(axis=(0, 2))
    hauled = sim.hauled.sum(axis=1)
    frame = pd.DataFrame(
        {
            "Mode": modes.name,
            "Moved": moved,
            "Share": moved / (moved.sum() or 1),
            "Trips": count.astype(np.int64),
            "Filled": moved / np.where(count > 0, count * modes.capacity, np.nan),
            "Cost": count * modes.trip_cost + hauled * modes.distance_cost,
            "Impact": hauled * chain.impacts.of_moving.sum(axis=1),
        }
    )
    kinds = {"Share": Kind.SHARE, "Filled": Kind.SHARE, "Cost": Kind.MONEY}
    return ReportTable("Use of modes", "What each mode carries over the whole plan.", frame, kinds)


def costs(sim: Simulation) -> ReportTable:
    """The table of cost by component and period."""
    parts = sim.costs()
    frame = pd.DataFrame(np.array(list(parts.values())), columns=period_names(sim.chain))
    frame.insert(0, "All periods", frame.sum(axis=1))
    kinds = dict.fromkeys(frame.columns, Kind.MONEY)
    frame.insert(0, "Component", list(parts))
    help = "Total cost by component and period."
    return ReportTable("Cost breakdown", help, frame, kinds, key_columns=1, headline=True)


def impacts(sim: Simulation) -> ReportTable:
    """The table of weighted impact by category, for production and for transport."""
    parts = {name: part.sum(axis=1) for name, part in sim.impacts().items()}
    frame = pd.DataFrame(
        {"Category": sim.chain.impacts.category, **parts, "Together": sum(parts.values())}
    )
    help = "Environmental impact by category, after its weight."
    return ReportTable("Impact breakdown", help, frame, when_empty="The workbook has no impacts.")
