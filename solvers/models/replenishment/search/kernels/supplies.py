"""When and where one material becomes usable, with its orders as they stand."""

from __future__ import annotations

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.search.kernels.arrays import Desk, Draft, Site


@inner
def list_supplies(site: Site, draft: Draft, desk: Desk, material: int, planning: bool) -> None:
    """Fill `desk.released`, `desk.waiting` and `desk.net`.

    For `planning`, expiring lots are in them as the material's course foresees. Otherwise they
    are left out, for the caller to follow one by one.
    """
    item, account = site.materials[material], draft.accounts[material]
    warehouses, days = desk.released.shape
    course = item.first_course + account.course if planning and item.first_course >= 0 else -1
    for warehouse in range(warehouses):
        for day in range(days):
            released, held = (
                site.supply[material, warehouse, day],
                site.held[material, warehouse, day],
            )
            if course >= 0:
                released = site.courses[course, warehouse, day].inflow
                held += site.courses[course, warehouse, day].idle
            desk.released[warehouse, day] = released
            desk.waiting[warehouse, day] = held * item.space

    for position in range(account.orders):
        order = draft.orders[material, position]
        offer, warehouse = site.offers[order.offer], order.warehouse
        arrival = site.next_open[warehouse, order.day + offer.lead_time]
        release = arrival + item.release_days
        if course >= 0 and release < days:
            release = site.courses[course, warehouse, release].ready
        for day in range(arrival, min(release, days)):
            desk.waiting[warehouse, day] += order.batches * offer.size * item.space
        if release < days:
            desk.released[warehouse, release] += order.batches * offer.size

    net = 0.0
    for day in range(days):
        net -= site.need[material, day]
        for warehouse in range(warehouses):
            net += desk.released[warehouse, day]
        desk.net[day] = net
