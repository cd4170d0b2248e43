"""The six costs and their total."""

from __future__ import annotations

from solvers.core.objective import Objective

ORDER, HOLDING, TRANSPORT, SHORTAGE, OVERFLOW, BUFFER, TOTAL = range(7)
COSTS = 6

_AXES = (
    ("order_cost", "Order cost", "What the new orders cost."),
    ("holding_cost", "Holding cost", "For the space that stock takes, in every warehouse."),
    ("transport_cost", "Transport cost", "For the trucks from support warehouses to the plant."),
    ("shortage_cost", "Shortage cost", "The penalty for production that waits for material."),
    ("overflow_cost", "Overflow cost", "For space past a warehouse's capacity."),
    ("buffer_shortage_cost", "Buffer shortage", "The penalty for being below safety stock."),
    ("total_cost", "Total cost", "The sum of the six costs."),
)


def objectives(currency: str) -> tuple[Objective, ...]:
    return tuple(
        Objective(key, name, help, unit=currency, derived=axis == TOTAL)
        for axis, (key, name, help) in enumerate(_AXES)
    )
