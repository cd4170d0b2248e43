"""Which decimal mark and date order a column has: by itself, its file, or the files beside it."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from io_excel.reading.cells import EPOCH_1900, Cell
from io_excel.reading.locales import (
    COMMA,
    DATE_SEPARATORS,
    DECIMAL_MARK,
    POINT,
    Evidence,
    LocaleHints,
    date_candidates,
    number_candidates,
)
from io_excel.reading.sheet import Sheet
from solvers.core.schema import Column, Kind

_UNUSED_CELLS = 1000  # How much of an unused column is looked at.
_COMMA = (DECIMAL_MARK, COMMA)


@dataclass(eq=False)
class LocaleDetector:
    """Gathers what the columns of one file show about how it writes numbers and dates."""

    epoch: dt.datetime = EPOCH_1900
    stated: Mapping[str, str] = field(default_factory=dict)
    """By topic, the locale that the planner has stated in Sources."""
    stated_in: str = ""
    separator: str = ""
    folder: list[LocaleDetector] = field(default_factory=list, repr=False)
    """Those of all the CSV files in its folder."""
    evidence: Evidence = field(default_factory=set)
    _asked: set[str] = field(default_factory=set)
    """The topics on which some cell can be read in two ways."""
    _aside: Evidence = field(default_factory=set)
    """What the unused columns prove."""
    _signs: Evidence = field(default_factory=set)
    """What they only suggest, as 1.2 does, which may be a bin or a version."""
    _has_dotted_dates: bool = False
    _has_ungrouped: bool = False
    """A number of four digits or more has no separator, so a separator may be the decimal mark."""
    _has_whole: bool = False
    """A column has 750 beside 2.882, so it is not printed with three decimals throughout."""
    undecided: dict[str, None] = field(default_factory=dict)
    """The texts of its numbers that can be read in two ways."""

    def of_sheet(self, sheet: Sheet) -> LocaleDetector:
        """The detector for one of the workbook's sheets: a new one if it is a file of its own."""
        if not sheet.is_text:
            return self
        self.folder.append(LocaleDetector(separator=sheet.separator, folder=self.folder))
        return self.folder[-1]

    def observe(self, column: Column, cells: Iterable[Cell]) -> Evidence:
        """Record and return the locale that these cells prove. Observe all before `resolve`."""
        found: Evidence = set()
        if column.kind.is_numeric or column.kind is Kind.DATE:
            texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str)]
            for text in texts:
                candidates: Mapping[str, object]
                if column.kind is Kind.DATE:
                    topic, candidates = date_candidates(text, self.epoch)
                    self._has_dotted_dates |= topic == "."
                else:
                    topic = DECIMAL_MARK
                    candidates = {} if text.isdigit() else number_candidates(text)
                    self._has_ungrouped |= text.isdigit() and len(text) > 3
                if len(candidates) == 1:
                    found.add((topic, next(iter(candidates))))
                elif len(set(candidates.values())) > 1:
                    self._asked.add(topic)
                    self.undecided |= {text: None} if topic == DECIMAL_MARK else {}
            if self.undecided and not self.undecided.keys().isdisjoint(texts):
                self._has_whole |= any(text.isdigit() and text.strip("0") for text in texts)
        self.evidence |= found
        return found

    def observe_unused(self, columns: Iterable[list[Cell]]) -> None:
        """Record what the unused columns show, if the used ones leave a question open."""
        if self._asked <= {topic for topic, _ in self.evidence}:
            return
        texts = {c for cells in columns for c in cells[:_UNUSED_CELLS] if isinstance(c, str)}
        for text in texts:
            separator, dates = date_candidates(text, self.epoch)
            self._has_dotted_dates |= separator == "." and bool(dates)
            if len(dates) == 1:
                is_plain = len(text.strip()) >= len("1/13/2027")  # 01-13-22 may be a bin.
                (self._aside if is_plain else self._signs).add((separator, min(dates)))
            elif len(numbers := number_candidates(text)) == 1:
                is_plain = "." in text and "," in text
                (self._aside if is_plain else self._signs).add((DECIMAL_MARK, min(numbers)))

    def resolve(self, own: Evidence) -> LocaleHints:
        """A column's locale: as stated, else by its `own` evidence, its file's, or its folder's."""
        choices = {DECIMAL_MARK: COMMA} if self.assumes_comma() else {}
        for topic in (DECIMAL_MARK, *DATE_SEPARATORS):
            for evidence in (own, self.evidence, self._aside, self._borrowed()):
                if answers := [answer for about, answer in evidence if about == topic]:
                    if len(answers) == 1:
                        choices[topic] = answers[0]
                    break
        return LocaleHints({**choices, **self.stated}, self.epoch, self.stated_in)

    def assumes_comma(self) -> bool:
        """Whether only semicolons and dotted dates tell the decimal mark, which is then a comma."""
        is_grouped = self._has_whole and not self._has_ungrouped
        if not (self.separator == ";" and self._has_dotted_dates and is_grouped):
            return False
        shown = self.evidence | self._aside | self._borrowed() | (self._signs - {_COMMA})
        return DECIMAL_MARK not in {*self.stated, *(topic for topic, _ in shown)}

    def _borrowed(self) -> Evidence:
        """What the files beside this one prove, where nothing says that it is written otherwise."""
        shown = self.evidence | self._aside | self._signs
        alike = [
            other
            for other in self.folder
            if other.separator == self.separator and not _contradicts(shown, other.evidence)
        ]
        borrowed = {each for other in alike for each in other.evidence}
        # Dates with dots nearly always go with a decimal comma.
        point = (DECIMAL_MARK, POINT)
        if self._has_dotted_dates and not any(
            other._has_dotted_dates and point in other.evidence for other in alike
        ):
            borrowed.discard(point)
        return borrowed


def _contradicts(one: Evidence, other: Evidence) -> bool:
    """Whether the two give different answers on some topic."""
    return any(a == b and first != second for a, first in one for b, second in other)
