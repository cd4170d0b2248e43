"""One material's usable stock in one warehouse, lot by lot."""

from __future__ import annotations

from solvers.models.replenishment.data import NEVER

Parcel = tuple[int, int]
"""A lot's expiry day and a number that tells it apart. The least is used first."""

ANY_LOT: Parcel = (NEVER, NEVER)


class Shelf:
    def __init__(self) -> None:
        self.lots: dict[Parcel, float] = {}
        self.owed = 0.0
        """What was taken and was not there. The next draw makes it good first."""

    @property
    def balance(self) -> float:
        return sum(self.lots.values()) - self.owed

    def put(self, parcel: Parcel, quantity: float) -> None:
        self.lots[parcel] = self.lots.get(parcel, 0.0) + quantity

    def draw(self, quantity: float, into: Shelf | None = None) -> None:
        """Take earliest expiry first, for use or for the shelf `into`."""
        if self.owed:
            self.owed = self._take(self.owed, None)
        missing = self._take(quantity, into)
        self.owed += missing
        if missing and into is not None:
            into.put(ANY_LOT, missing)

    def write_off(self, day: int) -> float:
        """Remove what expires on or before the day, and return how much it was."""
        return sum(self.lots.pop(parcel) for parcel in list(self.lots) if parcel[0] <= day)

    def copy(self) -> Shelf:
        twin = Shelf()
        twin.lots, twin.owed = dict(self.lots), self.owed
        return twin

    def _take(self, wanted: float, into: Shelf | None) -> float:
        lots = self.lots
        while wanted > 0 and lots:
            parcel = min(lots)
            taken = min(lots[parcel], wanted)
            wanted -= taken
            lots[parcel] -= taken
            if lots[parcel] <= 0:
                del lots[parcel]
            if into is not None:
                into.put(parcel, taken)
        return wanted
