"""A report is figures, tables and descriptions of charts. The window and the export draw them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum
from functools import cached_property
from typing import TYPE_CHECKING, Any

from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind

if TYPE_CHECKING:
    import pandas as pd

ATTENTION, TRUCKS_TODAY = "Attention", "Trucks today"
"""The tables that the buyer's list shows, where a report has them."""
NOTES = "How it was done"
"""The heading of a study's notes."""
FLOWS, MAP = "Flows", "Map"
ALL_PERIODS = "All periods"
"""The view of a network that adds up its other views."""


@dataclass(frozen=True)
class Figure:
    """One labelled number of a report."""

    label: str
    value: float
    kind: Kind = Kind.NUMBER
    unit: str = ""
    help: str = ""
    section: str = ""
    """The heading under which the Summary lists it."""
    headline: bool = False
    """Also shown at the top of the plan page."""


@dataclass(frozen=True, eq=False)
class ReportTable:
    """A table of a report. One named after a plan table of the schema is exported as that sheet."""

    name: str
    """Also the sheet's name, so at most 31 characters, and not that of an input table."""
    help: str
    frame: pd.DataFrame
    """Headers are text, or `datetime.date` where days run across the top."""
    kinds: Mapping[str, Kind] = field(default_factory=dict)
    """How to show a column. One that is not listed goes by its dtype."""
    when_empty: str = "Nothing to show."
    is_alert: bool = False
    """Its rows need the planner's attention."""
    key_columns: int = 0
    """How many leading columns stay in view while the rest scroll."""
    is_shaded: bool = False
    """Its days across the top hold shares, which the export colours."""
    in_full: tuple[str, ...] = ()
    """Columns whose decimals are all shown, such as a price that the reader multiplies."""
    folded: int = 0
    """How many of its last rows are too small to act on, and so start folded away."""
    stands_for: RowMatch | None = None
    """The plan's rows behind its own. They can be explained from it, and their items filter it."""
    marked: Mapping[str, Sequence[int]] = field(default_factory=dict)
    """For some columns, the rows whose cells the window marks as needing attention."""
    for_upload: bool = False
    """Another system is to read it, so a study's export also writes it as a CSV file."""
    sheet_only: pd.DataFrame | None = None
    """More rows of a plan table, which only bind a later search. No list shows or counts them."""
    headline: bool = False
    """It is short and sums up a plan, so the PDF and the terminal show it too."""

    @property
    def as_sheet(self) -> pd.DataFrame:
        """The rows that a workbook holds."""
        import pandas as pd

        if self.sheet_only is None:
            return self.frame
        return pd.concat([self.frame, self.sheet_only], ignore_index=True)[self.frame.columns]

    @property
    def before_days(self) -> int:
        """The number of columns before any days across the top."""
        return sum(isinstance(header, str) for header in self.frame)


class ChartKind(Enum):
    LINE = "line"
    STEP = "step"
    BARS = "stacked bars"
    SCATTER = "scatter"
    NETWORK = "network"
    HEAT = "heat map"  # one band a row, named by x; the series are dates, and hold shares
    TIMELINE = "timeline"  # one bar a row, named by x, between the dates in its two series
    BOX = "box plot"  # one box a row, from the series BOX_SERIES


BOX_SERIES = ("Least", "Lower quartile", "Median", "Upper quartile", "Most")


class Mark(Enum):
    """What sets a site apart in a network diagram. The value is its word in the legend."""

    NONE = ""
    CLOSED = "Closed"
    DOWN = "Down"
    REDUCED = "Partly down"
    EXPANDED = "Expanded"
    SHORT = "Short"


class Positions(Enum):
    """What places a network's sites on a map. The value names the columns."""

    GEOGRAPHIC = ("Longitude", "Latitude")
    PLAIN = ("X", "Y")


@dataclass(frozen=True, eq=False)
class Chart:
    title: str
    kind: ChartKind
    frame: pd.DataFrame
    x: str
    """The column along the bottom: dates, numbers or names."""
    series: tuple[Any, ...]
    y_label: str = ""
    guides: tuple[str, ...] = ()
    """Columns drawn as dashed lines to judge the series by, such as a capacity."""
    selector: str | None = None
    """The chart shows one value of this column at a time, starting with the first."""
    sites: pd.DataFrame | None = None
    """Of a network: the selector, Site, Kind, X, Y, Mark and Note, in the order of the flow.

    It may also have Latitude, Longitude, and Demand, which is NaN except for customers. The
    chart's `frame` has the selector, From, To and one series.
    """
    band: tuple[str, str, str] | None = None
    """Of a step chart in the window: a shaded range's name, and its lower and upper columns."""
    today: Chart | None = None
    """Of a network: today's, with the same sites and choices, for the map to show beside it."""

    @property
    def choices(self) -> list[Any]:
        """The selector's values. A network has its sites even where nothing flows."""
        frame = self.frame if self.sites is None else self.sites
        return [] if self.selector is None else list(frame[self.selector].unique())

    @property
    def overview(self) -> Any:
        """The selector's value to show where only one is: all periods, or else the first."""
        choices = self.choices
        return ALL_PERIODS if ALL_PERIODS in choices else next(iter(choices), None)

    @cached_property
    def positions(self) -> Positions | None:
        """What most of a network's sites have. With None, its kinds of site stand in columns."""
        if self.sites is None:
            return None
        for each in Positions:
            known = self.sites.reindex(columns=list(each.value)).dropna()
            is_spread = each is Positions.GEOGRAPHIC or len(known.drop_duplicates()) > 1
            if is_spread and 2 * len(known) > len(self.sites):
                return each
        return None

    @property
    def heading(self) -> str:
        """The title to show. The lanes of a plan are a sheet Flows, but they are drawn as a map."""
        return MAP if self.title == FLOWS and self.positions else self.title

    def rows_of(self, frame: pd.DataFrame, choice: Any) -> pd.DataFrame:
        """The rows of `frame` for that value of the selector, or all if there is no selector."""
        return frame if self.selector is None else frame[frame[self.selector] == choice]

    def rows_to_scale_by(self, frame: pd.DataFrame, choice: Any) -> pd.DataFrame:
        """The rows of a network's views that share a scale, so that a bad period looks thin."""
        if self.selector is None:
            return frame
        return frame[(frame[self.selector] == ALL_PERIODS) == (choice == ALL_PERIODS)]


@dataclass(frozen=True, eq=False)
class Report:
    figures: tuple[Figure, ...] = ()
    tables: tuple[ReportTable, ...] = ()
    """In the order in which the planner should read them."""
    charts: tuple[Chart, ...] = ()
    verdict: str = ""
    """A study's answer in plain words: one line, and then a paragraph of evidence."""
    notes: tuple[str, ...] = ()
    """Paragraphs on how a study came to it."""

    def table(self, name: str) -> ReportTable:
        return {table.name: table for table in self.tables}[name]
