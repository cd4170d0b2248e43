"""A plan in numbers."""

from __future__ import annotations

from solvers.core.report import Figure
from solvers.core.schema import Kind
from solvers.models.supply_plan.ledger import Ledger

SERVICE_LEVEL = "Service level"
_COSTS = {
    "Materials": "Unit cost of what is bought.",
    "Making": "Unit cost of what is made.",
    "Batches": "Batch cost of every batch.",
    "Holding": "For the stock at the end of each period.",
    "Trips": "Trip cost of every trip.",
    "Distance": "Distance cost of what is moved.",
    "Unmet demand": "The penalty for what is not delivered.",
    "Expansions": "For each level in each period in which it is used.",
    "Recovery": "For each period in which a site is disrupted. No plan can avoid it.",
}
_IMPACTS = {"Production": "Of what is made.", "Transport": "Of what is moved, by its distance."}


def figures(ledger: Ledger) -> tuple[Figure, ...]:
    headlines = (
        (SERVICE_LEVEL, ledger.service_level(), Kind.SHARE, "All that is delivered ÷ all demand."),
        ("Batches run", ledger.batches.sum(), Kind.WHOLE, "At all plants, in all periods."),
        ("Trips made", ledger.trips.sum(), Kind.WHOLE, "By all modes, in all periods."),
        ("Expansions", ledger.in_use.sum(), Kind.WHOLE, "Each level counts once a period."),
    )
    return (
        *(
            Figure(label, float(value), kind, help=help, section="The plan", headline=True)
            for label, value, kind, help in headlines
        ),
        *(
            Figure(
                f"Cost of {name.lower()}", float(part.sum()), Kind.MONEY, "", _COSTS[name], "Cost"
            )
            for name, part in ledger.costs().items()
        ),
        *(
            Figure(
                f"Impact of {name.lower()}",
                float(part.sum()),
                help=_IMPACTS[name],
                section="Impact",
            )
            for name, part in ledger.impacts().items()
        ),
    )
