import threading
from dataclasses import replace

import numpy as np
import pytest

from solvers.core.archive import Archive
from solvers.core.front import Bound, Front, Status
from solvers.core.model import IndifferenceThreshold, Method
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.plan import Evaluation, Plan
from solvers.core.problems import Problems
from solvers.core.run import FALSE_BOUND, Run
from solvers.engines.pool import InlinePool
from tests.toy_model import OBJECTIVES, Picnic, picnic


def search(options, settings=None, **more):
    model = Picnic()
    data = model.prepare(picnic(**(settings or {})), Problems())
    return Run(model, data, options, InlinePool(), **more).search()


def points(front):
    return sorted((cost, joy) for cost, joy, _ in front.values.tolist())


def plan(cost, joy, nervousness=0.0):
    return Plan(None, Evaluation((cost, joy, cost - joy), nervousness=nervousness))


def test_only_plans_that_no_other_beats_are_kept():
    assert points(search(RunOptions())) == [(0, 0), (2, 3), (3, 5), (5, 8), (9, 9)]


def test_a_plan_that_breaks_a_rule_is_never_shown():
    assert points(search(RunOptions(), {"Budget": 4})) == [(0, 0), (2, 3), (3, 5)]


def test_limits_hold_at_both_ends():
    limits = (Limit("cost", high=5), Limit("joy", low=3))
    assert points(search(RunOptions(limits=limits))) == [(2, 3), (3, 5), (5, 8)]


def test_an_empty_brush_is_told_the_nearest_value():
    front = search(RunOptions(limits=(Limit("joy", low=12),)))
    assert not front.plans
    assert "the nearest joy was 9" in front.message


def test_a_continued_run_keeps_its_plans_and_gives_no_number_twice():
    first = search(RunOptions(None, steps=1, method="luck"))
    second = search(RunOptions(None, steps=60, method="luck"), earlier=first)
    numbers = [plan.number for plan in second.plans]
    assert len(set(numbers)) == len(numbers) == 5
    assert all(plan in first.plans or plan.number > first.last_number for plan in second.plans)


def test_stop_keeps_the_plans_found():
    stop = threading.Event()

    def on_front(front):
        if front.plans:
            stop.set()

    front = search(RunOptions(None, method="luck"), stop=stop, on_front=on_front)
    assert front.status is Status.STOPPED
    assert front.plans


def test_the_gap_is_measured_from_the_bound():
    front = search(RunOptions())
    assert (front.best("net_cost"), front.bounds["net_cost"]) == (-3, -4)
    assert front.gap("net_cost") == pytest.approx(0.25)
    assert front.gap("cost") is None


def test_between_equal_plans_the_steadier_stays():
    archive = Archive(OBJECTIVES)
    assert archive.add(plan(2, 3, nervousness=2))
    assert not archive.add(plan(2, 3, nervousness=2))
    assert archive.add(plan(2, 3, nervousness=1))
    assert [each.evaluation.nervousness for each in archive.plans] == [1]


def test_a_steadier_plan_outlives_a_better_one_only_inside_the_margin():
    by_cost = [replace(each, headline=each.key == "cost") for each in OBJECTIVES]
    archive = Archive(by_cost, IndifferenceThreshold(0.01))
    assert archive.add(plan(100, 3, nervousness=3))
    assert archive.add(plan(100.9, 3, nervousness=2))
    assert not archive.add(plan(100.5, 3, nervousness=3))
    assert not archive.add(plan(101.5, 3, nervousness=0))
    assert archive.values[:, 0].tolist() == [100.9]
    assert archive.add(plan(99, 3, nervousness=9))
    assert archive.values[:, 0].tolist() == [99]


def test_thinning_spares_the_ends_and_the_recommended_plan():
    archive = Archive(OBJECTIVES)
    for cost in np.linspace(0, 1, 40):
        archive.add(plan(cost, cost**0.5))
    spared = archive.plans[30]
    archive.thin(30, 30)
    assert len(archive.plans) == 30
    assert spared in archive.plans
    assert (archive.values[:, 0].min(), archive.values[:, 0].max()) == (0, 1)


def test_a_bound_counts_only_for_plans_that_meet_its_condition():
    proofs = (Bound("cost", 1), Bound("cost", 4, (Limit("joy", low=3),)))
    joyful, glum = plan(5, 3), plan(2, 1)
    front = Front(OBJECTIVES, (joyful,), proofs=proofs)
    assert (front.bounds, front.gap("cost"), front.gap("cost", glum)) == ({"cost": 4}, 0.2, 0.5)
    assert front.bound("cost").scope(OBJECTIVES) == " with joy at least 3"
    assert Front(OBJECTIVES, (joyful, glum), proofs=proofs).bounds == {"cost": 1}
    assert front.gap("cost", plan(0.5, 0)) is None


@pytest.mark.parametrize("proven_first", [True, False])
def test_a_bound_that_a_plan_beats_is_a_fault_and_is_withdrawn(proven_first, caplog):
    def claim(run):
        steps = [lambda: run.prove("cost", 1), lambda: run.offer(np.zeros(len(run.data.price)))]
        for step in steps if proven_first else reversed(steps):
            step()

    model = Picnic()
    model.methods = (Method("auto", "", claim),)
    front = Run(model, model.prepare(picnic(), Problems()), RunOptions(), InlinePool()).search()
    assert front.best("cost") == 0 and front.bounds == {} and front.gap("cost") is None
    assert not any(row.bounds for row in front.history)
    assert [record.msg for record in caplog.records] == [FALSE_BOUND]
    caplog.clear()


def test_the_cap_on_bytes_keeps_the_ends_and_counts_a_shared_array_once(monkeypatch):
    shared = np.zeros(500)

    def offer_many(run):
        for cost in np.linspace(0, 1, 60):
            run.offer((shared, np.zeros(100)), evaluation=plan(cost, cost**0.5).evaluation)
            assert run.archive.nbytes == 4000 + 800 * len(run.archive.plans)

    model = Picnic()
    model.methods = (Method("auto", "", offer_many),)
    for cap, fewest, most in ((20_000, 17, 20), (1, 2, 4)):
        monkeypatch.setattr("solvers.core.run.MOST_BYTES", cap)
        front = Run(model, model.prepare(picnic(), Problems()), RunOptions(), InlinePool()).search()
        assert fewest <= len(front.plans) <= most
        assert (front.best("cost"), front.best("joy")) == (0, 1)
