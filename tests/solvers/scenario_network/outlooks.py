"""A tree of three nodes that is small enough to work out by hand."""

from solvers.models.scenario_network.schema import SCHEMA
from tests.solvers.common.layouts import opened, rows

TREE = "Period,Scenario,Probability,Follows"
RATES = "From,To,Unit cost,Minimum rate,Maximum rate"
MAKING = "Plant,Product,Unit cost,Minimum rate,Maximum rate"
SHIPMENTS = "Period,Scenario,From,To,Product,Quantity"
NODES = ((1, "Now"), (2, "High"), (2, "Low"))


def sites(room=40, **status):
    each = (("P", "plant", 30, 0), ("W", "warehouse", room, 100), ("V", "warehouse", 90, 500))
    each += (("D", "depot", 20, 0), ("C", "customer", None, 0))
    return rows("Site,Kind,Capacity,Fixed cost,Status", *((*s, status.get(s[0])) for s in each))


def rates(least=0, most=None):
    others = (("W", "D", 2, 0, None), ("P", "V", 1, 1, None), ("V", "D", 1, 0, None))
    return rows(RATES, ("P", "W", 1, least, most), *others, ("D", "C", 3, 0, None))


FORK = {
    "Periods": rows("Period,Weeks", (1, 2), (2, 4)),
    "Scenarios": rows(TREE, (2, "High", 0.25, None), (1, "Now", 1, None), (2, "Low", 0.75, None)),
    "Sites": sites(),
    "Production": rows(MAKING, ("P", "Tea", 10, 0, 14)),
    "Storage": rows("Site,Holding cost,Handling cost", ("W", 0.5, 1)),
    "Lanes": rows("From,To,Time", *((*ends, 2) for ends in ("PW", "WD", "PV", "VD", "DC"))),
    "Rates": rates(),
    "Demand": rows(
        "Customer,Product,Scenario,Quantity", ("C", "Tea", None, 10), ("C", "Tea", "High", 20)
    ),
}
_MADE, _SOLD = (14, 14, 8), (10, 16, 10)
PLAN = {
    "Open_sites": rows("Site", "W"),
    "Output": rows(
        "Period,Scenario,Plant,Product,Quantity",
        *((*node, "P", "Tea", made) for node, made in zip(NODES, _MADE, strict=True)),
    ),
    "Shipments": rows(
        SHIPMENTS,
        *(
            (*node, *ends, "Tea", rate)
            for ends, each in (("PW", _MADE), ("WD", _SOLD), ("DC", _SOLD))
            for node, rate in zip(NODES, each, strict=True)
        ),
    ),
}


def fork(settings=None, **tables):
    return opened(SCHEMA, settings or {}, FORK | tables)
