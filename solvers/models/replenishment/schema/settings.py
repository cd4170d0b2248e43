"""The rows of Settings that belong to no term."""

from __future__ import annotations

from solvers.core.schema import Column, Kind
from solvers.models.common.columns import MOST_DAYS, START_DATE, UNKNOWN_MATERIALS

GENERAL_SETTINGS = (
    START_DATE,
    Column(
        "Days",
        Kind.WHOLE,
        "How many calendar days are planned.",
        blank_means="through the last requirement",
        unit="days",
        minimum=1,
        maximum=MOST_DAYS,
        aliases=("Horizon", "Horizon days", "Planning horizon"),
    ),
    Column(
        "Working days",
        Kind.TEXT,
        "The weekdays on which orders are placed, goods are delivered and trucks run, such as "
        "Mon-Fri, or Mon, Wed, Fri.",
        blank_means="every day",
    ),
    Column(
        "Frozen days",
        Kind.WHOLE,
        "For this many days from Start date, the current plan stays as it is.",
        default=0,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
    ),
    Column(
        "Steady days",
        Kind.WHOLE,
        "For this many days from Start date, the last plan's orders stay as they are unless their "
        "material's data have changed. With 0, any change that pays is made.",
        default=7,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
        only_if_given=True,
    ),
    Column(
        "Avoidable shortage",
        Kind.YES_NO,
        "With yes, a plan may let production wait where that costs less. With no, only the plans "
        "with the least shortage cost are kept.",
        default=True,
    ),
    Column(
        "Cost tolerance",
        Kind.SHARE,
        "Only plans that cost at most this much more than the cheapest are shown. That goes by "
        "total cost, or under rolling by avoidable cost.",
        default=0.25,
        minimum=0,
    ),
    Column(
        "Demand deviation",
        Kind.SHARE,
        "The standard deviation of a day's use of a material, as a share of its requirement. Under "
        "fixed, only the stress test uses it.",
        default=0,
        minimum=0,
    ),
    UNKNOWN_MATERIALS,
    Column("Currency", Kind.TEXT, "The home currency, such as EUR. All costs are shown in it."),
    Column(
        "Firm days",
        Kind.WHOLE,
        "For this many days from Start date, only Production and Requirements count, and Forecast "
        "adds nothing.",
        default=0,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
        aliases=("Demand time fence",),
    ),
)
