"""What the reader will not guess, put so that the planner can answer with one choice."""

from __future__ import annotations

from dataclasses import dataclass
from enum import StrEnum


@dataclass(frozen=True)
class Preview:
    """The top of a sheet's table, as text."""

    sheet: str
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    """Each as long as `headers`."""


class QuestionKind(StrEnum):
    SHEET = "sheet"  # Which sheet holds the table? The options are sheets.
    COLUMN = "column"  # Which header is the column `subject`? The options are headers.
    HEADER = "header"  # What does the header `subject` mean? The options are declared columns.


@dataclass(frozen=True)
class Question:
    """A choice of sheet, column or meaning that the planner must make for a table to be read."""

    kind: QuestionKind
    model: str
    table: str
    subject: str
    """The table, the declared column or the header that is asked about."""
    text: str
    """The question as one sentence."""
    options: tuple[str, ...]
    """Every possible answer, the likeliest first."""
    suggested: tuple[str, ...]
    """The options that look right, the likeliest first. Often there is none."""
    previews: tuple[Preview, ...]
    """One for each option where a sheet is asked for. Otherwise the one sheet in question."""
    may_decline: bool = False
    """Whether "none of these" is an answer."""
    blocking: bool = True
    """False where the workbook can be used without an answer."""
    doubted: str = ""
    """The column that the header `subject` is read as, where that looks wrong.

    Any other answer, or none, undoes the match, also one that Sources makes.
    """

    def preview(self, option: str | None = None) -> Preview:
        """The data to show while `option` is selected."""
        if self.kind is QuestionKind.SHEET and option in self.options:
            return self.previews[self.options.index(option)]
        return self.previews[0]
