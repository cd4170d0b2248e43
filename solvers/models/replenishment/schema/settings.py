"""The rows of Settings that belong to no term."""

from __future__ import annotations

from solvers.core.schema import Column, Kind
from solvers.models.common.columns import MOST_DAYS, START_DATE, UNKNOWN_MATERIALS

GENERAL_SETTINGS = (
    START_DATE,
    Column(
        "Days",
        Kind.WHOLE,
        "The length of the plan.",
        blank_means="through the last requirement",
        unit="days",
        minimum=1,
        maximum=MOST_DAYS,
        aliases=("Horizon", "Horizon days", "Planning horizon"),
    ),
    Column(
        "Working days",
        Kind.TEXT,
        "Such as Mon-Fri, or Mon, Wed, Fri. On other days no order is placed, nothing is "
        "delivered and no truck runs.",
        blank_means="every day",
    ),
    Column(
        "Frozen days",
        Kind.WHOLE,
        "In the first so many days the current plan stays as it is, with nothing added.",
        default=0,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
    ),
    Column(
        "Steady days",
        Kind.WHOLE,
        "In the first so many days, the last plan's orders stay as they are for each material "
        "that has no news. With 0, any change that pays is made.",
        default=7,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
        only_if_given=True,
    ),
    Column(
        "Avoidable shortage",
        Kind.YES_NO,
        "With no, only the plans with the least shortage cost are kept.",
        default=True,
    ),
    Column(
        "Cost tolerance",
        Kind.SHARE,
        "Only plans whose total cost, or under rolling whose avoidable cost, is within this share "
        "of the least are shown.",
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
        "In the first so many days only firm needs count, and what is left of Forecast is dropped.",
        default=0,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
        aliases=("Demand time fence",),
    ),
)
