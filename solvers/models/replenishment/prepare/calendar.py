"""Working days and closed days."""

from __future__ import annotations

import re

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Place, Problems
from solvers.models.common.frames import day_numbers, texts
from solvers.models.replenishment.problem.offers import Offers
from solvers.models.replenishment.problem.plant import MAIN, Calendar, Warehouses

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
EVERY_DAY = ("all", "all days", "every day", "daily")


def read_calendar(
    book: Book,
    start: np.datetime64,
    days: int,
    warehouses: Warehouses,
    offers: Offers,
    problems: Problems,
) -> Calendar:
    """When each site is open, from Working days and Closed days."""
    week = read_week(book.setting("Working days"), book.setting_place("Working days"), problems)
    closed = book.table("Closed days")
    sites = texts(closed["Site"])
    holidays = start + day_numbers(closed["Date"], start)
    for_all = closed["Site"].isna().to_numpy()

    stops = ~closed["Ships"].to_numpy(dtype=bool)
    suppliers = [None, *sorted(set(sites[~for_all]))]
    own_calendars = {name: at for at, name in enumerate(suppliers) if name is not None}
    of_offer = np.array([own_calendars.get(name, 0) for name in offers.supplier], np.int64)

    def closed_for(site: str | None) -> np.ndarray:
        return np.asarray(holidays[for_all | (sites == site)])

    # Far enough for any order in the horizon, and any open order that is due in it.
    in_weeks = 7 * ((offers.lead_time + len(holidays)) // sum(week) + 2)
    longest = np.where(offers.in_working_days, in_weeks, offers.lead_time).max(initial=0)
    dates = start + np.arange(days + int(longest) + 1)

    def next_delivery(supplier: str | None, warehouse: str) -> np.ndarray:
        shut = np.r_[closed_for(warehouse), holidays[stops & (sites == supplier)]]
        return np.asarray(np.busday_offset(dates, 0, "forward", week, shut) - start, np.int64)

    deliveries = np.array([[next_delivery(s, name) for name in warehouses.name] for s in suppliers])
    is_open = deliveries[0, :, :days] == np.arange(days)
    trucks_run = is_open & is_open[MAIN]
    trucks_run[MAIN] = False
    working = np.array([np.is_busday(dates[:days], week, closed_for(s)) for s in suppliers])
    return Calendar(
        working=working[0],
        next_open=deliveries[0],
        takes_orders=working[of_offer],
        trucks_run=trucks_run,
        week=np.array(week),
        holidays=tuple(map(closed_for, suppliers)),
        next_delivery=deliveries,
        own_calendars=own_calendars,
        of_offer=of_offer,
    )


def read_week(text: str | None, place: Place, problems: Problems) -> list[bool]:
    """Marks the days from Monday to Sunday that a cell names: all, if it is blank or an error."""
    if (week := working_week(text or "all")) is None:
        problems.error(
            place,
            f'"{text}" is not a list of days. Enter a range such as Mon-Fri, or days such as '
            "Mon, Wed, Fri.",
        )
    return week or [True] * 7


def working_week(text: str) -> list[bool] | None:
    """Marks the days from Monday to Sunday that a text names, or None if it cannot be read."""
    text = text.casefold().strip()
    if text in EVERY_DAY:
        return [True] * 7
    text = text.replace("weekdays", "mon-fri")
    text = re.sub(r"\s*(?:[-–—]|\bto\b)\s*", "-", text.replace(".", ""))
    week = [False] * 7
    for part in filter(None, re.split(r"(?:[\s,;/&+]|\band\b)+", text)):
        ends = [
            [
                day
                for day, name in enumerate(WEEKDAYS)
                if len(word) > 1 and f"{name}s".startswith(word)
            ]
            for word in part.split("-")
        ]
        if len(ends) > 2 or not all(ends):
            return None
        first, last = ends[0][0], ends[-1][0]
        for offset in range((last - first) % 7 + 1):
            week[(first + offset) % 7] = True
    return week if any(week) else None
