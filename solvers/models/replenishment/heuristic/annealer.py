"""Turns a scalarisation and a starting plan into a better plan, by driving the kernels."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from solvers.models.replenishment.heuristic import annealing, arrays, params
from solvers.models.replenishment.heuristic.effort import rebuilds_in
from solvers.models.replenishment.heuristic.goal import Scalarisation, as_minimised
from solvers.models.replenishment.heuristic.packing import Others, PackedPlant, orders_beyond
from solvers.models.replenishment.heuristic.solution import OrdersFull
from solvers.models.replenishment.heuristic.workspace import new_ledger, new_solution, new_workspace
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    BUFFER,
    HOLDING,
    ORDER,
    OVERFLOW,
    PURCHASE_ORDERS,
    TOTAL,
    TRANSPORT,
)
from solvers.models.replenishment.problem.plan import Orders, Schedule, Transfers
from solvers.models.replenishment.problem.plant import Plant
from solvers.models.replenishment.terms.purchase import row_costs


class Annealer:
    """Call `start`, then `build` or `improve` or both, and read `best`."""

    def __init__(self, plant: Plant, others: Others | None = None) -> None:
        self._plant, self._packed = plant, PackedPlant(plant, others)
        self._work = new_workspace(plant, self._packed)
        self._blank = new_ledger(plant, self._packed, self._work.ledger.weights)
        self._solutions = [new_solution(plant) for _ in ("current", "backup", "best", "postponed")]
        self._scores = np.zeros((annealing.SCORE_ROWS, len(self._work.ledger.weights)))
        self._random, self._is_blank = np.random.default_rng(0), True
        self.rebuilds = 0
        """Since the start."""

    def start(self, schedule: Schedule | None, goal: Scalarisation, seed: int) -> None:
        """Take up a goal, and a plan to begin from, or else only the fixed rows."""
        plant, packed = self._plant, self._packed
        self._is_blank, schedule = schedule is None, schedule or packed.given
        orders = orders_beyond(plant, schedule.orders, packed.given.orders)
        records, counts = packed.order_records(orders)
        self._widen_orders(records.shape[1])
        solution = self._solutions[0]
        solution.accounts[:] = 0
        solution.orders[:, : records.shape[1]], solution.accounts["orders"] = records, counts
        shipped = schedule.transfers.as_array(plant.shape)
        np.maximum(shipped, packed.arrays.fixed_shipped, out=solution.shipped)

        scores, axes = self._scores, slice(len(plant.axes))
        scores[:] = 0
        weights, low, high = as_minimised(plant, goal)
        scores[annealing.WEIGHT, axes] = weights
        scores[annealing.WEIGHT, arrays.NERVOUSNESS] = goal.change_cost
        scores[annealing.WEIGHT, arrays.FLOOR_COST] = 1.0
        self._work.move[0].floor_share = 0.0
        scores[annealing.LOW], scores[annealing.HIGH] = -np.inf, np.inf
        # A hair inside, so that the evaluator's own rounding cannot put a plan outside.
        scores[annealing.LOW, axes] = np.where(low > 0, low * (1 + 1e-11), -np.inf)
        scores[annealing.HIGH, axes] = high * (1 + 1e-13) + 1e-9 * (high == 0)
        scores[annealing.IN_TOTAL, axes], scores[annealing.PENALTY] = plant.axes.in_total, 1.0
        self._random, self.rebuilds = np.random.default_rng(seed), 0
        self._load()

    def build(self, going_on: Callable[[], bool] = lambda: True) -> None:
        """Buy every material anew. Stock is trucked first, so that its space is seen to be free."""
        self._sweep(annealing.TRUCK_STOCK, going_on)
        if self._is_blank and self._packed.arrays.links.size:
            self._draft(going_on)
            for material in self._drop_broken_orders():
                self._anneal(annealing.BUILD, material, material + 1)
        else:
            self._sweep(annealing.BUILD, going_on)
        self._lift_to_floors(going_on)

    def _lift_to_floors(self, going_on: Callable[[], bool]) -> None:
        """Buy each material that is below its Service level again, as missed days grow dearer."""
        move = self._work.move[0]
        for share in params.FLOOR_SHARES:
            move.floor_share = share
            for material in np.flatnonzero(self._solutions[0].accounts["floor_cost"]).tolist():
                if going_on():
                    self._anneal(annealing.BUILD, material, material + 1)
        move.floor_share = 0.0

    def buy_some_anew(self, count: int) -> None:
        """Buy about so many materials anew: all those of some random suppliers, dear ones first.

        Where purchase orders are weighed, those that no supplier term ties give up their lines
        first. Otherwise no purchase order with two lines would ever close.
        """
        plant, solution, packed = self._plant, self._solutions[0], self._packed.arrays
        material, rows = _order_rows(solution)
        turn = self._random.permutation(len(plant.suppliers.code))[plant.offers.seller]
        is_ordered = np.isin(np.arange(len(turn)), self._packed.offer_rows[rows["offer"]])
        first_turn = plant.least_by_material(turn, is_ordered)
        worth = np.bincount(material, rows["value"], plant.shape[0])
        chosen = np.lexsort([-worth, first_turn])[:count]
        if self._scores[annealing.WEIGHT, PURCHASE_ORDERS]:
            is_linked = packed.offers["end_link"] > packed.offers["first_link"]
            free = np.setdiff1d(chosen, material[is_linked[rows["offer"]]])
            solution.accounts["orders"][free] = 0
            self._load()
        self.buy_anew(chosen.tolist())

    def buy_anew(self, materials: list[int]) -> None:
        """Buy these materials anew, one after the other, where that pays."""
        for each in materials:
            self._anneal(annealing.BUILD, each, each + 1)

    def _draft(self, going_on: Callable[[], bool]) -> None:
        """Let purchase orders form, in sweeps that see their terms ever more as they are."""
        move = self._work.move[0]
        is_large = math.prod(self._plant.shape) > params.MOST_CELLS_FOR_ALL_DRAFTS
        for draft in params.DRAFTS:
            cells = self._work.ledger.cells[2 * self._plant.shape[1] :]
            if is_large and draft in params.DRAFTS[1:-1] and (cells["use"] <= cells["limit"]).all():
                continue
            move.softness, move.pressure, move.opening_share, more_days = draft
            move.new_day_chance = more_days * self._packed.arrays.new_day_chance
            self._price_limits(params.DRAFT_MARGIN, params.DRAFT_PRICE_SHARE, move.softness > 0)
            self._sweep(annealing.DRAFT, going_on)
        self._price_limits(0.0)

    def _price_limits(self, margin: float, share: float = 0.0, may_overrun: bool = False) -> None:
        """Put a shadow price, of up to this `share` of goods value, on the last `margin` of each
        limit that many materials share."""
        rows, worth = self._work.ledger.rows, self._packed.shared_limit_worth
        rows["margin"], rows["full_price"] = margin * (worth > 0), share * worth
        rows["may_overrun"] = may_overrun & (worth > 0)

    def _drop_broken_orders(self) -> list[int]:
        """Drop the purchase orders that drafting left below a minimum or past a limit, and make the
        rest the best plan. Returns the materials that lost a line."""
        ledger, packed, solution = self._work.ledger, self._packed.arrays, self._solutions[0]
        cells = np.take_along_axis(ledger.cells, ledger.cells["period"], axis=1)
        broken = (cells["use"] < ledger.rows["minimum"][:, None]) & (cells["users"] > 0)
        broken |= cells["use"] > cells["limit"] * (1 + 1e-10) + 1e-10
        is_broken = np.zeros(packed.fixed_batches.shape, bool)
        for offer, (first, end) in enumerate(packed.offers[["first_link", "end_link"]].tolist()):
            is_broken[offer] = broken[packed.links["row"][first:end]].any(axis=0)
        material, rows = _order_rows(solution)
        dropped = is_broken[rows["offer"], rows["day"]]
        losers: list[int] = np.unique(material[dropped]).tolist()
        for each in losers:
            kept = rows[(material == each) & ~dropped]
            solution.orders[each, : len(kept)], solution.accounts["orders"][each] = kept, len(kept)
        self._load()
        return losers

    def _sweep(self, phase: int, going_on: Callable[[], bool]) -> None:
        """Run a phase on every material in turn, in slices."""
        materials, warehouses, days = self._plant.shape
        at_once = max(params.CELLS_A_SLICE // (warehouses * days), 1)
        for first in range(0, materials, at_once):
            if going_on():
                self._anneal(phase, first, min(first + at_once, materials))

    def improve(
        self,
        rebuilds: int,
        heat: float,
        going_on: Callable[[], bool] = lambda: True,
        explores: bool = False,
    ) -> None:
        """Anneal for so many rebuilds of a material: all together, and then each uncertain one.

        `heat` is the first temperature, as a share of what one row of the plan costs beside its
        goods. Trucks settle in a narrow band of temperatures, so most of the time goes there.
        If it `explores`, it tries wilder moves, and may cross plans that break a rule.
        """
        polishing = int(rebuilds * self._polishing_share())
        self._anneal_all(rebuilds - polishing, heat, going_on, explores)
        if polishing:
            self._return_to_best()
            self._polish(polishing, going_on)

    def _anneal_all(
        self, rebuilds: int, heat: float, going_on: Callable[[], bool], explores: bool
    ) -> None:
        """Anneal all materials at one temperature, and then quench the best plan."""
        weights, solution = self._scores[annealing.WEIGHT].copy(), self._solutions[0]
        if self._plant.rolling:
            weights[:TOTAL] += weights[AVOIDABLE]
        weighted = weights * self._scores[annealing.CURRENT]
        by_orders = self._work.ledger.rows[2 * self._plant.shape[1] :]
        fees = (
            weights[ORDER]
            * (by_orders["block_rate"] * by_orders["blocks"])
            @ (by_orders["block_axis"] == ORDER)
        )
        movable = weighted[[HOLDING, TRANSPORT, OVERFLOW, BUFFER]].sum() + fees
        rows = np.count_nonzero(solution.shipped) + solution.accounts["orders"].sum() + 1
        hot, quench = heat * float(movable / rows), int(params.QUENCH_SHARE * rebuilds)
        smoothed, cool = rebuilds >= params.SMOOTHED_REBUILDS_A_ROW * rows, hot * params.COOLING
        self._work.move[0].explores = explores
        phase = annealing.OSCILLATE if explores and hot else annealing.IMPROVE
        self._cool(phase, rebuilds - quench, hot, cool, going_on, smoothed, priced=not explores)
        self._price_limits(0.0)
        self._return_to_best()
        hot, cool = cool / params.QUENCH_START, cool / params.QUENCH_END
        self._cool(annealing.IMPROVE, quench, hot, cool, going_on)

    def _polishing_share(self) -> float:
        """The share of a round that goes to each uncertain material by itself."""
        packed, scores = self._packed.arrays, self._scores
        is_uncertain = packed.materials["is_uncertain"][packed.need.any(axis=1)]
        if not is_uncertain.any():
            return 0.0
        is_tied = (
            self._plant.shape[1] > 1
            or packed.links.size
            or np.isfinite(self._plant.tables.space.capacity).any()
            or scores[annealing.WEIGHT, [PURCHASE_ORDERS, arrays.NERVOUSNESS]].any()
        )
        return float(
            (params.POLISH_SHARE if is_tied else params.LONE_POLISH_SHARE) * is_uncertain.mean()
        )

    def _polish(self, rebuilds: int, going_on: Callable[[], bool]) -> None:
        """Anneal each uncertain material by itself, for longer and hotter the more it costs.

        One temperature for all would melt the cheap materials before the dear ones moved.
        """
        accounts, items = self._solutions[0].accounts.copy(), self._packed.arrays.materials
        # An account is refunded for the goods of fixed orders, and does not pay for them.
        plant, given = self._plant, self._packed.given.orders
        fixed = np.bincount(plant.material_of(given), row_costs(plant, given), plant.shape[0])
        # A shortage that no order can prevent says nothing of what there is to gain.
        stake = np.maximum(accounts["avoidable"] + fixed - accounts["shortage"], 0)
        stake *= items["is_uncertain"] * (accounts["orders"] > 0)
        steps = (rebuilds * stake / (stake.sum() or 1.0)).astype(int)
        heat = params.POLISH_HEAT * self._scores[annealing.WEIGHT, AVOIDABLE]
        at_once = rebuilds_in(self._plant, params.SLICE_SECONDS)
        for material in np.argsort(-stake)[: np.count_nonzero(steps)].tolist():
            self._work.move[0].material = material
            hot = heat * stake[material] / accounts["orders"][material]
            for first in range(0, steps[material], at_once):
                if not going_on():
                    return
                end = min(first + at_once, int(steps[material]))
                self._anneal(annealing.POLISH, first, end, hot, hot * params.POLISH_COOLING)
                self.rebuilds += end - first

    def shift_by_days(
        self, going_on: Callable[[], bool] = lambda: True, for_risks: bool = False
    ) -> None:
        """Move single lines of the best plan by one day, wherever that saves a dearer shortage.

        `for_risks` takes in the materials that are only short if something goes wrong.
        """
        is_uncertain = self._packed.arrays.materials["is_uncertain"] * for_risks
        materials = np.flatnonzero(self._solutions[2].accounts["short_days"] + is_uncertain)
        if len(materials):
            self._return_to_best()
        for material in materials.tolist():
            if going_on():
                self._anneal(annealing.SHIFT, material, material + 1)

    @property
    def best(self) -> Schedule:
        """The best plan since the start, with each order as late as it can be at no cost."""
        return self._schedule(self._postponed() if self.could_order_later else self._solutions[2])

    @property
    def best_as_found(self) -> Schedule:
        """The same without trying later days, which is enough for rows that no sheet lists."""
        return self._schedule(self._solutions[2])

    def _schedule(self, solution: arrays.WorkingSolution) -> Schedule:
        packed = self._packed
        rows = _order_rows(solution)[1]
        offer = packed.offer_rows[rows["offer"]]
        orders = Orders.of(offer, rows["day"], rows["warehouse"], rows["batches"])
        transfers = Transfers.from_array(solution.shipped - packed.arrays.fixed_shipped)
        # Sums leave 24.999999999999996, which nobody should have to read.
        noise = packed.arrays.materials["noise"][transfers.material]
        decimals = 10.0 ** np.clip(np.ceil(-np.log10(noise)), 0, 22)
        transfers.quantity[:] = np.round(transfers.quantity * decimals) / decimals
        return packed.given + Schedule(orders, transfers[transfers.quantity > 0])

    @property
    def could_order_later(self) -> bool:
        """Whether some order of the best plan might cost the same on a later day."""
        return self._packed.could_be_later(*_order_rows(self._solutions[2]))

    @property
    def best_rank(self) -> tuple[float, float, float]:
        """A key for sorting plans of one goal: by broken rules, missed limits and weighted cost."""
        weight, low, high, best = self._scores[
            [annealing.WEIGHT, annealing.LOW, annealing.HIGH, annealing.BEST]
        ]
        outside = np.maximum(np.maximum(best - high, low - best), 0).sum()
        return float(best[arrays.VIOLATION]), float(outside), float(weight @ best)

    @property
    def best_measures(self) -> np.ndarray:
        """[measure]: the best plan's axes as the kernels count them, and their extra measures."""
        return self._scores[annealing.BEST].copy()

    def _postponed(self) -> arrays.WorkingSolution:
        """A copy of the best solution that orders later. The search's own state stays as it is."""
        _, backup, best, copy = self._solutions
        for own, original in zip(copy, best, strict=True):
            own[:] = original
        packed, work = self._packed, self._work
        ledger = new_ledger(self._plant, packed, work.ledger.weights)
        work = work._replace(ledger=ledger, flags=np.zeros_like(work.flags))
        state: Any = packed.arrays, copy, backup, backup, work, self._scores.copy()
        try:
            for phase in (annealing.LOAD, annealing.POSTPONE):
                all_materials: Any = phase, 0, len(work.flags), 0.0, 0.0, math.inf, 0
                annealing.anneal(*state, *all_materials)
        except OrdersFull:
            self._widen_orders(2 * copy.orders.shape[1])
            return self._postponed()
        return copy

    def _load(self) -> None:
        """Cost the current solution from nothing, and make it the best."""
        ledger = self._work.ledger
        ledger.cells[:], ledger.lines[:] = self._blank.cells, self._blank.lines
        ledger.purchase_orders[:] = self._blank.purchase_orders
        self._work.flags[:] = self._work.tally[:] = 0
        self._anneal(annealing.LOAD, 0, self._plant.shape[0])

    def _return_to_best(self) -> None:
        """Make the best solution the current one again."""
        for own, best in zip(self._solutions[0], self._solutions[2], strict=True):
            own[:] = best
        self._load()

    def _widen_orders(self, width: int) -> None:
        """Give each material room for at least so many rows of orders."""
        if (more := width - self._solutions[0].orders.shape[1]) > 0:
            added = np.zeros((self._plant.shape[0], more), arrays.ORDER)
            self._solutions = [
                each._replace(orders=np.hstack([each.orders, added]).view(arrays.ORDER))
                for each in self._solutions
            ]

    def _cool(
        self,
        phase: int,
        rebuilds: int,
        hot: float,
        cold: float,
        going_on: Callable[[], bool],
        smoothed: bool = False,
        priced: bool = False,
    ) -> None:
        """Anneal from one temperature to another geometrically, in slices.

        If `smoothed`, nearly empty blocks cost less. If `priced`, shared limits have shadow prices.
        """
        at_once = rebuilds // params.LEAST_SLICES + params.SHORTEST_SLICE
        at_once = min(at_once, rebuilds_in(self._plant, params.SLICE_SECONDS))
        for first in range(0, rebuilds, at_once):
            if not going_on():
                return
            end = min(first + at_once, rebuilds)
            shares = first / rebuilds, end / rebuilds
            now, then = (hot * (cold / hot) ** share if hot else 0.0 for share in shares)
            margin = params.WIDE_MARGIN * (params.NARROW_MARGIN / params.WIDE_MARGIN) ** shares[0]
            self._price_limits(margin * priced, params.ROUND_PRICE_SHARE)
            steepness = params.GENTLE * (params.STEEP / params.GENTLE) ** shares[0] ** 2
            self._anneal(phase, first, end, now, then, steepness if smoothed else math.inf)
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
        """Call the kernel. If it runs out of room for orders, double that and begin again."""
        slice_of_work: Any = phase, first, end, hot, cold, steepness, self._random.integers(2**31)
        while True:
            state: Any = self._packed.arrays, *self._solutions[:3], self._work, self._scores
            try:
                return annealing.anneal(*state, *slice_of_work)
            except OrdersFull:
                self._widen_orders(2 * self._solutions[0].orders.shape[1])
                self._return_to_best()


def _order_rows(solution: arrays.WorkingSolution) -> tuple[np.ndarray, np.ndarray]:
    """The material and the ORDER record of each row of a solution."""
    counts = solution.accounts["orders"]
    in_use = np.arange(counts.max()) < counts[:, None]
    return np.nonzero(in_use)[0], solution.orders[:, : counts.max()][in_use]
