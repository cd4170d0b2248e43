"""Converts each row's quantities to its material's own unit."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.problems import Problems

_POUND = 0.45359237
_KILOGRAMS = {
    **dict.fromkeys(("µg", "μg", "ug", "mcg", "microgram"), 1e-9),
    **dict.fromkeys(("mg", "milligram"), 1e-6),
    **dict.fromkeys(("g", "gram", "gramme"), 1e-3),
    **dict.fromkeys(("kg", "kgs", "kilo", "kilogram", "kilogramme"), 1.0),
    **dict.fromkeys(("t", "tonne", "metric ton"), 1e3),
    **dict.fromkeys(("lb", "lbs", "pound"), _POUND),
    **dict.fromkeys(("oz", "ounce"), _POUND / 16),
}
_LITRES = {
    **dict.fromkeys(("µl", "μl", "ul", "microlitre", "microliter"), 1e-6),
    **dict.fromkeys(("ml", "cm3", "cm³", "cc", "millilitre", "milliliter"), 1e-3),
    "cl": 1e-2,
    "dl": 1e-1,
    **dict.fromkeys(("l", "ltr", "dm3", "dm³", "litre", "liter"), 1.0),
    "hl": 1e2,
    **dict.fromkeys(("kl", "m3", "m³"), 1e3),
}


def _plain(unit: str) -> str:
    name = " ".join(unit.casefold().split())
    singular = name.removesuffix("s")
    return singular if len(singular) > 3 and singular in _KILOGRAMS | _LITRES else name


def _ratio(unit: str, other: str) -> float | None:
    """How many of `other` make one `unit`."""
    if unit == other:
        return 1.0
    for scale in (_KILOGRAMS, _LITRES):
        if unit in scale and other in scale:
            return scale[unit] / scale[other]
    return None


class Units:
    def __init__(self, book: Book, problems: Problems) -> None:
        self._book, self._problems = book, problems
        materials = book.table("Materials")
        self._own = dict(zip(materials["Material"], materials["Unit"], strict=True))
        self._factors: dict[str, np.ndarray] = {}
        self._seen: dict[str, str] = {}
        self._listed: dict[str | None, dict[str, float]] = {}
        listed = book.table("Units")[["Material", "Unit", "Quantity"]]
        for material, unit, quantity in listed.itertuples(index=False):
            self._listed.setdefault(material, {})[_plain(unit)] = quantity

    def factors(self, table: str) -> np.ndarray:
        """What to multiply each row's quantities by. An unknown unit is an error, and gives 1."""
        if table in self._factors:
            return self._factors[table]
        frame = self._book.table(table)
        factors = self._factors[table] = np.ones(len(frame))
        pairs = frame[frame["Unit"].notna()].groupby(["Material", "Unit"], sort=False).groups
        for (material, unit), rows in pairs.items():
            factor = self._factor(material, unit)
            if factor is not None:
                factors[rows] = factor
                continue
            message = self._remedy(material, unit)
            for row in rows:
                self._problems.error(self._book.place(table, row, "Unit"), message, "Unknown unit")
        return factors

    def _factor(self, material: str, unit: str) -> float | None:
        name, own = _plain(unit), self._own.get(material)
        if own and name == _plain(own):
            return 1.0
        listed = self._listed.get(None, {}) | self._listed.get(material, {})
        if name in listed:
            return listed[name]
        if not own:
            # With no unit of its own, it is safe only while every row uses the same one.
            return 1.0 if _plain(self._seen.setdefault(material, unit)) == name else None
        for known, quantity in [(_plain(own), 1.0), *listed.items()]:
            if (ratio := _ratio(name, known)) is not None:
                return ratio * quantity
        return None

    def _remedy(self, material: str, unit: str) -> str:
        if own := self._own.get(material):
            return (
                f"{unit} cannot be converted to {own}, the unit of {material}. Correct it, or add "
                f"a row to the sheet Units that says how many {own} one {unit} holds."
            )
        return (
            f"{material} is in {unit} here and in {self._seen[material]} elsewhere. Use one unit "
            "throughout, or give it a Unit in Materials."
        )
