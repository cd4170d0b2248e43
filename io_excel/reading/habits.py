"""How a column writes its numbers and dates, as far as its own cells or its file's show it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from io_excel.reading.cells import EPOCH_1900, Cell
from io_excel.reading.date_text import date_readings
from io_excel.reading.number_text import number_readings
from solvers.core.schema import Column, Kind

DECIMAL_MARK = "decimal mark"
DATE_SEPARATORS = "-./"
Clues = set[tuple[str, str]]
"""Topics and their answers. Each separator of dates is a topic of its own, because 14.03.2027
says nothing about a 3/1/2027 that came from elsewhere."""


@dataclass(frozen=True)
class Habits:
    settled: Mapping[str, str] = field(default_factory=dict)
    epoch: dt.datetime = EPOCH_1900


@dataclass(eq=False)
class FileHabits:
    epoch: dt.datetime = EPOCH_1900
    stated: Mapping[str, str] = field(default_factory=dict)
    """By the planner, in Sources."""
    clues: Clues = field(default_factory=set)

    def observe(self, column: Column, cells: Iterable[Cell]) -> Clues:
        """Every column is observed before any is settled."""
        found: Clues = set()
        if column.kind.is_numeric or column.kind is Kind.DATE:
            for text in {cell for cell in cells if isinstance(cell, str)}:
                readings: Mapping[str, object]
                if column.kind is Kind.DATE:
                    topic, readings = date_readings(text, self.epoch)
                else:
                    topic, readings = DECIMAL_MARK, {} if text.isdigit() else number_readings(text)
                if len(readings) == 1:
                    found.add((topic, next(iter(readings))))
        self.clues |= found
        return found

    def settle(self, own: Clues) -> Habits:
        """A column that contradicts itself stays unsettled, whatever the rest of the file does."""
        settled = {}
        for topic in (DECIMAL_MARK, *DATE_SEPARATORS):
            answers = _answers(own, topic) or _answers(self.clues, topic)
            if len(answers) == 1:
                settled[topic] = answers[0]
        return Habits({**settled, **self.stated}, self.epoch)


def _answers(clues: Clues, topic: str) -> list[str]:
    return [answer for about, answer in clues if about == topic]
