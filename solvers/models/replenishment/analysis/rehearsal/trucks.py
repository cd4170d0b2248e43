"""The trucks to the plant as the days turn out. Every policy has this same dispatcher.

Production calls off each day's material that morning. A truck runs if the plan booked it or if a
call-off needs it. It takes what is urgent, then what the plan put on it, and then what is needed
next, as far as it and the main warehouse have room.
"""

from __future__ import annotations

import numpy as np

from solvers.models.replenishment.problem import timing
from solvers.models.replenishment.problem.lots import Inventory
from solvers.models.replenishment.problem.plant import MAIN, Plant
from solvers.models.replenishment.problem.resources import BLOCK_EXCESS_IGNORED

DAYS_AHEAD = 7
"""Spare room on a truck is filled with the needs of at most so many following days."""
MARGIN_DEVIATIONS = 2
"""The later days' needs are loaded with so many deviations of use to spare."""


class CallOffDispatcher:
    def __init__(self, plant: Plant) -> None:
        assert plant.rolling is not None
        self._plant, self._deviation = plant, plant.rolling.demand_deviation[:, None]
        self._expected = plant.requirement * plant.rolling.use.mean[:, None]
        self._next_truck = np.minimum(timing.next_truck(timing.truck_days(plant)), plant.days)
        self._space, self._noise = plant.materials.space, plant.tolerance
        self._drum = plant.tables.transfer_multiple
        self._booked = np.zeros(plant.shape)
        self._direct = np.zeros(plant.requirement.shape)
        self._owed = np.zeros(plant.shape[:2])
        """What the plan has booked so far, less what was shipped."""

    def follow(self, booked: np.ndarray, direct: np.ndarray) -> None:
        """Take up a new plan: its transfers [material, warehouse, day], and what is due in the
        main warehouse [material, day]."""
        self._booked, self._direct, self._owed = booked, direct, np.zeros_like(self._owed)

    def __call__(self, day: int, inventory: Inventory, called_off: np.ndarray) -> np.ndarray:
        """[material, warehouse]: the day's transfers."""
        load, there = np.zeros_like(self._owed), np.maximum(inventory.balance, 0)
        self._owed += self._booked[..., day]
        sources = MAIN + 1 + np.flatnonzero(self._next_truck[MAIN + 1 :, day] == day)
        if not len(sources):
            return load
        lacking = self._lacking(day, called_off, sources) - inventory.balance[:, MAIN, None]
        planned = self._whole(np.maximum(self._owed, 0), there)
        is_booked = np.asarray(self._booked[..., day].any(axis=0) & planned.any(axis=0))

        # Each material draws on its earliest expiry, then on a booked truck, then on its remnants.
        keys = there, ~is_booked | (planned == 0), inventory.next_expiry(self._noise)
        each = np.arange(len(load))
        for source in sources[np.lexsort([key[:, sources] for key in keys])].T:
            last = self._next_truck[source, day + 1] - 1 - day
            urgent = lacking[each, np.minimum(last, lacking.shape[1] - 1)] - load.sum(axis=1)
            load[each, source] = self._whole(urgent[:, None], there[each, source, None])[:, 0]

        room = np.zeros(load.shape[1])
        for source in sources[(is_booked | load.any(axis=0))[sources]].tolist():
            load[:, source], room[source] = self._with_plan(
                source, load[:, source], planned[:, source], is_booked[source]
            )
        in_main = self._space @ np.maximum(there[:, MAIN] + load.sum(axis=1) - called_off, 0)
        free = self._plant.tables.space.capacity[MAIN, 0] - in_main
        # Where trucks cost nothing, nothing is gained by bringing goods early.
        for source in np.flatnonzero((room > 0) & (self._plant.tables.trucks.block_price.rate > 0)):
            wanted = lacking[:, : DAYS_AHEAD + 1] - load.sum(axis=1, keepdims=True)
            more = self._soonest(wanted, (there - load)[:, source], min(room[source], free))
            load[:, source] += more
            free -= self._space @ more
        self._owed -= load
        return load

    def _lacking(self, day: int, called_off: np.ndarray, sources: np.ndarray) -> np.ndarray:
        """[material, days ahead]: the most that the main warehouse must give out by then."""
        end = max(day + 1 + DAYS_AHEAD, self._next_truck[sources, day + 1].max())
        needs = self._expected[:, day + 1 : end]
        margin = MARGIN_DEVIATIONS * self._deviation * np.sqrt(np.cumsum(needs**2, axis=1))
        later = np.cumsum(needs - self._direct[:, day + 1 : end], axis=1) + margin
        ahead = np.column_stack([np.zeros(len(needs)), later])
        return np.asarray(called_off[:, None] + np.maximum.accumulate(ahead, axis=1))

    def _with_plan(
        self, source: int, urgent: np.ndarray, planned: np.ndarray, is_booked: bool
    ) -> tuple[np.ndarray, float]:
        """[material]: the load from one warehouse, and the room that is left on its trucks."""
        trucks, size = self._plant.tables.trucks, self._plant.tables.truck_capacity
        must, rest = self._space @ urgent, np.maximum(planned - urgent, 0)
        least = max(must, self._space @ planned * is_booked)
        count = max(np.ceil(least / size - BLOCK_EXCESS_IGNORED), 1)
        room = float(min(count, trucks.max_blocks[source, 0]) * size)
        if must > room:
            return self._cut(urgent, room / must), 0.0
        if (more := self._space @ rest) > (room - must) + 1e-9 * room:
            rest = self._cut(rest, (room - must) / more)
        return urgent + rest, room - must - self._space @ rest

    def _soonest(self, wanted: np.ndarray, there: np.ndarray, room: float) -> np.ndarray:
        """[material]: as much of `wanted` [material, days ahead] as fits, the soonest first."""
        steps = np.diff(self._whole(wanted, there[:, None]), axis=1, prepend=0).T
        fits = np.cumsum(steps * self._space).reshape(steps.shape) <= room
        return np.asarray((steps * fits).sum(axis=0))

    def _whole(self, wanted: np.ndarray, there: np.ndarray) -> np.ndarray:
        """[material, any]: `wanted` in whole drums, or else all that is `there`."""
        drum, noise = self._drum[:, None], self._noise[:, None]
        drums = np.ceil((wanted - noise) / np.where(drum > 0, drum, 1)) * drum
        quantity = np.minimum(np.where(drum > 0, drums, wanted), there)
        return np.where(quantity > noise, quantity, 0.0)

    def _cut(self, load: np.ndarray, share: float) -> np.ndarray:
        """[material]: at most that share of a load, in whole drums. What takes no space stays."""
        drums = np.floor(load * share / np.where(self._drum > 0, self._drum, 1)) * self._drum
        return np.where(self._space > 0, np.where(self._drum > 0, drums, load * share), load)
