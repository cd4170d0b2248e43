"""Warnings about data that can be used, but may not mean what the planner meant."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted, day_name
from solvers.models.common.requirements import need_place
from solvers.models.ideal_stock import risk
from solvers.models.ideal_stock.data import TOLERANCE, StorageSite
from solvers.models.ideal_stock.evaluate import minimums_that_do_not_fit
from solvers.models.ideal_stock.schema import ENERGY_COLUMNS, STATES, SUGGESTED, WEIGHTS
from solvers.models.ideal_stock.tables import targets_sheet


def check_plausibility(book: Book, site: StorageSite, problems: Problems) -> None:
    """Add every warning about a site whose data is valid but suspicious."""
    for at, cause in minimums_that_do_not_fit(site).items():
        place = book.place("Locations", at, "Capacity")
        problems.warn(place, f"{cause}, so no plan exists. Lower them, or raise Capacity.")
    _check_energy(book, site, problems)
    _check_horizon(book, site, problems)
    if not site.split_risk:
        _check_weights(book, site, problems)
    _check_derived_columns(book, site, problems)


def _check_energy(book: Book, site: StorageSite, problems: Problems) -> None:
    """Warn of energy columns that belong to another kind of location, and of negative energy."""
    locations, given = site.locations, book.frames["Locations"]
    for kind, columns in ENERGY_COLUMNS.items():
        for name in (column.name for column in columns if column.name in given):
            for row in np.flatnonzero((given[name] > 0) & (locations.kind != kind)).tolist():
                problems.warn(
                    book.place("Locations", row, name),
                    f"{name} is only for the Kind {kind}, so it does not count for "
                    f"{locations.name[row]}. Clear it, or correct Kind.",
                    "Energy of another kind",
                )
    for row in np.flatnonzero(locations.energy(locations.capacity) < 0).tolist():
        problems.warn(
            book.place("Locations", row, "HVAC saving"),
            f"with this saving, {locations.name[row]} uses less than no energy when it is full. "
            "Check that it is the saving of one unit.",
            "Energy below zero",
        )


def _check_horizon(book: Book, site: StorageSite, problems: Problems) -> None:
    """Warn of lead times past the horizon and of an empty one, and note later requirements."""
    lead_time = site.materials.lead_time
    for row in np.flatnonzero(lead_time > site.days).tolist():
        problems.warn(
            book.place("Materials", row, "Lead time"),
            f"the lead time of {amount(lead_time[row])} days is longer than the horizon of "
            f"{site.days:,}, so no stock can be shown to cover it. Raise Days.",
            "Lead time longer than the horizon",
        )
    if not site.cumulative_need.any():
        problems.warn(
            book.setting_place("Start date"),
            f"nothing is required in the {counted(site.days, 'day')} from {day_name(site.start)}, "
            "so no stock is of use. Check the date, and fill in Requirements or Production.",
        )
    if len(later := np.flatnonzero(site.needs.day >= site.days)):
        problems.note(
            need_place(book, site.needs, int(later[0])),
            f"what is required after the last day, {day_name(site.start + site.days - 1)}, "
            "counts only in rolling.",
            LEFT_OUT,
        )


def _check_weights(book: Book, site: StorageSite, problems: Problems) -> None:
    """Warn where the risk weights make one more day of cover score a higher risk."""
    scores = risk.scores(site, np.arange(site.days + 1)[:, None])
    score = np.tensordot(site.weights, scores, 1)
    worse = score[1:] > score[:-1] * (1 + TOLERANCE)
    if not worse.any():
        return
    material, cover = np.argwhere(worse.T)[0].tolist()
    graver, milder = risk.states(scores[:, cover : cover + 2, material])
    problems.warn(
        book.setting_place(WEIGHTS[milder]),
        f"with these weights more stock can score a higher risk, for "
        f"{counted(int(worse.any(axis=0).sum()), 'material')}: {site.materials.code[material]} "
        f"scores {amount(score[cover, material])} when it is {STATES[graver]}, and "
        f"{amount(score[cover + 1, material])} with a day more. Lower {WEIGHTS[milder]}, or "
        f"raise {WEIGHTS[graver]}.",
    )


def _check_derived_columns(book: Book, site: StorageSite, problems: Problems) -> None:
    """Warn where a derived column of Stock targets no longer agrees with its row's Quantity."""
    if site.own_targets is None or site.own_rows is None:
        return
    listed = site.own_rows >= 0
    rows = site.own_rows[listed]
    stated = book.table("Stock targets").iloc[rows].reset_index(drop=True)
    true = targets_sheet(site, site.own_targets)[listed].reset_index(drop=True)
    differs = {"State": stated["State"].notna() & (stated["State"] != true["State"])}
    for name in ("Days of cover", SUGGESTED):
        differs[name] = (stated[name] - true[name]).abs() > 1e-6 * (1 + true[name])
    for index in np.flatnonzero(np.any(list(differs.values()), axis=0)).tolist():
        name = next(name for name, marks in differs.items() if marks[index])
        problems.warn(
            book.place("Stock targets", int(rows[index]), name),
            f"{name} does not follow from this row's Quantity, and only Quantity counts. Edit "
            "that to change the target, and export again to bring the rest up to date.",
            "Derived column is out of date",
        )
