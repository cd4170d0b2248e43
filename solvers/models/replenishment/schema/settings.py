"""The rows of Settings."""

from __future__ import annotations

from solvers.core.schema import Column, Kind
from solvers.models.common.columns import MOST_DAYS, START_DATE, UNKNOWN_MATERIALS

SETTINGS = (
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
        "Truck capacity",
        Kind.NUMBER,
        "The space on one truck.",
        blank_means="unlimited",
        assumed=True,
        positive=True,
    ),
    Column(
        "Overflow allowance",
        Kind.SHARE,
        "How far past its capacity a warehouse may be filled, at its overflow cost.",
        default=0.2,
        assumed=True,
        minimum=0,
    ),
    Column(
        "Safety days",
        Kind.WHOLE,
        "The safety stock also covers the requirements of this many following days. Materials "
        "can have their own.",
        default=0,
        suggested=2,
        unit="days",
        minimum=0,
        maximum=MOST_DAYS,
    ),
    Column(
        "Safety stock factor",
        Kind.NUMBER,
        "The share of the shortage penalty that is charged for each unit below safety stock.",
        default=0.02,
        assumed=True,
        minimum=0,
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
        "Avoidable shortage",
        Kind.YES_NO,
        "With no, only the plans with the least shortage cost are kept.",
        default=True,
    ),
    Column(
        "Cost tolerance",
        Kind.SHARE,
        "Only plans whose total cost is within this share of the least are shown.",
        default=0.25,
        minimum=0,
    ),
    Column(
        "Ship ahead of stock",
        Kind.YES_NO,
        "Lets support warehouses ship what they do not have yet, as the published model does.",
        default=False,
    ),
    Column(
        "Demand deviation",
        Kind.SHARE,
        "For the stress test only: the standard deviation of each day's requirement of a material.",
        default=0,
        minimum=0,
    ),
    UNKNOWN_MATERIALS,
    Column("Currency", Kind.TEXT, "Shown beside money, such as EUR."),
)
