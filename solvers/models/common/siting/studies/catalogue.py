"""The studies of the models that choose sites. Each is loaded only when it is run."""

from __future__ import annotations

from collections.abc import Sequence

from solvers.core.lazy import Lazy
from solvers.core.model import Study
from solvers.core.schema import Column, Kind

KEEP, CHOOSE, CLOSE = "keep", "choose", "close"


def site_count_study(kinds: Sequence[str]) -> Study:
    """Least cost against the number of open sites, of one of these `kinds`: by default the last."""
    kind = Column(
        "Kind",
        Kind.CHOICE,
        "The kind of site to count. The others are chosen freely.",
        default=kinds[-1],
        choices=tuple(kinds),
    )
    ends = (
        Column(name, Kind.WHOLE, help, blank_means="near the cheapest", minimum=0)
        for name, help in (
            ("Fewest", "The smallest number of open sites to try."),
            ("Most", "The largest number of open sites to try."),
        )
    )
    return Study(
        "site-count",
        "Number of sites",
        "The least cost with each number of open sites, and which sites those are.",
        Lazy("solvers.models.common.siting.studies.site_count:perform"),
        (*[kind] * (len(kinds) > 1), *ends),
        seconds=60.0,
    )


NEW_SITES = Study(
    "new-sites",
    "New sites",
    "The best cities for a number of new depots or warehouses. It needs no candidates.",
    Lazy("solvers.models.common.siting.studies.new_sites:perform"),
    (
        Column("Sites", Kind.WHOLE, "How many new sites.", default=3, minimum=1, maximum=50),
        Column(
            "Current sites",
            Kind.CHOICE,
            "Keep today's network as it is, choose among its sites, or close its depots or "
            "warehouses. A site with a Status follows that.",
            default=KEEP,
            choices=(KEEP, CHOOSE, CLOSE),
        ),
        Column(
            "Fixed cost",
            Kind.MONEY,
            "That of each new site.",
            blank_means="the median in Sites",
            minimum=0,
        ),
        Column(
            "Throughput",
            Kind.NUMBER,
            "That of each new site.",
            blank_means="unlimited",
            positive=True,
        ),
        Column(
            "Least population",
            Kind.WHOLE,
            "Smaller cities are left out.",
            default=50_000,
            minimum=0,
        ),
        Column(
            "Leave out",
            Kind.TEXT,
            "Cities or countries that get no site, with commas between them.",
            blank_means="none",
        ),
    ),
    seconds=60.0,
)
