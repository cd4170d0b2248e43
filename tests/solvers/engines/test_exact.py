import threading

import moocore
import numpy as np
import pytest

from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.engines.exact.problem import LexicographicLevel
from solvers.engines.pool import ProcessPool
from tests.solvers.engines.toys import Sack, exact_front


def true_front(sack, keep=lambda values: values):
    values = keep(np.unique(sack.all_values().round(6), axis=0))
    return values[moocore.is_nondominated(values * sack.signs)].tolist()


def found(front):
    return sorted(front.values.round(6).tolist())


@pytest.fixture(scope="module")
def pool():
    workers = ProcessPool(2)
    yield workers
    workers.close()


@pytest.mark.parametrize(
    ("objectives", "items", "most", "unit"),
    [
        (2, 9, 20, 1),
        (2, 9, 3, 1),
        (2, 8, 20, 0.0137),
        (3, 7, 20, 1),
        (3, 7, 4, 12345.678),
        (4, 5, 9, 1),
    ],
)
def test_a_small_integer_front_comes_out_exactly(objectives, items, most, unit):
    sack = Sack.random(items, items, objectives, most=most, unit=unit)
    front = exact_front(sack)
    assert (front.status, found(front)) == (Status.PROVEN, true_front(sack))
    assert {plan.gap for plan in front.plans} == {0}
    assert front.bounds == pytest.approx({key: front.best(key) for key in front.bounds})
    assert len(front.bounds) == objectives


def test_a_plan_that_no_weights_reach_is_found_and_a_weakly_dominated_one_is_not():
    amounts = np.array([[0, 6, 10, 6, 11], [-10, -6, 0, -7, 0]])
    sack = Sack(np.array([[1] * 5, [-1] * 5]), amounts, np.array([1, -1]))
    assert found(exact_front(sack)) == [[0, -10], [6, -6], [10, 0]]


def test_the_augmentation_hides_no_plan():
    amounts = np.array([[0, 100, 101, 1_000_000], [0, 10, 900, 1000]])
    sack = Sack(np.array([[1] * 4, [-1] * 4]), amounts, np.array([1, -1]))
    assert found(exact_front(sack)) == amounts.T.tolist()


def test_limits_bound_the_search_and_prove_no_bound():
    sack = Sack.random(1, 9, 2)
    front = exact_front(sack, limits=(Limit("f0", high=70), Limit("f1", low=50)))
    inside = true_front(sack, lambda v: v[(v[:, 0] <= 70) & (v[:, 1] >= 50)])
    assert 1 < len(inside) < len(true_front(sack))
    assert (front.status, found(front), front.bounds) == (Status.PROVEN, inside, {})


def test_a_focus_spends_the_solves_near_its_best():
    sack = Sack.random(1, 30, 2, integer=False)
    front = exact_front(sack, focus=(LexicographicLevel("f0", 0.5),), steps=15)
    assert len(front.plans) >= 9
    assert front.values[:, 0].max() == pytest.approx(1.5 * front.best("f0"))


def test_a_continuous_front_is_filled_largest_gap_first():
    front = exact_front(Sack.random(1, 30, 2, integer=False), steps=24)
    steps = np.diff(np.sort(front.values, axis=0), axis=0) / np.ptp(front.values, axis=0)
    assert front.status is Status.STEP_LIMIT and len(front.plans) >= 20
    assert steps.prod(axis=1).max() < 3 / len(steps) ** 2


def test_an_accepted_gap_is_recorded_and_proves_nothing():
    front = exact_front(Sack.random(2, 14, 2, dimensions=3), gap=0.2)
    gaps = [plan.gap for plan in front.plans]
    assert front.status is Status.SETTLED and max(gaps) > 0
    assert np.median(gaps) <= 0.2


def test_no_plan_is_explained_by_the_model_or_else_by_the_limits():
    sack = Sack.random(1, 5, 2)
    limited = exact_front(sack, limits=(Limit("f0", high=-1),))
    sack.least = sack.least * 3
    impossible = exact_front(sack, limits=(Limit("f0", high=99),))
    assert limited.status is impossible.status is Status.INFEASIBLE
    assert "limits" in limited.message and impossible.message == "The items are too small."


def test_the_last_step_leaves_room_to_say_why_no_plan_exists():
    sack = Sack.random(1, 5, 2)
    sack.least = sack.least * 3
    assert exact_front(sack, steps=1).message == "The items are too small."


def test_workers_do_not_change_a_repeatable_run(pool):
    sack = Sack.random(3, 12, 3)
    inline, parallel = (exact_front(sack, workers, steps=25) for workers in (None, pool))
    assert len(inline.plans) > 5
    assert inline.values.tolist() == parallel.values.tolist()


def test_plans_stream_out_of_a_solve_that_stop_then_ends(pool):
    sack, stop = Sack.random(1, 300, 2, dimensions=40, most=1000), threading.Event()
    front = exact_front(sack, pool, stop, lambda front: front.plans and stop.set(), time_limit=9000)
    assert front.status is Status.STOPPED
    assert front.plans
