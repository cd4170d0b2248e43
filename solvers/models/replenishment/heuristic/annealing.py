"""Simulated annealing by ruin and recreate: take some materials out, put them back another way,
and keep what pays."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from solvers.engines.kernels.compiling import entry, inner
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.arrays import (
    CHOSEN,
    FLOOR_COST,
    NERVOUSNESS,
    RELIEF,
    UNFILLED,
    UNSAVED,
    VIOLATION,
    Ledger,
    PlantArrays,
    WorkingSolution,
    Workspace,
)
from solvers.models.replenishment.heuristic.costing import cost_orders
from solvers.models.replenishment.heuristic.moves import (
    SWAP,
    choose_move,
    choose_polish,
    explore_transfers,
    next_day_shift,
    swap_deliveries,
)
from solvers.models.replenishment.heuristic.order_moves import harden, reset_move
from solvers.models.replenishment.heuristic.postponing import (
    NOT_BEGUN,
    earliness,
    next_postponement,
)
from solvers.models.replenishment.heuristic.rebuild import (
    BUY_ANEW,
    REBUY,
    REBUY_SOME,
    REBUY_SPAN,
    RECOST,
    RELOCATE,
    REROUTE,
    STORE_ANEW,
    rebuild,
)
from solvers.models.replenishment.heuristic.resources import (
    charge_resources,
    post,
    post_orders,
    reset_bookings,
)
from solvers.models.replenishment.heuristic.solution import copy_material, shift_lines
from solvers.models.replenishment.problem.axes import (
    AVOIDABLE,
    BUFFER,
    HOLDING,
    ORDER,
    PURCHASE_ORDERS,
    SERVICE,
    SHORTAGE,
    STOCK_VALUE,
    TOTAL,
)

WEIGHT, LOW, HIGH, IN_TOTAL, PENALTY, CURRENT, CANDIDATE, BEST = range(8)
SCORE_ROWS = 8
"""The rows of `scores` [row, measure]. The caller fills the first five."""
LOAD, TRUCK_STOCK, DRAFT, BUILD, IMPROVE, OSCILLATE, POSTPONE, POLISH, SHIFT, STORE = range(10)


@entry
def anneal(
    plant: PlantArrays,
    solution: WorkingSolution,
    backup: WorkingSolution,
    best: WorkingSolution,
    work: Workspace,
    scores: np.ndarray,
    phase: int,
    first: int,
    end: int,
    hot: float,
    cold: float,
    steepness: float,
    seed: int,
) -> None:
    """Run one phase, on the materials from `first` to `end`, or for IMPROVE on so many at random.

    LOAD enters a solution in the ledger as it stands, and TRUCK_STOCK only plans transfers. DRAFT
    buys anew as softly as `work.move` says, at any cost and whatever minimum it misses. BUILD buys
    anew where that pays. IMPROVE makes random moves while the temperature falls from `hot` to
    `cold`. OSCILLATE does so too, but may pass through plans that break a rule, at a penalty that
    grows while they do. POSTPONE orders later where that makes nothing worse. POLISH anneals the
    one material of `work.move`, and leaves it at its best. SHIFT moves lines by one day, for as
    long as that pays. STORE gives the orders their warehouses anew where that pays.
    """
    np.random.seed(seed)
    done, ledger, move = first, work.ledger, work.move[0]
    move.cursor = NOT_BEGUN
    for resource in ledger.rows:
        resource.stale = 1
    if phase != LOAD:
        _measure(plant, solution, ledger, scores, CURRENT, steepness)
    while done < end:
        _update_penalties(scores, ledger.weights, plant.is_rolling)
        if phase == LOAD:
            rebuild(plant, solution, work, done, RECOST, -1, 1.0)
            post(plant, solution, ledger, done, 1, 1)
            copy_material(solution, best, done)
            done += 1
            if done == solution.accounts.size:
                _measure(plant, solution, ledger, scores, CURRENT, steepness)
                _measure(plant, solution, ledger, scores, BEST, steepness)
            continue

        reset_bookings(ledger)
        if phase != DRAFT:
            reset_move(plant, move)
        work.chosen[0], count, focus, truck_discount = done, 1, -1, 1.0
        operator = REROUTE if phase == TRUCK_STOCK else BUY_ANEW
        if phase in (IMPROVE, OSCILLATE):
            count, operator, focus = choose_move(
                plant, solution, work, scores[WEIGHT, NERVOUSNESS] > 0
            )
            truck_discount = np.random.random() ** params.DISCOUNT_SKEW
            if move.explores and ledger.warehouses > 1:
                operator = explore_transfers(plant, work, operator)
        elif phase == STORE:
            operator = STORE_ANEW
        elif phase == POLISH:
            operator = choose_polish(plant, work)
        elif phase == POSTPONE:
            count, operator = next_postponement(plant, solution, work, done)
        elif phase == SHIFT:
            count, operator = next_day_shift(plant, solution, work, done), REROUTE
        if phase in (POSTPONE, SHIFT) and not count:
            done, move.cursor = done + 1, NOT_BEGUN
            continue
        temperature = hot * (cold / hot) ** ((done - first) / (end - first)) if hot else 0.0

        space_freed = int(np.random.random() < params.FREE_SPACE_FIRST_CHANCE)
        for material in work.chosen[:count]:
            copy_material(solution, backup, material)
            if not move.passes:
                post(plant, solution, ledger, material, -space_freed, -1)
            elif move.from_day >= 0:
                post_orders(plant, solution, ledger, material, -1)
                shift_lines(plant, solution, move, material)
                cost_orders(plant, solution, work, material)
                post_orders(plant, solution, ledger, material, 1)
        if operator == SWAP:
            swap_deliveries(plant, solution, work.chosen[0], work.chosen[1])
        effort = 0
        for turn in range(max(move.passes, 1)):
            for index, material in enumerate(work.chosen[:count]):
                if move.passes:
                    post(plant, solution, ledger, material, -1, -1)
                elif not space_freed:
                    post(plant, solution, ledger, material, -1, 0)
                if turn or (index == count - 1 > 0 and not move.passes):
                    harden(move)
                own = operator if move.passes else _own_operator(operator, count, index, focus)
                rebuild(plant, solution, work, material, own, focus, truck_discount)
                post(plant, solution, ledger, material, 1, 1)
                effort += _effort(plant.materials[material], own)

        _measure(plant, solution, ledger, scores, CANDIDATE, steepness)
        allowed = -temperature * math.log(1 - np.random.random())
        if phase == POSTPONE:
            later = earliness(plant, solution, done) < earliness(plant, backup, done)
            accepted = later and _is_no_worse(scores)
        elif phase == SHIFT:
            accepted = _rank(scores, CANDIDATE, 1 + 1e-9) < _rank(scores, CURRENT, 1.0)
            move.cursor, move.tries = move.cursor - accepted, 0 if accepted else move.tries
        else:
            accepted = _is_acceptable(scores, phase, allowed, temperature)
            done += max(effort, 1)
        for material in work.chosen[:count]:
            work.flags[material] &= ~CHOSEN
            if accepted:
                work.flags[material] |= UNSAVED
            else:
                post(plant, solution, ledger, material, -1, -1)
                copy_material(backup, solution, material)
                post(plant, solution, ledger, material, 1, 1)
        if accepted:
            _accept(solution, best, work.flags, scores)
    if phase == POLISH and work.flags[move.material]:
        post(plant, solution, ledger, move.material, -1, -1)
        copy_material(best, solution, move.material)
        post(plant, solution, ledger, move.material, 1, 1)
        work.flags[move.material] = 0


@inner
def _effort(item: Any, operator: int) -> int:
    """How many usual rebuilds this one counts as."""
    if operator not in (REBUY, REBUY_SPAN, REBUY_SOME):
        return 1
    if item.is_uncertain:
        return params.RISKY_SIZING_REBUILDS
    return params.LINE_SIZING_REBUILDS if item.by_line else 1


@inner
def _own_operator(operator: int, count: int, index: int, focus: int) -> int:
    """The operator for the material at `index` among a move's `count`. Most get a milder one."""
    if operator == SWAP:
        return REROUTE
    if count == 1 or operator in (BUY_ANEW, REBUY_SPAN):
        return operator
    if (focus < 0 and index) or np.random.random() < params.COMPANION_CHANGE_CHANCE:
        return RELOCATE if np.random.random() < params.COMPANION_RELOCATE_CHANCE else REROUTE
    return operator


@inner
def _is_acceptable(scores: np.ndarray, phase: int, allowed: float, temperature: float) -> bool:
    """Whether the candidate breaks fewer rules, or no more and costs at most `allowed` more. DRAFT
    and OSCILLATE are more lenient."""
    violation, before = scores[CANDIDATE, VIOLATION], scores[CURRENT, VIOLATION]
    if phase == OSCILLATE:
        penalty = scores[PENALTY, VIOLATION]
        penalty *= params.RULE_PENALTY_INCREASE if before > 0 else params.RULE_PENALTY_DECREASE
        scores[PENALTY, VIOLATION] = min(max(penalty, 1.0), params.MOST_RULE_PENALTY)
        allowed -= temperature * penalty * (violation - before)
        return _penalised_cost(scores, CANDIDATE) <= _penalised_cost(scores, CURRENT) + allowed
    if phase == DRAFT:
        return violation - scores[CANDIDATE, UNFILLED] <= before - scores[CURRENT, UNFILLED] + 1e-9
    return violation < before - 1e-9 or (
        violation <= before + 1e-9
        and _penalised_cost(scores, CANDIDATE) <= _penalised_cost(scores, CURRENT) + allowed
    )


@inner
def _is_no_worse(scores: np.ndarray) -> bool:
    """Whether the candidate is as good as the current solution on every measure and limit."""
    for index in range(scores.shape[1] + RELIEF):
        is_worse = scores[CANDIDATE, index] > scores[CURRENT, index] * (1 + 1e-13) + 1e-10
        if is_worse or _outside(scores, CANDIDATE, index) > _outside(scores, CURRENT, index):
            return False
    return True


@inner
def _measure(
    plant: PlantArrays,
    solution: WorkingSolution,
    ledger: Ledger,
    scores: np.ndarray,
    row: int,
    steepness: float,
) -> None:
    """Fill one row of `scores` with the whole solution's measures."""
    totals = scores[row]
    for index in range(totals.size):
        totals[index] = 0.0
    order_cost = plant.fixed_order_cost
    holding = shortage = buffer = nervousness = violation = 0.0
    for account in solution.accounts:
        order_cost += account.order_cost
        holding += account.holding
        shortage += account.shortage
        buffer += account.buffer
        nervousness += account.nervousness
        violation += account.violation
    totals[ORDER], totals[SHORTAGE], totals[BUFFER] = order_cost, shortage, buffer
    totals[HOLDING], totals[NERVOUSNESS], totals[VIOLATION] = holding, nervousness, violation
    whole_weight = scores[WEIGHT, AVOIDABLE] if plant.is_rolling else 0.0
    shared = charge_resources(ledger, scores[WEIGHT], whole_weight, steepness, totals)
    if plant.is_rolling:
        avoidable, missed, stock_value = plant.fixed_order_cost + shared, 0.0, 0.0
        for account in solution.accounts:
            avoidable += account.avoidable
            missed += account.missed
            totals[FLOOR_COST] += account.floor_cost
            stock_value += account.stock_value
        totals[AVOIDABLE], totals[SERVICE], totals[STOCK_VALUE] = avoidable, missed, stock_value
        totals[PURCHASE_ORDERS] = ledger.purchase_orders[0]
    for index in range(totals.size):
        totals[TOTAL] += scores[IN_TOTAL, index] * totals[index]


@inner
def _accept(
    solution: WorkingSolution, best: WorkingSolution, flags: np.ndarray, scores: np.ndarray
) -> None:
    """Make the candidate the current solution, and also the best if it ranks before that."""
    for index in range(scores.shape[1]):
        scores[CURRENT, index] = scores[CANDIDATE, index]
    if _rank(scores, CURRENT, 1.0) < _rank(scores, BEST, 1.0):
        for index in range(scores.shape[1]):
            scores[BEST, index] = scores[CURRENT, index]
        for material in range(flags.size):
            if flags[material]:
                copy_material(solution, best, material)
                flags[material] = 0


@inner
def _outside(scores: np.ndarray, row: int, index: int) -> float:
    """By how much one measure misses its limits."""
    value = scores[row, index]
    return max(value - scores[HIGH, index], scores[LOW, index] - value, 0.0)


@inner
def _rank(scores: np.ndarray, row: int, markup: float) -> tuple[float, float, float]:
    """A key for sorting solutions: by broken rules, then missed limits, then weighted cost."""
    outside = cost = 0.0
    for index in range(scores.shape[1] + VIOLATION):
        outside += _outside(scores, row, index)
        cost += scores[WEIGHT, index] * scores[row, index]
    return scores[row, VIOLATION], outside, cost + (markup - 1) * abs(cost)


@inner
def _penalised_cost(scores: np.ndarray, row: int) -> float:
    """What annealing minimises: the weighted cost, less relief, plus penalties on missed limits."""
    cost = -scores[row, RELIEF]
    for index in range(scores.shape[1] + VIOLATION):
        penalty = scores[PENALTY, index] * _outside(scores, row, index)
        cost += scores[WEIGHT, index] * scores[row, index] + penalty
    return cost


@inner
def _update_penalties(scores: np.ndarray, weights: np.ndarray, is_rolling: bool) -> None:
    """Raise the penalty on each limit that is missed, lower the others, and set the `weights` by
    which materials are rebuilt to lean the same way."""
    on_total = _adapt_penalty(scores, TOTAL)
    on_total = on_total if scores[CURRENT, TOTAL] > scores[HIGH, TOTAL] else 0.0
    for axis in range(scores.shape[1] + NERVOUSNESS - 1, -1, -1):
        if axis != TOTAL:
            pull, weight = _adapt_penalty(scores, axis), scores[WEIGHT, axis]
            if scores[CURRENT, axis] < scores[LOW, axis]:
                weights[axis] = weight / (1 + scores[PENALTY, axis])
            else:
                weights[axis] = weight + scores[IN_TOTAL, axis] * on_total + pull
            if is_rolling and axis < TOTAL:
                weights[axis] += weights[AVOIDABLE]


@inner
def _adapt_penalty(scores: np.ndarray, axis: int) -> float:
    """Adapt one axis's penalty. Returns a random share of it, or 0 with no upper limit."""
    missed = _outside(scores, CURRENT, axis) > 0
    penalty = scores[PENALTY, axis] * (
        params.PENALTY_INCREASE if missed else params.PENALTY_DECREASE
    )
    scores[PENALTY, axis] = penalty = min(max(penalty, params.LEAST_PENALTY), params.MOST_PENALTY)
    return penalty * np.random.random() if scores[HIGH, axis] < math.inf else 0.0
