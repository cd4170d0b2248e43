"""Which declared table, column or setting a name in the file stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from enum import IntEnum

from io_excel.reading.header_units import WORKING_DAYS, split_unit, without_working_days
from io_excel.reading.names import name_key
from solvers.core.schema import Column, Table

Declared = Column | Table


class Rank(IntEnum):
    """How well a name matches. Of two matches, the lower wins."""

    CHOSEN = 0
    NAME = 1
    NAME_WITH_UNIT = 2
    ALIAS = 3
    ALIAS_WITH_UNIT = 4


class NameIndex:
    def __init__(self, declared: Iterable[Declared]) -> None:
        """Index each name and alias, in singular and plural. On a clash, a name beats an alias."""
        declared = list(declared)
        spellings = [(each.name, each.name, Rank.NAME) for each in declared]
        spellings += [(alias, each.name, Rank.ALIAS) for each in declared for alias in each.aliases]
        spellings += [(_toggle_plural(text), name, Rank.ALIAS) for text, name, _ in spellings]
        self._known = {name_key(text): (rank, name) for text, name, rank in reversed(spellings)}

    def lookup(self, text: str) -> tuple[Rank, str] | None:
        """The rank and declared name for a name or an alias, in singular or plural."""
        return self._known.get(name_key(text))

    def match_header(self, text: str) -> tuple[Rank, str] | None:
        """The rank and declared name for a header, which may end in a unit."""
        if found := self.lookup(text):
            return found
        plain = self.lookup(without_working_days(text))
        if plain and (found := self.lookup(f"{plain[1]} {WORKING_DAYS}")):
            return Rank.ALIAS, found[1]
        name, unit = split_unit(text)
        found = self.lookup(name) if unit else None
        return found and (Rank(found[0] + 1), found[1])

    def match_sheet(self, text: str) -> tuple[Rank, str] | None:
        """The rank and declared name for a sheet's name, which may be numbered: "2. Stock"."""
        if found := self.lookup(text):
            return found
        found = self.lookup(re.sub(r"^\s*[0-9]{1,2}[\W_]+", "", text))
        return found and (Rank(found[0] + 1), found[1])


def _toggle_plural(name: str) -> str:
    """The name without its final "s", or with one added. "-ches" and "-sses" stay as they are."""
    if name.endswith(("ches", "sses")):
        return name
    return name[:-1] if name.endswith("s") else f"{name}s"
