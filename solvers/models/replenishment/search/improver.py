"""Turns an aim and a starting plan into a better plan, by driving the kernels."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from solvers.models.replenishment.data import Plant
from solvers.models.replenishment.objectives import COSTS
from solvers.models.replenishment.schedule import Orders, Schedule, Transfers
from solvers.models.replenishment.search.effort import rebuilds_in
from solvers.models.replenishment.search.kernels import annealing, arrays
from solvers.models.replenishment.search.kernels.arrays import Desk, Draft
from solvers.models.replenishment.search.kernels.buying import EVEN_BUCKETS
from solvers.models.replenishment.search.site import lay_out, order_records, orders_beyond

MOST_STEPS = 2_000_000
CELLS_AT_ONCE = 50_000
"""Of warehouses × days × materials, between two looks at whether to go on."""
LOOK_SECONDS = 0.1
COOLING, QUENCH_SHARE = 0.2, 0.12
GENTLE, STEEP = 2.0, 30.0
"""The steepness of a truck's cost at the start and at the end of a long round."""
EASED_REBUILDS_A_ROW = 150


@dataclass(frozen=True, eq=False)
class Aim:
    weights: np.ndarray = field(default_factory=lambda: np.ones(COSTS))
    low: np.ndarray = field(default_factory=lambda: np.full(COSTS + 1, -np.inf))
    high: np.ndarray = field(default_factory=lambda: np.full(COSTS + 1, np.inf))
    """On the six costs and their total."""
    change_cost: float = 0.0
    """For each order of the current plan that changes."""


class Improver:
    def __init__(self, plant: Plant) -> None:
        self._plant, self._layout = plant, lay_out(plant)
        site = self._layout.site
        materials, warehouses, days = plant.shape
        offers = site.materials["end_offer"] - site.materials["first_offer"]
        capped = np.bincount(
            plant.offers.material[np.isfinite(plant.offers.maximum_batches)], minlength=materials
        )
        self._room = max(days * (1 + int(capped.max())) + 24, site.current.shape[1])
        self._drafts = [self._blank_draft() for _ in range(3)]
        buckets = EVEN_BUCKETS + 2 * days + 2
        lots = site.materials["end_lot"] - site.materials["first_lot"]
        self._desk = Desk(
            traffic=np.zeros((warehouses, days), arrays.TRAFFIC),
            weights=np.zeros(arrays.MEASURES),
            nodes=np.zeros((days + 1, warehouses), arrays.NODE),
            released=np.zeros((warehouses, days)),
            waiting=np.zeros((warehouses, days)),
            net=np.zeros(days),
            levels=np.zeros(2 * days),
            edges=np.zeros(buckets),
            labels=np.zeros((2, buckets), arrays.LABEL),
            steps=np.zeros(min(buckets * days * max(offers.max(), 1), MOST_STEPS), arrays.STEP),
            left=np.zeros((warehouses, lots.max() + 2)),
            tally=np.zeros_like(site.fixed_batches),
            chosen=np.zeros(materials + 1, np.int64),
            flags=np.zeros(materials, np.int64),
        )
        self._aim = np.zeros((annealing.AIM_ROWS, arrays.MEASURES))
        self._random = np.random.default_rng(0)
        self.rebuilds = 0
        """Since the start."""

    def start(self, schedule: Schedule | None, aim: Aim, seed: int) -> None:
        """From this plan, or from only the fixed rows."""
        plant, layout, draft = self._plant, self._layout, self._drafts[0]
        schedule = schedule or layout.given
        orders = orders_beyond(plant, schedule.orders, layout.given.orders)
        records, counts = order_records(plant, layout.offer_places, orders)
        width = min(records.shape[1], self._room)
        draft.accounts[:] = 0
        draft.orders[:, :width] = records[:, :width]
        draft.accounts["orders"] = np.minimum(counts, width)
        shipped = schedule.transfers.as_array(plant.shape)
        np.maximum(shipped, layout.site.fixed_shipped, out=draft.shipped)

        rows = self._aim
        rows[:] = 0
        rows[annealing.WEIGHT, :COSTS] = aim.weights
        rows[annealing.WEIGHT, arrays.CHANGES] = aim.change_cost
        rows[annealing.LOW], rows[annealing.HIGH] = -np.inf, np.inf
        # A hair inside, so that the evaluator's own rounding cannot put a plan outside.
        rows[annealing.LOW, : COSTS + 1] = np.where(aim.low > 0, aim.low * (1 + 1e-11), -np.inf)
        rows[annealing.HIGH, : COSTS + 1] = aim.high * (1 + 1e-13) + 1e-9 * (aim.high == 0)
        rows[annealing.PRESSURE] = 1.0
        self._random, self.rebuilds = np.random.default_rng(seed), 0
        self._load()

    def build(self, going_on: Callable[[], bool] = lambda: True) -> None:
        """Buy every material anew. Stock is trucked first, so that its space is seen to be free."""
        materials, warehouses, days = self._plant.shape
        at_once = max(CELLS_AT_ONCE // (warehouses * days), 1)
        for phase in (annealing.DRAIN, annealing.BUILD):
            for first in range(0, materials, at_once):
                if going_on():
                    self._anneal(phase, first, min(first + at_once, materials))

    def improve(
        self, rebuilds: int, heat: float, going_on: Callable[[], bool] = lambda: True
    ) -> None:
        """`heat` is the worsening allowed at first, as a share of what a row costs to move.

        Trucks settle in a narrow band of heat, so most of the time goes there. Then the best plan
        is quenched.
        """
        weighted = self._aim[annealing.WEIGHT] * self._aim[annealing.NOW]
        moving = weighted[[arrays.HOLDING, arrays.TRANSPORT, arrays.OVERFLOW, arrays.BUFFER]].sum()
        draft = self._drafts[0]
        rows = np.count_nonzero(draft.shipped) + draft.accounts["orders"].sum() + 1
        hot, quench = heat * float(moving / rows), int(QUENCH_SHARE * rebuilds)
        eased = rebuilds >= EASED_REBUILDS_A_ROW * rows
        self._cool(rebuilds - quench, hot, hot * COOLING, eased, going_on)
        for own, best in zip(draft, self._drafts[2], strict=True):
            own[:] = best
        self._load()
        self._cool(quench, hot * COOLING / 2, hot * COOLING / 20, False, going_on)

    @property
    def best(self) -> Schedule:
        layout, draft = self._layout, self._drafts[2]
        counts = draft.accounts["orders"]
        width = counts.max()
        rows = draft.orders[:, :width][np.arange(width) < counts[:, None]]
        orders = Orders.of(
            layout.offer_rows[rows["offer"]], rows["day"], rows["warehouse"], rows["batches"]
        )
        transfers = Transfers.from_array(draft.shipped - layout.site.fixed_shipped)
        # Sums leave 24.999999999999996, which nobody should have to read.
        noise = layout.site.materials["noise"][transfers.material]
        decimals = 10.0 ** np.clip(np.ceil(-np.log10(noise)), 0, 22)
        transfers.quantity[:] = np.round(transfers.quantity * decimals) / decimals
        return layout.given + Schedule(orders, transfers[transfers.quantity > 0])

    @property
    def best_measures(self) -> np.ndarray:
        """As the kernels count them, in the order of `kernels.arrays`."""
        return self._aim[annealing.BEST].copy()

    def _load(self) -> None:
        self._desk.traffic[:] = 0
        self._desk.flags[:] = 0
        self._anneal(annealing.LOAD, 0, self._plant.shape[0])

    def _cool(
        self, rebuilds: int, hot: float, cold: float, eased: bool, going_on: Callable[[], bool]
    ) -> None:
        at_once = min(rebuilds_in(self._plant, LOOK_SECONDS), rebuilds // 12 + 100)
        for first in range(0, rebuilds, at_once):
            if not going_on():
                return
            end = min(first + at_once, rebuilds)
            shares = first / rebuilds, end / rebuilds
            now, then = (hot * (cold / hot) ** share if hot else 0.0 for share in shares)
            steepness = GENTLE * (STEEP / GENTLE) ** shares[0] ** 2 if eased else math.inf
            self._anneal(annealing.IMPROVE, first, end, now, then, steepness)
            self.rebuilds += end - first

    def _anneal(
        self,
        phase: int,
        first: int,
        end: int,
        hot: float = 0.0,
        cold: float = 0.0,
        steepness: float = math.inf,
    ) -> None:
        draft, backup, best = self._drafts
        state = self._layout.site, draft, backup, best, self._desk, self._aim
        seed = int(self._random.integers(2**31))
        annealing.anneal(*state, phase, first, end, hot, cold, steepness, seed)

    def _blank_draft(self) -> Draft:
        shape = self._plant.shape
        return Draft(
            accounts=np.zeros(shape[0], arrays.ACCOUNT),
            orders=np.zeros((shape[0], self._room), arrays.ORDER),
            shipped=np.zeros(shape),
            taken=np.zeros(shape),
        )
