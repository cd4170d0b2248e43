"""What a model can tell about a plan beyond its objectives and its report."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from solvers.core.objective import Objective
from solvers.core.report import Chart, Figure, ReportTable

if TYPE_CHECKING:
    from solvers.core.book import Book


@dataclass(frozen=True, eq=False)
class Explanation:
    """Why a plan has one of its rows, in words and tables."""

    subject: str
    summary: str
    """A few sentences that the planner could say to a manager."""
    tables: tuple[ReportTable, ...]


@dataclass(frozen=True)
class Explainer:
    """Says why a plan has one row."""

    table: str
    """The plan table whose rows it explains."""
    question: str
    explain: Callable[[Any, Any, int], Explanation]
    """Takes the model's data, the plan's decisions, and the row's position in that table."""


@dataclass(frozen=True, eq=False)
class ItemDetails:
    """What the page of one item, such as a material, shows."""

    figures: tuple[Figure, ...]
    tables: tuple[ReportTable, ReportTable]
    """The long one beside the chart, and the short one under it."""
    chart: Chart
    chart_help: str


ItemPage = Callable[["Book", Any, Any, str], ItemDetails]
"""Takes the book, the model's data, a plan's decisions or None, and the item's code."""


@dataclass(frozen=True)
class PostHocMetric:
    """An extra axis. It is too slow for the search, so it is worked out for plans on request."""

    axis: Objective
    """It is derived, and does not decide."""
    set_up: Callable[[Book, Any], Callable[[Any], float]]
    """Takes the book and the model's data, and gives what measures a plan's decisions."""
