"""Which declared table, column or setting a name in the file stands for."""

from __future__ import annotations

import re
from collections.abc import Iterable
from enum import IntEnum
from typing import Protocol

from io_excel.reading.header_units import split_unit
from io_excel.reading.names import name_key


class Declared(Protocol):
    @property
    def name(self) -> str: ...

    @property
    def aliases(self) -> tuple[str, ...]: ...


class Fit(IntEnum):
    """Of two names for one thing, the lower wins."""

    CHOSEN = 0
    NAME = 1
    NAME_WITH_UNIT = 2
    ALIAS = 3
    ALIAS_WITH_UNIT = 4


class Spellings:
    def __init__(self, declared: Iterable[Declared]) -> None:
        declared = list(declared)
        spellings = [(each.name, each.name, Fit.NAME) for each in declared]
        spellings += [(alias, each.name, Fit.ALIAS) for each in declared for alias in each.aliases]
        spellings += [(_other_number(text), name, Fit.ALIAS) for text, name, _ in spellings]
        self._known = {name_key(text): (fit, name) for text, name, fit in reversed(spellings)}

    def exactly(self, text: str) -> tuple[Fit, str] | None:
        return self._known.get(name_key(text))

    def header(self, text: str) -> tuple[Fit, str] | None:
        if found := self.exactly(text):
            return found
        name, unit = split_unit(text)
        found = self.exactly(name) if unit else None
        return found and (Fit(found[0] + 1), found[1])

    def sheet(self, text: str) -> tuple[Fit, str] | None:
        """Also numbered, as in "2. Stock"."""
        if found := self.exactly(text):
            return found
        found = self.exactly(re.sub(r"^\s*[0-9]{1,2}[\W_]+", "", text))
        return found and (Fit(found[0] + 1), found[1])


def _other_number(name: str) -> str:
    """The plural of a singular, and the reverse."""
    if name.endswith(("ches", "sses")):
        return name
    return name[:-1] if name.endswith("s") else f"{name}s"
