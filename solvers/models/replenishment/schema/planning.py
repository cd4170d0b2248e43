"""The settings that switch rolling planning on, and say what it plans for."""

from __future__ import annotations

from solvers.core.book import Book
from solvers.core.schema import Column, Kind
from solvers.models.common.columns import MOST_DAYS

PLANNING = Column(
    "Planning",
    Kind.CHOICE,
    "With rolling, plans allow for late deliveries, uncertain use and the needs after the last "
    "day. With fixed, the data are certain and the last day is the end.",
    default="fixed",
    suggested="rolling",
    choices=("fixed", "rolling"),
    only_if_given=True,
)
PLANNING_SETTINGS = (
    PLANNING,
    Column(
        "Review days",
        Kind.WHOLE,
        "Under rolling: the days until you plan again. Only the orders before then are acted on.",
        default=1,
        unit="days",
        minimum=1,
        maximum=MOST_DAYS,
        aliases=("Review period",),
        only_if_given=True,
    ),
    Column(
        "Service level",
        Kind.SHARE,
        "Under rolling, for materials with no Shortage penalty: the least share of the days with a "
        "need that should end with no backlog.",
        blank_means="the default Shortage penalty counts",
        suggested=0.98,
        positive=True,
        maximum=1,
        only_if_given=True,
    ),
)
PLANNING_COLUMNS = (
    Column(
        "Service level",
        Kind.SHARE,
        "Under rolling, where Shortage penalty is blank: the least share of its days with a need "
        "that should end with no backlog.",
        blank_means="as in Settings",
        positive=True,
        maximum=1,
        only_if_given=True,
    ),
    Column(
        "Demand deviation",
        Kind.SHARE,
        "Under rolling: the standard deviation of a day's use, as a share of its requirement. "
        "Where Settings has none either, it is learned from any Usage.",
        blank_means="as in Settings",
        minimum=0,
        only_if_given=True,
    ),
)
"""Of Materials."""


def is_rolling(book: Book) -> bool:
    return bool(book.setting(PLANNING.name) == "rolling")
