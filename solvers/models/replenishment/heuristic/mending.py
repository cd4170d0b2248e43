"""Mends a whole plan: brings it inside the rules with little change, and supplies what is short."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from solvers.models.replenishment.heuristic import annealing
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.axes import HOLDING
from solvers.models.replenishment.problem.plan import Schedule
from solvers.models.replenishment.problem.plant import MAIN, Plant

DEARER_HOLDING = 2.0, 8.0, 64.0
"""Weights that are added to holding cost, to make lots smaller."""
LONG_SHORT = 7
"""In days."""
ROOM_PRICE = 0.1
"""While room is made, a unit of it costs this share of the shortage that it would prevent."""
REMEDIES = (
    (annealing.STORE, 0.0, False),
    (annealing.BUILD, 0.0, False),
    *((annealing.BUILD, weight, False) for weight in DEARER_HOLDING[1:]),
    (annealing.TRUCK_STOCK, 0.0, True),
    (annealing.BUILD, 0.0, True),
)
"""From the mildest: the phase, the weight that is added to holding cost, and whether it may leave
production shorter than before."""
MATERIALS_AT_ONCE = 16
MRP_MARGIN = 0.02
"""Where plain MRP breaks a rule, a plan may cost this share more and still stand in for it."""


class Mender(Annealer):
    """Call `start` with a plan, then `mend` with each remedy in turn while it `is_broken`."""

    @property
    def is_broken(self) -> bool:
        return self.best_rank[0] > 0

    def make_up(self) -> None:
        """Buy each material anew that has a backlog which a new order could reach. One that stays
        short for long may have found no room, and tries ever smaller lots."""
        for holding in (0.0, *DEARER_HOLDING):
            if not len(short := self._short_for(LONG_SHORT if holding else 0)):
                break
            with self._holding_dearer_by(holding):
                self.buy_anew(short.tolist())
        self.make_room_for_drums()

    def _short_for(self, days: int) -> np.ndarray:
        """The materials with a backlog on more than so many days that a new order could reach."""
        return np.flatnonzero(self._solutions[0].accounts["short_days"] > days)

    def make_room_for_drums(self) -> None:
        """Supply the short materials whose opened drums find no room in the main warehouse.

        Others may have filled it to the limit to save a truck. Room there is made dear while all
        are trucked again, and then they may fill what is left.
        """
        items, ledger, short = self._packed.arrays.materials, self._work.ledger, self._short_for(0)
        drums = items["multiple"][short] * items["space"][short]
        room = (ledger.cells["limit"] - ledger.cells["use"])[MAIN].min()
        if ledger.warehouses == 1 or not len(short := short[drums > max(room, 0)]):
            return
        before, rank = [each.copy() for each in self._solutions[0]], self.best_rank
        rate = ledger.rows["use_rate"][MAIN]
        penalties = items["penalty"][short] / items["space"][short]
        for price in (rate + ROOM_PRICE * np.median(penalties), rate):
            ledger.rows["use_rate"][MAIN] = price
            self._load()
            self._sweep(annealing.TRUCK_STOCK, lambda: True)
            self.buy_anew(np.intersect1d(short, self._short_for(0)).tolist())
        if self.best_rank > rank:
            self._restore(before, np.arange(len(items)))

    def _restore(self, before: list[np.ndarray], materials: np.ndarray) -> None:
        """Take these materials back to what they were in a copy of the current solution."""
        accounts, orders, shipped, _ = self._solutions[0]
        accounts[materials], shipped[materials] = before[0][materials], before[2][materials]
        orders[materials, : before[1].shape[1]] = before[1][materials]
        self._load()

    @contextmanager
    def _holding_dearer_by(self, weight: float) -> Iterator[None]:
        """Add to the weight on holding cost in the block, and make its result the best plan."""
        before = self._scores[annealing.WEIGHT, HOLDING]
        self._scores[annealing.WEIGHT, HOLDING] += weight
        yield
        self._scores[annealing.WEIGHT, HOLDING] = before
        self._load()

    def mend(self, remedy: int) -> None:
        """Apply one of the `REMEDIES` to one material after another, until the plan fits."""
        phase, holding, may_run_short = REMEDIES[remedy]
        before = [each.copy() for each in self._solutions[0]]
        materials = self._plant.shape[0]
        with self._holding_dearer_by(holding):
            for first in range(0, materials, MATERIALS_AT_ONCE):
                if self.is_broken:
                    self._anneal(phase, first, min(first + MATERIALS_AT_ONCE, materials))
        # The kernels put rules first, so in an overfull warehouse they give up supply for room.
        old, new = before[0], self._solutions[0].accounts
        is_shorter = new["shortage"] > old["shortage"] * (1 + 1e-9) + 1e-9
        undone = np.flatnonzero(is_shorter & (new["violation"] >= old["violation"]))
        if len(undone) and not may_run_short:
            self._restore(before, undone)


def mended(plant: Plant, schedule: Schedule, goal: Scalarisation, seed: int) -> Schedule:
    """A plan for a whole plant, after as many of the remedies as it needs."""
    mender = Mender(plant)
    mender.start(schedule, goal, seed)
    for remedy in range(len(REMEDIES)):
        if mender.is_broken:
            mender.mend(remedy)
    return mender.best
