"""Warnings where the calendar or the trucks let nothing be bought or moved in the whole plan."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Place, Problems
from solvers.models.replenishment.problem.plant import MAIN, Plant


def warn_of_standstill(book: Book, plant: Plant, problems: Problems) -> None:
    """Name each cause once, the widest first: it would explain the narrower ones too."""
    calendar, days = plant.calendar, plant.horizon
    if len(plant.offers.material) and not plant.tables.receives.any():
        problems.warn(
            book.place("Warehouses", 0, "Receives deliveries"),
            "no warehouse receives deliveries, so nothing can be bought. Enter yes for one.",
        )
    if not calendar.working[:days].any():
        in_week = np.is_busday(plant.start + np.arange(days), calendar.week).any()
        problems.warn(
            _closed_row(book, None) if in_week else book.setting_place("Working days"),
            "every day of the plan is closed, so nothing can be ordered, delivered or trucked. "
            "Check Closed days, Working days and Days.",
        )
        return
    names = plant.warehouses.name
    is_shut = (calendar.next_open[:, :days] != np.arange(days)).all(axis=1)
    for name in names[is_shut]:
        _warn_of_shut_site(book, name, "nothing can be delivered to it or trucked", problems)
    is_idle = ~calendar.takes_orders[:, :days].any(axis=1) & plant.offers.approved
    for name in dict.fromkeys(plant.offers.supplier[is_idle]):
        _warn_of_shut_site(book, name, "nothing can be ordered from it", problems)
    for warehouse in range(MAIN + 1, len(names)):
        if plant.tables.trucks.max_blocks[warehouse, 0] < 1:
            problems.warn(
                book.place("Warehouses", plant.warehouses.row[warehouse], "Most trucks a day"),
                f"no truck may leave {names[warehouse]}, so nothing that is stored there can reach "
                "production. For no limit, leave the cell blank.",
                "Warehouse with no trucks",
            )
        elif not (is_shut[[MAIN, warehouse]].any() or calendar.trucks_run[warehouse, :days].any()):
            problems.warn(
                _closed_row(book, names[warehouse]),
                f"{names[warehouse]} and {names[MAIN]} are never open on the same day, so no truck "
                "can run between them. Check their closed days.",
                "Warehouse with no trucks",
            )


def _warn_of_shut_site(book: Book, name: str, consequence: str, problems: Problems) -> None:
    problems.warn(
        _closed_row(book, name),
        f"{name} is closed on every working day of the plan, so {consequence}. Check its rows.",
        "Site that is never open",
    )


def _closed_row(book: Book, site: str | None) -> Place:
    """The first row of Closed days for that site, or with None the first that holds for all."""
    sites = book.table("Closed days")["Site"]
    rows = np.flatnonzero(sites.isna() if site is None else sites == site)
    return book.place("Closed days", int(rows[0]) if len(rows) else None, "Date")
