"""How much of a material may be trucked to the main warehouse without overfilling it later.

The flow keeps within the space, but it knows no whole drums and only estimates what expires. A plan
that passes a limit is rejected whole, with all its orders, so costing holds such transfers back.
"""

from __future__ import annotations

import math

from solvers.engines.kernels.compiling import inner
from solvers.models.replenishment.heuristic.arrays import PlantArrays, Workspace
from solvers.models.replenishment.problem.plant import MAIN


@inner
def find_headroom(plant: PlantArrays, work: Workspace, material: int) -> bool:
    """Fill each day's `headroom` and `idle` from the flow. False if the space is no constraint.

    `headroom` is the most that the day's free transfers may bring if all earlier ones followed the
    flow, and no later one ran. `idle` is the stock that the flow left out because it will expire.
    """
    space, nodes, cells = plant.materials[material].space, work.nodes, work.ledger.cells
    if not space or cells[MAIN, 0].limit == math.inf:
        return False
    with_idle = without_idle = math.inf
    for day in range(work.net.size - 1, -1, -1):
        node, cell, shipped = nodes[day, MAIN], cells[MAIN, day], 0.0
        for warehouse in range(MAIN + 1, nodes.shape[1]):
            shipped += nodes[day, warehouse].ship
        node.idle = (node.waiting - work.waiting[MAIN, day]) / space
        free = max(cell.limit - cell.use - work.waiting[MAIN, day], 0.0) / space - node.stock
        node.headroom = with_idle = min(with_idle, free - node.idle) + shipped
        node.headroom_without_idle = without_idle = min(without_idle, free) + shipped
    return True


@inner
def headroom_on(work: Workspace, day: int, opening_stock: float) -> float:
    """That day's headroom, given the stock with which the main warehouse really opens."""
    node = work.nodes[day, MAIN]
    if not day:
        return float(node.headroom)
    before = work.nodes[day - 1, MAIN]
    surplus = opening_stock - before.stock
    # Idle stock that a backlog has used up frees no more room on the day that it would expire.
    after_expiry = node.headroom_without_idle - min(surplus, 0.0)
    return float(min(node.headroom - (surplus - before.idle), after_expiry))
