"""Working days and closed days."""

from __future__ import annotations

import re

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.models.common.frames import day_numbers, texts
from solvers.models.replenishment.problem.plant import MAIN, Calendar, Offers, Warehouses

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
    week = working_week(book.setting("Working days") or "all")
    if week is None:
        problems.error(
            book.setting_place("Working days"),
            f'"{book.setting("Working days")}" is not a list of days. Enter a range such as '
            "Mon-Fri, or days such as Mon, Wed, Fri.",
        )
        week = [True] * 7
    closed = book.table("Closed days")
    sites = texts(closed["Site"])
    holidays = start + day_numbers(closed["Date"], start)
    for_all = closed["Site"].isna().to_numpy()

    def calendar_of(site: str | None) -> np.busdaycalendar:
        return np.busdaycalendar(week, holidays[for_all | (sites == site)])

    # Far enough for any order in the horizon, and any open order that is due in it.
    dates = start + np.arange(days + int(offers.lead_time.max(initial=0)) + 1)
    next_open = np.array(
        [
            np.busday_offset(dates, 0, "forward", busdaycal=calendar_of(name)) - start
            for name in warehouses.name
        ]
    ).astype(np.int64)
    is_open = next_open[:, :days] == np.arange(days)
    trucks_run = is_open & is_open[MAIN]
    trucks_run[MAIN] = False

    working = np.is_busday(dates[:days], busdaycal=calendar_of(None))
    takes_orders = np.tile(working, (len(offers.supplier), 1))
    for site in set(sites[~for_all]):
        supplier_open = np.is_busday(dates[:days], busdaycal=calendar_of(site))
        takes_orders[offers.supplier == site] = supplier_open
    return Calendar(working, next_open, takes_orders, trucks_run)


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
            [day for day, name in enumerate(WEEKDAYS) if len(word) > 1 and name.startswith(word)]
            for word in part.split("-")
        ]
        if len(ends) > 2 or not all(ends):
            return None
        first, last = ends[0][0], ends[-1][0]
        for offset in range((last - first) % 7 + 1):
            week[(first + offset) % 7] = True
    return week if any(week) else None
