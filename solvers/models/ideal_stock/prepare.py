"""From the checked tables to arrays."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers, positions, texts
from solvers.models.common.locks import is_locked
from solvers.models.common.objectives import chosen_objectives
from solvers.models.common.requirements import horizon, read_needs
from solvers.models.common.units import Units
from solvers.models.ideal_stock.data import Locations, StorageSite, StoredMaterials
from solvers.models.ideal_stock.evaluate import declared_objectives
from solvers.models.ideal_stock.plausibility import check_plausibility
from solvers.models.ideal_stock.schema import ENERGY_COLUMNS, WEIGHTS


def prepare(book: Book, problems: Problems) -> StorageSite | None:
    """The workbook as arrays, with its warnings added to `problems`. None after an error."""
    found = Problems()
    if (site := _read_site(book, found)) is not None:
        check_plausibility(book, site, found)
    problems.extend(found)
    return site


def _read_site(book: Book, problems: Problems) -> StorageSite | None:
    """All tables as arrays, without the plausibility checks. None after an error."""
    start = np.datetime64(book.setting("Start date"), "D")
    locations = _read_locations(book)
    materials = _read_materials(book, locations, problems)
    codes = materials.code.tolist()
    if not codes:
        problems.error(book.place("Materials"), "it has no rows. Enter at least one material.")
    needs = read_needs(book, codes, start, Units(book, problems), problems)
    days = horizon(book, needs, len(codes), start, problems)
    split_risk = bool(book.setting("Split risk"))
    objectives = chosen_objectives(book, declared_objectives(split_risk), problems)
    if days is None or problems.has_errors or (materials.location < 0).any():
        return None
    weights = np.array([book.setting(name) for name in WEIGHTS], dtype=float)
    site = StorageSite(
        *(start, days, weights, split_risk, locations, materials, needs, objectives),
        current_stock=_read_current_stock(book, problems),
    )
    return _with_own_targets(book, site, problems)


def _read_locations(book: Book) -> Locations:
    """The sheet Locations, with each kind's energy columns folded into one formula."""
    frame = book.table("Locations")
    kind, capacity = texts(frame["Kind"]), numbers(frame["Capacity"], 1)
    # A column counts only for its own kind.
    of = {
        column.name: np.where(kind == owner, numbers(frame[column.name], 0), 0.0)
        for owner, columns in ENERGY_COLUMNS.items()
        for column in columns
    }
    return Locations(
        name=texts(frame["Location"]),
        kind=kind,
        capacity=capacity,
        full_holding_cost=numbers(frame["Holding cost"], 0),
        fixed_energy=of["Fixed energy"] + of["HVAC energy"],
        unit_energy=of["Handling energy"] - of["HVAC saving"] + of["Full energy"] / capacity,
        freezer_capacity=np.where(of["Freezer capacity"] > 0, of["Freezer capacity"], capacity),
        freezer_energy=of["Freezer energy"],
        rise=of["Energy rise"],
        midpoint=numbers(frame["Rise midpoint"], 1),
        steepness=of["Rise steepness"],
    )


def _read_materials(book: Book, locations: Locations, problems: Problems) -> StoredMaterials:
    """The sheet Materials, with an error for each Minimum above its Maximum."""
    frame = book.table("Materials")
    minimum, maximum = numbers(frame["Minimum"], 0), numbers(frame["Maximum"], np.inf)
    for row in np.flatnonzero(minimum > maximum).tolist():
        problems.error(
            book.place("Materials", row, "Minimum"),
            f"Minimum is {amount(minimum[row])}, which is above the Maximum of "
            f"{amount(maximum[row])}. Correct one of them.",
            "Minimum above Maximum",
        )
    return StoredMaterials(
        code=texts(frame["Material"]),
        description=texts(frame["Description"]),
        unit=texts(frame["Unit"]),
        location=positions(frame["Location"], locations.name.tolist()),
        lead_time=numbers(frame["Lead time"], 0),
        deviation=numbers(frame["Lead time deviation"], 0),
        minimum=minimum,
        maximum=maximum,
    )


def _read_current_stock(book: Book, problems: Problems) -> np.ndarray | None:
    """[material], or None if the whole column is blank. Other blanks count as 0, and warn."""
    held = book.table("Materials")["Current stock"]
    blanks = np.flatnonzero(held.isna())
    if len(blanks) == len(held):
        return None
    if len(blanks):
        problems.warn(
            book.place("Materials", int(blanks[0]), "Current stock"),
            f"Current stock is blank for {counted(len(blanks), 'material')}, and counts as 0. "
            "Enter what is held.",
        )
    for row in np.flatnonzero(held < 0).tolist():
        problems.warn(
            book.place("Materials", row, "Current stock"),
            "Current stock is below 0, and counts as 0. Look for a receipt that is not booked.",
            "Negative stock",
        )
    return numbers(held, 0).clip(0)


def _with_own_targets(book: Book, site: StorageSite, problems: Problems) -> StorageSite:
    """The site with the plan from the sheet Stock targets, if that has rows."""
    frame, codes = book.table("Stock targets"), site.materials.code
    if frame.empty:
        return site
    rows = positions(book.table("Materials")["Material"], frame["Material"].tolist())
    if len(missing := codes[rows < 0]):
        problems.warn(
            book.place("Stock targets"),
            f"it has no row for {counted(len(missing), 'material')}, such as {missing[0]}, so "
            "the target there is 0. Add a row for each.",
        )
    targets = np.where(rows < 0, 0.0, numbers(frame["Quantity"], 0)[rows])
    locked, materials = (rows >= 0) & is_locked(book, "Stock targets")[rows], site.materials
    fixed = locked & (targets >= materials.minimum) & (targets <= materials.maximum)
    least, most = (
        np.where(fixed, targets, each) for each in (materials.minimum, materials.maximum)
    )
    materials = replace(materials, minimum=least, maximum=most)
    return replace(site, materials=materials, own_targets=targets, own_rows=rows, locked=locked)
