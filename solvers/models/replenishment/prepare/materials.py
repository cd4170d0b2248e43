"""The materials: what each is called, the room that it takes, and when it can be used."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.wording import amount, counted
from solvers.models.common.frames import numbers, texts
from solvers.models.replenishment.problem.plant import NEVER, PlantMaterials

SPACES_AGREE = 0.01
"""Space per unit may be the rounded inverse of Units per pallet."""


def read_materials(book: Book, problems: Problems) -> PlantMaterials:
    """The sheet Materials. Reports a shelf life that leaves no time to use a purchase."""
    sheet = book.table("Materials")
    release_days = numbers(sheet["Release days"], 0).astype(np.int64)
    shelf_life = numbers(sheet["Shelf life"], NEVER).astype(np.int64)
    for row in np.flatnonzero(shelf_life < release_days).tolist():
        problems.error(
            book.place("Materials", row, "Shelf life"),
            f"a purchase lasts {counted(shelf_life[row], 'day')} and is released only after "
            f"{counted(release_days[row], 'day')}, so none could be used. Correct one of the two, "
            "or leave Shelf life blank for no limit.",
            "Shelf life ends before release",
        )
    for row in np.flatnonzero((shelf_life == 0) & (release_days == 0)).tolist():
        problems.warn(
            book.place("Materials", row, "Shelf life"),
            "with a shelf life of 0, a purchase can be used only on the day it arrives. Leave the "
            "cell blank for no limit.",
            "Shelf life of 0",
        )
    return PlantMaterials(
        code=texts(sheet["Material"]),
        description=texts(sheet["Description"]),
        unit=texts(sheet["Unit"]),
        space=_space_per_unit(book, problems),
        release_days=release_days,
        shelf_life=shelf_life,
    )


def _space_per_unit(book: Book, problems: Problems) -> np.ndarray:
    """Space per unit, or else the inverse of Units per pallet, or else 1."""
    sheet = book.table("Materials")
    by_pallet = 1 / numbers(sheet["Units per pallet"], np.nan)
    typed = book.frames["Materials"].reindex(columns=["Space per unit"])["Space per unit"]
    given = numbers(typed, np.nan)
    for row in np.flatnonzero(np.abs(given - by_pallet) > SPACES_AGREE * given).tolist():
        problems.warn(
            book.place("Materials", row, "Units per pallet"),
            f"this makes a unit take {by_pallet[row]:.4g} of a pallet, and Space per unit says "
            f"{amount(given[row])}. Space per unit counts. Clear one of the two.",
            "Two sizes of a unit",
        )
    by_default = np.where(np.isnan(by_pallet), sheet["Space per unit"], by_pallet)
    return np.where(np.isnan(given), by_default, given)
