"""Says which of the planner's rules cannot hold, where, and by how much.

Apart from locked rows, doing nothing keeps every rule but two: Minimum coverage, and a Capacity
that the opening stock already passes. So those two are made elastic, in turn.
"""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from solvers.core.objective import Limit
from solvers.core.wording import counted, join_words
from solvers.engines.highs import Solver
from solvers.engines.solving import Goal, Solution, SolveLimits, SolveStatus
from solvers.models.common.locks import conflict_message, first_conflict, locks_message
from solvers.models.supply_plan.data import SupplyChain
from solvers.models.supply_plan.evaluate import COST, evaluate
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.locks import describe, first_locks
from solvers.models.supply_plan.plausibility import unreachable_demand
from solvers.models.supply_plan.search.aggregation import CustomerAggregation
from solvers.models.supply_plan.simulation import Simulation

EFFORT = SolveLimits(seconds=3.0, gap=1e-3)  # for each MILP: an explanation need not be exact
SMALL = 1e-6  # a smaller shortfall is the solver's noise
MOST_NAMED = 5  # sites or periods in one sentence
UPPER_LIMITS = {"Lane", "Supplier capacity", "Batches per period", "Disrupted warehouse", "Demand"}
"""The rules that no further row can mend, once the locked rows alone break them."""


def explain_infeasibility(chain: SupplyChain) -> str:
    """Why no plan exists, or "" where the rules can hold as far as can be told."""
    unlocked = first_locks(chain, 0)
    return _lock_cause(chain) or _storage_cause(unlocked) or _coverage_cause(unlocked)


def _lock_cause(chain: SupplyChain) -> str:
    """The message on the locked rows that no plan can keep, or ""."""
    rows = [(sheet, at) for sheet in chain.locked.sheets for at in range(len(sheet))]
    # The evaluator numbers the periods from 1, which a later window of a rolling horizon does not.
    if rows and chain.first_period == 1:
        broken = evaluate(chain, chain.locked).broken_rules
        if causes := [each.message for each in broken if each.rule in UPPER_LIMITS]:
            return locks_message(causes)

    def can_hold(count: int) -> bool:
        """Whether a plan may keep the first `count` locked rows."""
        solver = Solver(Formulation(first_locks(chain, count)).model)
        found = solver.solve(Goal({COST: 1.0}), replace(EFFORT, gap=1.0))
        return found.status is not SolveStatus.INFEASIBLE

    at = first_conflict(len(rows), can_hold)
    return "" if at is None else conflict_message(describe(chain, *rows[at]), at)


def _storage_cause(chain: SupplyChain) -> str:
    """The message on the opening stock that no plan can fit into its storage, or ""."""
    if not (chain.site_items.opening_stock > chain.site_items.capacity).any():
        return ""
    formulation = Formulation(CustomerAggregation(chain.with_coverage(0)).chain, overfill=True)
    formulation.model.objective("overflow", formulation.overflow)
    found = Solver(formulation.model).solve(Goal({"overflow": 1.0}), EFFORT)
    if found.values is None or found.bound <= SMALL:
        return ""
    overflow = formulation.overflow.value(found.values)
    site, item, period = cell = np.unravel_index(overflow.argmax(), overflow.shape)
    held = formulation.stock.value(found.values)[cell]
    return (
        f"No plan can keep the storage capacity. {chain.sites.name[site]} still holds {held:,.6g} "
        f"of {chain.items.name[item]} at the end of period {period + chain.first_period}; it has "
        f"room for {held - overflow[cell]:,.6g}. Raise its Capacity, or lower its Opening stock."
    )


def _coverage_cause(chain: SupplyChain) -> str:
    """The message on the demand furthest below Minimum coverage in the nearest plan, or ""."""
    aggregation = CustomerAggregation(chain.with_coverage(0))
    found, formulation = _least_shortfall(aggregation.chain, chain.coverage)
    if found.values is None or found.bound <= SMALL:
        return ""
    fill = Simulation(
        chain, aggregation.disaggregate(formulation.decisions(found.values))
    ).fill_rate
    short = chain.coverage[:, None] - fill
    worst = short >= short.max() - SMALL
    cell = np.unravel_index((chain.demand * worst).argmax(), short.shape)
    site, item, period = (int(each) for each in cell)
    # Rounded down, so that the share never reads as enough.
    share = f"{math.floor(fill[site, item, period] * 1000 + 1e-3) / 10:g}%"
    sentences = [
        f"No plan can keep the minimum coverage. {chain.sites.name[site]} can get at most {share} "
        f"of {chain.items.name[item]} in period {period + chain.first_period}; "
        f"{chain.coverage[item] * 100:g}% is required."
    ]
    by_site, by_item = unreachable_demand(chain)
    if reason := by_site.get(site) or by_item.get(item):
        return f"{sentences[0]} The cause is that {reason}. Add it, or lower Minimum coverage."
    periods = np.flatnonzero((short > SMALL).any(axis=(0, 1)))
    if others := int((short > SMALL).sum()) - 1:
        sentences.append(
            f"That is with the lack shared evenly, so that {counted(others, 'other demand')} in "
            f"{_period_phrase(periods + chain.first_period)} "
            f"{'falls' if others == 1 else 'fall'} short too."
        )
    if len(down := chain.sites.name[(chain.available[:, periods] < 1).any(axis=1)]):
        sentences.append(f"Disrupted then: {join_words(down, most=MOST_NAMED)}.")
    sentences.append(
        f"Lower Minimum coverage by {math.ceil(short.max() * 1000 - SMALL) / 10:g} percentage "
        "points, or add capacity, opening stock or expansions."
    )
    return " ".join(sentences)


def _least_shortfall(chain: SupplyChain, coverage: np.ndarray) -> tuple[Solution, Formulation]:
    """Minimise the largest shortfall below `coverage` [item], and then the sum of them all."""
    formulation, demand = Formulation(chain), chain.demand
    model, wanted = formulation.model, chain.demand > 0
    short, worst = model.variables(demand.shape, upper=wanted * 1.0), model.variables(1, upper=1.0)
    model.require("coverage", formulation.unmet <= (short + 1 - coverage[:, None]) * demand, wanted)
    model.require("worst", short <= worst, wanted)
    model.objective("worst", worst)
    model.objective("all", short)
    solver = Solver(model)
    first = solver.solve(Goal({"worst": 1.0}), EFFORT)
    if first.values is None and first.status is SolveStatus.OUT_OF_TIME:
        # Too large for that. What the relaxation cannot deliver, no plan can.
        solver = Solver(model, relaxed=True)
        first, effort = solver.solve(Goal({"worst": 1.0})), SolveLimits()
    else:
        effort = replace(EFFORT, seconds=EFFORT.seconds / 3)
    if first.values is None or first.bound <= SMALL:
        return first, formulation
    goal = Goal({"all": 1.0}, (Limit("worst", high=first.objective + SMALL / 10),))
    second = solver.solve(goal, effort, first.values)
    return first if second.values is None else replace(first, values=second.values), formulation


def _period_phrase(numbers: np.ndarray) -> str:
    """Period numbers in words, such as "periods 2 to 5" or "periods 1 and 4"."""
    if len(numbers) > 2 and (np.diff(numbers) == 1).all():
        return f"periods {numbers[0]} to {numbers[-1]}"
    return f"period{'s' * (len(numbers) > 1)} {join_words(map(str, numbers), most=MOST_NAMED)}"
