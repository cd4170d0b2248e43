"""Declarations of tables. Reading, checking, templates, grids and docs all follow from these."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from enum import Enum
from typing import Any


class Kind(Enum):
    """What a cell holds, which also decides how it is shown."""

    CODE = "code"  # matched across sheets whatever its case, spacing or leading zeros
    CODE_LIST = "list of codes"  # separated by commas
    TEXT = "text"
    CHOICE = "choice"
    YES_NO = "yes or no"
    DATE = "date"
    WHOLE = "whole number"
    NUMBER = "number"
    MONEY = "money"
    SHARE = "share"  # 0.2, shown as 20%

    @property
    def is_numeric(self) -> bool:
        return self in (Kind.WHOLE, Kind.NUMBER, Kind.MONEY, Kind.SHARE)


@dataclass(frozen=True)
class Column:
    """A column of a table, a setting, or a parameter of a method or an action."""

    name: str
    kind: Kind
    help: str
    required: bool = False
    unless: str | None = None
    """A required column may be missing or blank where this other column is filled."""
    default: Any = None
    blank_means: str | None = None
    """Words for a default that is not a plain value, such as "unlimited"."""
    assumed: bool = False
    """The default stands in for a cost or a limit, so its use is listed as an assumption."""
    applies_where: tuple[str, str] | None = None
    """A column and its value in the only rows to which this one applies."""
    suggested: Any = None
    """What a template fills in."""
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    positive: bool = False
    choices: tuple[str, ...] = ()
    choice_aliases: Mapping[str, str] = field(default_factory=dict)
    refers_to: tuple[tuple[str, str], ...] = ()
    """The (table, column) pairs that list the known codes. The first match gives the spelling."""
    allows_unknown: bool = False
    """A code that `refers_to` does not list is kept, not refused."""
    needs_no_master: bool = False
    """Where `refers_to` lists no code at all, any is kept, and the model checks it."""
    aliases: tuple[str, ...] = ()
    derived: bool = False
    """Written by the export from the rest of the row, and read only to check that it agrees."""
    names_workbook: bool = False
    """An action's parameter whose text is the path of a workbook. The action gets its `Book`."""
    may_be_own: bool = False
    """Older workbooks may have a column of their own by this name, so its cells must fit too."""
    only_if_given: bool = False
    """JSON lists it only where the workbook has it, so that of older workbooks stays the same."""
    rough_units: Mapping[str, float] = field(default_factory=dict)
    """Units that convert well enough for this column alone, such as a month of 30 days."""
    takes_only_code: bool = False
    """Where `refers_to` lists just one code, a missing column or a blank means that one."""
    filled_by: str = ""
    """The column of the same table that fills a blank."""
    inherits_from: str = ""
    """The table whose column of the same name fills a blank, in the row that its key finds."""


@dataclass(frozen=True)
class Grid:
    """A table that may also be laid out with one column's values across the top."""

    across: str
    values: str
    period: str = ""
    """The column that a label such as W09.2027 fills with week or month, beside the date."""


@dataclass(frozen=True)
class Beside:
    """Headers that mean `column` only beside one of `neighbours`, and where no other does."""

    column: str
    headers: tuple[str, ...]
    neighbours: tuple[str, ...]
    unless: tuple[str, ...] = ()
    """Columns whose presence rules it out."""
    overrules: bool = False
    """It means the column even where another header does, unless the planner chose that one."""


@dataclass(frozen=True)
class Ranking:
    """Headers that certainly give way to one of `winners`, or to any other if none is listed."""

    losers: tuple[str, ...]
    winners: tuple[str, ...] = ()


class Fold(Enum):
    """What a side column does to its column."""

    REPLACES = "counts in place of"
    SUBTRACTS = "is taken off"
    DIVIDES = "divides"
    DISCOUNTS = "is the share that is taken off"
    DELAYS = "counts, where it is later, as"
    POSITIVE = "gives, where it is above 0,"
    NEGATIVE = "gives, where it is below 0,"
    PART = "gives a row with its own Status and"
    GIVES = "gives"
    CONVERTS = "converts, where its unit is not known,"
    LATEST = "gives, in its latest row,"
    VERSIONS = "tells apart the recipes of each"
    PREFERS = "marks the recipe that counts for each"


@dataclass(frozen=True)
class Side:
    """A column that only an export has. Reading works it into the declared column `into`."""

    column: Column
    fold: Fold
    into: str
    status: str = ""
    """Of a part. A table's first part is the free one."""


@dataclass(frozen=True)
class LineKind:
    """A column of codes, by some of which a line does not belong in the table."""

    headers: tuple[str, ...]
    foreign: tuple[str, ...]
    own: tuple[str, ...] = ()
    """Where these are listed, a column with none of them but other words is the planner's own."""
    is_harmless: bool = False
    """The foreign lines hold no material, so leaving them out is worth only a note."""


@dataclass(frozen=True)
class LineStates:
    """How an export marks the lines that no longer count."""

    flags: tuple[str, ...]
    """Headers under which a yes ends the line."""
    headers: tuple[str, ...]
    """Headers under which a word of `ended` or `live` stands."""
    ended: tuple[str, ...]
    live: tuple[str, ...]
    telling: tuple[str, ...] = ()
    """Words that suggest an ended line under any header."""
    kinds: tuple[LineKind, ...] = ()


class Moves(Enum):
    """The lines that a table takes from a list of stock moves."""

    NEEDS = "uses up stock"
    RECEIPTS = "brings goods in"


@dataclass(frozen=True)
class RowRules:
    """What is done with the rows of an export that are not plain rows of the table."""

    moves: Moves | None = None
    has_text_lines: bool = False
    """A line may have a description and no material, as a service has."""
    negative: str = ""
    """What a line with a negative quantity is, if such a line is to be left out."""
    amount: str = ""
    """The column in which 0 makes a row count for nothing."""
    usual: Mapping[str, tuple[tuple[str, str | bool], ...]] = field(default_factory=dict)
    """A blank in this column is the code that alone has such a column and value in its master."""


@dataclass(frozen=True)
class ErpList:
    """How ERP systems list a table."""

    headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Each column's headers, the best first. Its name and its unlisted aliases beat them all."""
    beside: tuple[Beside, ...] = ()
    sides: tuple[Side, ...] = ()
    states: LineStates | None = None
    rows: RowRules = field(default_factory=RowRules)
    rankings: tuple[Ranking, ...] = ()
    idle: tuple[str, ...] = ()
    """Headers that sound as if they changed the plan, and are known not to."""
    titles: tuple[str, ...] = ()
    """The list's names. These and the signs only shape what is proposed for an export."""
    signs: tuple[tuple[str, ...], ...] = ()
    """Headers that stand together in no other table's list."""

    def side(self, name: str) -> Side | None:
        return next((side for side in self.sides if side.column.name == name), None)


@dataclass(frozen=True)
class Table:
    name: str
    help: str
    columns: tuple[Column, ...]
    required: bool = False
    key: tuple[str, ...] = ()
    """Rows that share these columns must agree. With no key, rows may repeat and add up."""
    aliases: tuple[str, ...] = ()
    grid: Grid | None = None
    unclear_headers: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Headers that are asked about and never guessed, with the columns that each might mean."""
    is_plan: bool = False
    is_history: bool = False
    """Its rows are a sample of the past, so a faulty one is left out and stops nothing. A required
    column may have blanks where it says what a blank means."""
    needs_headers: bool = False
    """Older workbooks may have a sheet of their own by this name, so headers must fit too."""
    parent_columns: tuple[str, ...] = ()
    """What several rows share, and an export may write on the first of them only."""
    erp: ErpList = field(default_factory=ErpList)
    is_item_master: bool = False
    """The planner's own columns in it reach and filter every list that has its key column."""

    @property
    def readable_columns(self) -> tuple[Column, ...]:
        """The declared columns, and then the side columns that an export may have."""
        return (*self.columns, *(side.column for side in self.erp.sides))

    def column(self, name: str) -> Column:
        return {column.name: column for column in self.readable_columns}[name]


@dataclass(frozen=True)
class Skipping:
    """Names the setting that, at `skip`, leaves out rows whose code is not in table `master`."""

    setting: str
    master: str


@dataclass(frozen=True)
class Schema:
    """A model's workbook. The `Model` row of Settings is implied by `model`."""

    model: str
    settings: tuple[Column, ...]
    tables: tuple[Table, ...]
    skipping: Skipping | None = None

    def table(self, name: str) -> Table:
        return {table.name: table for table in self.tables}[name]

    def setting(self, name: str) -> Column:
        return {setting.name: setting for setting in self.settings}[name]


def own_header(key: str, name: str) -> str:
    """The header of an item master's own column in a list that needs its name for another."""
    return f"{key}'s {name}"


LOCKED = "Locked"
"""The column of a plan table that marks the rows which a search leaves as they are."""
SETTINGS = "Settings"
START_DATE = "Start date"
UNLISTED = "Unlisted rows"
"""The hidden sheet of an export that holds `Book.unlisted`."""
