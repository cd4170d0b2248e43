"""What is wrong with the planner's data, where it is, and what to do about it."""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import StrEnum

ASSUMED = "Assumed"
"""The group of notes about values that a model worked out, which are listed as assumptions."""


class Severity(StrEnum):
    ERROR = "error"
    WARNING = "warning"
    NOTE = "note"


@dataclass(frozen=True)
class Place:
    """A spot in the planner's file, and the same spot in the checked tables."""

    sheet: str | None = None
    cell: str | None = None
    file: str | None = None
    """Set only where the table came from another file than the workbook."""
    table: str | None = None
    row: int | None = None
    """Position in the checked table, from 0."""
    column: str | None = None
    """The declared column, or the name of the setting."""

    def without_row(self) -> Place:
        """The same cell with no position in its table, which rows that are left out would shift."""
        return replace(self, row=None)

    def __str__(self) -> str:
        """The place as Excel writes it, such as Stock!B7, after any file's name in brackets."""
        spot = "!".join(part for part in (self.sheet, self.cell) if part)
        return f"[{self.file}]{spot}" if self.file else spot


@dataclass(frozen=True)
class SettingSuggestion:
    """A change of one setting that answers a problem. The window offers it as a button."""

    label: str
    """The button's text: "Switch to rolling"."""
    setting: str
    value: str | float | bool


@dataclass(frozen=True)
class Problem:
    """An error, warning or note about the planner's data, with its place."""

    severity: Severity
    message: str
    """What was found, then what to do."""
    place: Place = Place()
    group: str | None = None
    """Repeats with this title in one sheet are shown together: "Unknown material"."""
    suggestion: SettingSuggestion | None = None

    def __str__(self) -> str:
        """The message, after its place if it has one."""
        return f"{self.place}: {self.message}" if str(self.place) else self.message


class Problems(list[Problem]):
    """Collects every problem, so that the planner gets them all at once."""

    def error(self, place: Place, message: str, group: str | None = None) -> None:
        """Add an error, without raising. Problems of one `group` are shown as one line."""
        self.append(Problem(Severity.ERROR, message, place, group))

    def warn(
        self,
        place: Place,
        message: str,
        group: str | None = None,
        suggestion: SettingSuggestion | None = None,
    ) -> None:
        """Add a warning. Problems of one `group` are shown as one line."""
        self.append(Problem(Severity.WARNING, message, place, group, suggestion))

    def note(
        self,
        place: Place,
        message: str,
        group: str | None = None,
        suggestion: SettingSuggestion | None = None,
    ) -> None:
        """Add a note. Problems of one `group` are shown as one line."""
        self.append(Problem(Severity.NOTE, message, place, group, suggestion))

    @property
    def has_errors(self) -> bool:
        return any(problem.severity is Severity.ERROR for problem in self)


class Refusal(Exception):
    """Something that the user can put right. Its message is shown as it is, with no traceback."""
