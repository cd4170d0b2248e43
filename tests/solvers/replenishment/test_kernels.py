"""The kernels can be debugged, stay inside their arrays, and do not give up when those are full."""

import json
import os
import subprocess
import sys
from itertools import islice

import numpy as np
import pytest

from solvers.engines.kernels.warming import ALLOCATIONS_A_COLLECTION
from solvers.models.replenishment.bound.column_generation import lower_bounds
from solvers.models.replenishment.heuristic import params
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.problem.axes import AVOIDABLE, SHORTAGE, TOTAL
from tests.solvers.replenishment.plants import MODEL, need, offer, plant_of
from tests.solvers.replenishment.random_plants import RULES, random_plant
from tests.solvers.replenishment.uncertain_plants import uncertain_plant


def built(plant, rebuilds=0):
    annealer = Annealer(plant)
    goal = Scalarisation(plant.axes.first_weights, change_cost=float(plant.current is not None))
    annealer.start(None, goal, seed=1)
    annealer.build()
    annealer.improve(rebuilds, heat=1.0, explores=plant.days % 2 == 0)
    annealer.shift_by_days(for_risks=True)
    return annealer.best


def results(seeds, rebuilds, all_rounds=False):
    """Each random plant's annealed total cost, and its first bound or for some the best.

    Then for some the avoidable cost and service level, with deviations.
    """
    found = []
    for seed, plant in zip(seeds, map(random_plant, seeds), strict=True):
        bound = max(islice(lower_bounds(plant), None if all_rounds and seed % 8 == 3 else 1))
        found.append([MODEL.evaluate(plant, built(plant, rebuilds)).values[TOTAL], bound])
    for plant in map(uncertain_plant, seeds[::5]):
        found.append(list(MODEL.evaluate(plant, built(plant, rebuilds)).values[AVOIDABLE:][:2]))
    return found


def results_under(variables, *arguments):
    code = f"import gc, {__name__} as t; gc.set_threshold({ALLOCATIONS_A_COLLECTION})\n"
    code += f"print(t.results(*{arguments!r}))"
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | variables, capture_output=True
    )
    assert done.returncode == 0, done.stderr.decode()
    return json.loads(done.stdout)


def test_with_bounds_checks_no_random_plant_leaves_its_arrays():
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "0"}  # optimising would take minutes
    arguments = range(6 * len(RULES)), 2000, True
    assert results_under(checked, *arguments) == results(*arguments)


def test_as_plain_python_the_kernels_give_the_same_plans():
    seeds = range(1, 2 * len(RULES), 10)
    plain = results_under({"NUMBA_DISABLE_JIT": "1"}, seeds, 40)
    assert np.array(plain) == pytest.approx(np.array(results(seeds, 40)))


def daily_needs(days, sizes):
    random = np.random.default_rng(0)
    return plant_of(
        {"Days": days},
        Offers=[offer(Batch_size=size, Batch_price=3 * size, Lead_time=0) for size in sizes],
        Requirements=[need(on, int(random.integers(20, 200))) for on in range(days)],
    )


def test_buying_goes_on_to_the_last_of_1100_days():
    plant = daily_needs(1100, (7, 11, 17.3, 23))
    schedule = built(plant)
    assert MODEL.evaluate(plant, schedule).values[SHORTAGE] == 0
    assert schedule.orders.day.max() > 1090


def test_with_the_least_room_the_plan_is_as_good(monkeypatch):
    plant = daily_needs(150, (7, 11, 17.3, 23))
    roomy = built(plant)
    assert len(roomy.orders) > plant.days
    monkeypatch.setattr(params, "SPARE_ORDER_ROWS", 0)
    monkeypatch.setattr(params, "MOST_STEPS", 0)
    values = [MODEL.evaluate(plant, schedule).values for schedule in (roomy, built(plant))]
    assert values[1][SHORTAGE] == 0 and values[1][TOTAL] == pytest.approx(values[0][TOTAL], 0.002)
