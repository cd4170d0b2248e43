"""Converts each row's quantities to its material's own unit."""

from __future__ import annotations

import numpy as np

from solvers.core.book import Book
from solvers.core.measures import unit_key, unit_ratio
from solvers.core.problems import Problems
from solvers.core.wording import amount

ROUNDED_BY_AT_MOST = 0.02  # a factor further from the known one gets a warning


class Units:
    """Conversion factors to each material's own unit, from the sheet Units and known units."""

    def __init__(self, book: Book, problems: Problems) -> None:
        """Read the materials' units and the sheet Units, and report conflicting or odd rows."""
        self._book, self._problems = book, problems
        materials = book.table("Materials")
        self._own = dict(zip(materials["Material"], materials["Unit"], strict=True))
        self._factors: dict[tuple[str, str], np.ndarray] = {}
        self._seen: dict[str, str] = {}
        self._listed: dict[str | None, dict[str, float]] = {}
        listed = book.table("Units")[["Material", "Unit", "Quantity"]]
        for row, material, unit, quantity in listed.itertuples():
            factors = self._listed.setdefault(material, {})
            if factors.setdefault(unit_key(unit), quantity) != quantity:
                problems.error(
                    book.place("Units", row, "Quantity"),
                    f"an earlier row gives {unit} another quantity. Delete one of the two.",
                    "Conflicting units",
                )
        for row, material, unit, quantity in listed.itertuples():
            self._warn_if_odd(row, material, unit, quantity)

    def _warn_if_odd(self, row: int, material: str | None, unit: str, quantity: float) -> None:
        """Warn where a row of Units contradicts a known ratio, as with a factor turned round."""
        name = unit_key(unit)
        for code in self._own if material is None else [material]:
            own = self._own.get(code)
            has_own_row = not material and name in self._listed.get(code, {})
            if not own or unit_key(own) == name or has_own_row:
                continue
            known = unit_ratio(name, own)
            if known and abs(quantity / known - 1) > ROUNDED_BY_AT_MOST:
                self._problems.warn(
                    self._book.place("Units", row, "Quantity"),
                    f"this makes one {unit} of {code} {amount(quantity)} {own}, and it is usually "
                    f"{amount(known)}. Correct the row, or delete it.",
                    "Odd conversion",
                )
                return

    def factors(self, table: str, column: str = "Unit") -> np.ndarray:
        """[row]: the factor to each material's own unit. An unknown unit is an error, and 1."""
        if (table, column) in self._factors:
            return self._factors[table, column]
        frame = self._book.table(table)
        factors = self._factors[table, column] = np.ones(len(frame))
        if not (has_unit := frame[column].notna()).any():
            return factors
        # Nothing is nothing in any unit, as on a delivered line.
        left = frame["Quantity"] - frame.get("Received", 0) if "Quantity" in frame else None
        pairs = frame[has_unit].groupby(["Material", column], sort=False).groups
        for (material, unit), rows in pairs.items():
            factor = self.factor(material, unit)
            if factor is not None:
                factors[rows] = factor
                continue
            message = self._unknown_unit_message(material, unit)
            for row in (row for row in rows if left is None or left[row] != 0):
                self._problems.error(self._book.place(table, row, column), message, "Unknown unit")
        return factors

    def factor(self, material: str, unit: str) -> float | None:
        """How many of the material's own unit make one `unit`, where that is known."""
        name, own = unit_key(unit), self._own.get(material)
        if own and name == unit_key(own):
            return 1.0
        its_own = self._listed.get(material, {})
        listed = self._listed.get(None, {}) | its_own
        if name in listed:
            return listed[name]
        if not own:
            # With no unit of its own, it is safe only while every row uses the same one.
            return 1.0 if unit_ratio(self._seen.setdefault(material, unit), unit) == 1 else None
        for known, quantity in [(own, 1.0), *its_own.items(), *listed.items()]:
            if (ratio := unit_ratio(name, known)) is not None:
                return ratio * quantity
        return None

    def _unknown_unit_message(self, material: str, unit: str) -> str:
        """The error for a `unit` that cannot be converted for `material`, with its remedy."""
        if own := self._own.get(material):
            return (
                f"{unit} cannot be converted to {own}, the unit of {material}. Correct it, or add "
                f"a row to the sheet Units that says how many {own} one {unit} holds."
            )
        other_way = ", or give it a Unit in Materials" if material in self._own else ""
        return (
            f"{material} is in {unit} here and in {self._seen[material]} elsewhere. Use one unit "
            f"throughout{other_way}."
        )
