"""What reading gathers beside the tables, and the way back from a table's row to its cell."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import dataclass, field, replace

from io_excel.reading.cells import address
from io_excel.reading.mappings import SavedAnswer, SavedMappings
from io_excel.reading.sheet import Joined
from solvers.core.problem_groups import LEFT_OUT
from solvers.core.problems import Place, Problem, Problems, Severity
from solvers.core.questions import Question
from solvers.core.wording import counted


@dataclass(frozen=True)
class TableOrigin:
    """Where a table stands in its file."""

    table: str
    sheet: str | None
    file: str | None = None
    header_row: int = 1
    columns: Mapping[str, int] = field(default_factory=dict)
    grid: tuple[str, str] = ("", "")
    """The column across the top, and the one in the body."""
    joined: Joined | None = None
    in_dialog: bool = False
    """The planner is matching the exports in the window, and does not see Sources."""

    def remedy(self, in_sheet: str, in_sources: str, in_dialog: str) -> str:
        """The remedy for a workbook's own sheet, or for an export, which is never edited."""
        if not self.file:
            return in_sheet
        return in_dialog if self.in_dialog else in_sources

    def source_field(self, name: str) -> str:
        """How a message names a column of Sources, for which the dialog has a box."""
        return name if self.in_dialog else f"{name} in Sources"

    def with_parts(self, column: str) -> TableOrigin:
        """A copy in which each row says, as in a grid, where its cell of `column` stands."""
        return replace(self, grid=("", column))

    def at(self, number: int | None = None, index: int = 0) -> Place:
        """The place of the cell in row `number` (from 1) and column `index`, or of the sheet."""
        cell = None if number is None else self._address(number, index)
        return Place(self.sheet, cell, self.file, self.table)

    def place(self, number: int, across: int, column: str | None, row: int | None) -> Place:
        """The place of a column's cell in sheet row `number`, or of the row if it has none."""
        is_part = not self.grid[0] and column not in self.columns
        if column in self.grid or (across >= 0 and (column is None or is_part)):
            cell = address(self.header_row if column == self.grid[0] else number, max(across, 0))
        else:
            first = min(self.columns.values(), default=0)
            cell = self._address(number, self.columns.get(column or "", first))
        return Place(self.sheet, cell, self.file, self.table, row, column)

    def _address(self, number: int, index: int) -> str:
        if self.joined and index >= self.joined.width:
            return address(self.joined.parents.get(number, number), index - self.joined.width)
        return address(number, index)


@dataclass
class ReadLog:
    problems: Problems
    mappings: SavedMappings
    in_dialog: bool = False
    model: str = ""
    currency: str = ""
    """The home currency, as Settings writes it."""
    questions: list[Question] = field(default_factory=list)
    incomplete: set[str] = field(default_factory=set)
    """Tables that lack a sheet, a file or a column. What refers to them is not checked."""
    mapped_headers: set[tuple[str | None, str, str]] = field(default_factory=set)
    """The file, the table and the key of each header that a source maps."""
    listed_codes: Callable[[tuple[str, str]], Container[str]] = field(default=lambda master: ())
    """The keys of the codes in a table and column, if that table has been extracted."""
    item_headers: set[str] = field(default_factory=set)
    """The keys of the headers under which an export repeats the item master's own columns."""

    def answers_for(self, table: str) -> list[SavedAnswer]:
        """The planner's saved answers about this table of the model being read."""
        return [a for a in self.mappings.answers if (a.model, a.table) == (self.model, table)]

    def warn_once(self, warnings: Iterable[Problem]) -> None:
        """Log a file's warnings, unless another of its tables has brought them already."""
        self.problems.extend([each for each in warnings if each not in self.problems])

    def table_error(self, place: Place, message: str, group: str | None = None) -> None:
        """Log an error that keeps the table at `place` from being read whole."""
        self.problems.error(place, message, group)
        self.incomplete.add(place.table or "")

    def leave_out(
        self,
        first: Place,
        count: int,
        why: str,
        advice: str = "",
        severity: Severity = Severity.WARNING,
    ) -> None:
        """Log that `count` rows are left out, starting at `first`."""
        message = f"{counted(count, 'row')} {why}, left out. {advice}"
        self.problems.append(Problem(severity, message.strip(), first, LEFT_OUT))
