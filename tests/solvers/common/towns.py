"""A network on the equator, where a degree is 111.19 km, so that it can be worked out by hand."""

from solvers.models.network_design.schema import SCHEMA
from tests.solvers.common.layouts import opened, rows

DEGREE = 111.194926645
TARIFFS = "From,To,Cost per km,Detour,Speed"


def sites(**changes):
    """A plant, with depots 1°, 5° and 9° east of it, and customers 2° and 10° east."""
    each = rows(
        "Site,Kind,Longitude,Fixed cost",
        ("P", "plant", 0, 0),
        ("West", "depot", 1, 300),
        ("Mid", "depot", 5, 500),
        ("East", "depot", 9, 400),
        ("A", "customer", 2, 0),
        ("B", "customer", 10, 0),
    )
    changes = {"P": {"Status": "open"}, "Mid": {"Current": True, "Closing cost": 50}} | changes
    return [
        site | {"Latitude": 0, "Longitude": 20 + site["Longitude"]} | changes.get(site["Site"], {})
        for site in each
    ]


TOWNS = {
    "Sites": sites(),
    "Items": rows("Item,Kind", ("Tea", "product")),
    "Production": rows("Plant,Product,Unit cost", ("P", "Tea", 2)),
    "Tariffs": rows(
        TARIFFS, ("plant", "depot", 1 / DEGREE, 1, None), ("depot", "customer", 4 / DEGREE, 1, 50)
    ),
    "Demand": rows("Customer,Product,Quantity", ("A", "Tea", 100), ("B", "Tea", 50)),
}
TODAY = 500 + 300 + 150 * 5 + 4 * (100 * 3 + 50 * 5)
"""Through Mid alone: its fixed cost, making, inbound and outbound."""
LEAST = 700 + 50 + 300 + (100 * 1 + 50 * 9) + 4 * 150
"""Through West and East, with Mid closed."""


def towns(settings=None, **tables):
    return opened(SCHEMA, {"Periods": 1, "Minimum coverage": 1, **(settings or {})}, TOWNS | tables)


def figures(report):
    return {figure.label: figure.value for figure in report.figures}
