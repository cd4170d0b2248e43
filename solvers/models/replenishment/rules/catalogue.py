"""The rules that a plan can break. Each has a module of its own, and a line here.

A module's `broken` lists a plan's breaches, and its `constrain` says the same to a linear model.
"""

from __future__ import annotations

from solvers.models.replenishment.rules import (
    availability,
    calendars,
    commitments,
    most_trucks,
    order_size,
    space_limit,
    storage,
    transfer_multiple,
    validity,
)

RULES = (
    validity,
    order_size,
    storage,
    calendars,
    availability,
    transfer_multiple,
    most_trucks,
    space_limit,
    commitments,
)
