"""Only where, of Sources: WERKS=1000; LGORT=0001,0002; LOEKZ<>X."""

from __future__ import annotations

import re
from dataclasses import dataclass

from io_excel.reading.cells import Cell, text_of
from io_excel.reading.names import code_key, quoted
from solvers.core.problems import Refusal

_CONDITION = re.compile(r"([^=<>!]+?)\s*(=|<>|!=)([^=<>]*)")


@dataclass(frozen=True)
class Condition:
    header: str
    values: frozenset[str]
    """As `code_key` gives them. Empty text stands for a blank."""
    is_wanted: bool

    def holds(self, cell: Cell) -> bool:
        return (code_key(text_of(cell)) in self.values) == self.is_wanted


def parse_conditions(text: str) -> tuple[Condition, ...]:
    """A row is kept where all of them hold. May raise `Refusal`."""
    conditions = []
    for part in filter(None, map(str.strip, re.split("[;\n]", text))):
        if not (found := _CONDITION.fullmatch(part)):
            raise Refusal(
                f"{quoted(part)} is no condition. Write a header, = or <>, and the values, such "
                "as WERKS=1000; LGORT<>0001,0002."
            )
        values = (found[3], *found[3].split(","))
        keys = frozenset(code_key(value.strip().strip("\"'")) for value in values)
        conditions.append(Condition(found[1], keys, found[2] == "="))
    return tuple(conditions)
