import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import psutil
import pytest
from PySide6.QtTest import QTest

from gui import wording
from gui.runner import POLL_MS
from gui.session import Page
from solvers.core.front import Bound, Front, Status
from solvers.core.model import Method
from solvers.core.plan import Evaluation, Plan
from solvers.engines.pool import ProcessPool
from tests.gui.planner import cells
from tests.toy_model import OBJECTIVES, Picnic, picnic


def front_of(costs, **more):
    plans = [Plan(np.zeros(3), Evaluation((cost, cost, 0.0)), int(cost)) for cost in costs]
    return Front(OBJECTIVES, tuple(plans), **more)


def use_search(monkeypatch, search):
    monkeypatch.setattr(Picnic, "methods", (Method("auto", "", search),))


def test_stop_keeps_the_plans_and_run_again_goes_on(planner):
    planner.start_endless_search()
    choice = planner.choice
    picked = choice.plans[3]
    choice.select(picked)
    planner.brush(0, *np.quantile(choice.values[:, 0], [0.2, 0.8]))
    limits, before = dict(choice.limits), choice.front
    planner.wait(lambda: choice.front.last_number > before.last_number)
    planner.press("Stop")
    planner.wait(lambda: choice.front.status is Status.STOPPED)
    assert "Stopped after" in planner.window.steps.status.text()

    stopped = choice.front
    planner.press("Run again")
    planner.wait(lambda: choice.front is not stopped)
    assert set(stopped.plans) & set(choice.front.plans)
    assert (choice.selected, choice.limits) == (picked, limits)


def test_new_plans_leave_the_brush_the_selection_and_the_scroll_alone(planner):
    planner.open()
    planner.go(Page.CHOOSE)
    choice, table = planner.choice, planner.choose.table
    first = front_of(range(100, 200))
    choice.set_front(first)
    choice.select(picked := first.plans[50])
    planner.brush(0, 110, 190, let_go=False)
    spot, limits = planner.on_axis(0, 190), dict(choice.limits)
    choice.set_front(replace(first, plans=(*first.plans, *front_of([900]).plans)))
    assert planner.on_axis(0, 190) == spot
    planner.let_go(planner.choose.parallel, spot)
    assert len(choice.plans) == 101

    table.verticalScrollBar().setValue(30)
    top = table.plan_at(30)
    choice.set_front(replace(first, plans=first.plans[20:50] + first.plans[51:]))
    assert table.plan_at(table.verticalScrollBar().value()) is top
    assert choice.limits == limits
    assert choice.selected is picked and picked in choice.front_on_screen().plans


def test_the_plan_being_read_is_not_swapped_for_a_better_one(planner):
    planner.open()
    planner.choice.set_front(front_of([5]))
    planner.go(Page.PLAN)
    planner.choice.set_front(front_of([4]))
    assert planner.plan.title.text() == "Plan 5"
    assert planner.plan.status.text() == "Plan 4 is recommended"
    planner.go(Page.CHOOSE)
    assert planner.choice.selected.number == 4


@pytest.mark.parametrize(
    ("bound", "words"),
    [
        (100, "the best"),
        (99.9999999, "within 0.1% of the best"),
        (97.99, "within 2.1% of the best"),
    ],
)
def test_the_proven_gap_is_never_rounded_down(bound, words):
    front = front_of([100], proofs=(Bound("cost", bound),))
    assert wording.search_status(front, True).startswith(f"1 plan  ·  Cost proven {words} possible")


def test_the_options_reach_the_search_and_its_progress_is_drawn(planner):
    planner.open()
    planner.go(Page.OPTIMISE)
    planner.press("Advanced")
    page = planner.optimise
    page.method.setCurrentText("luck")
    page.seed.setValue(7)
    page.parameters.editors["chance"].setText("3")
    planner.run()
    assert "chance" in planner.dialog().informativeText().lower()
    planner.press("OK")

    page.parameters.editors["chance"].setText("0.125")
    planner.session.search.set_time_limit(0.2)
    planner.run()
    options = planner.choice.front.options
    assert (options.method, options.seed, options.parameters) == ("luck", 7, {"chance": 0.125})
    planner.go(Page.OPTIMISE)
    assert page.chart.plot.plot_data.series[0].values[-1] == planner.choice.front.best("net_cost")


def test_no_plan_says_why(planner):
    planner.open(picnic(Budget=-1))
    planner.run()
    assert planner.choose.notice.label.text() == "Even an empty basket costs more than Budget."
    assert not planner.window.menus.export.isEnabled()


def test_a_failing_search_is_reported_and_loses_nothing(planner, monkeypatch):
    def fail(run):
        run.offer(np.array([1.0, 0, 0]))
        raise ZeroDivisionError("by accident")

    use_search(monkeypatch, fail)
    planner.open()
    planner.run()
    detail = planner.dialog().informativeText()
    log = Path(detail.split("The details are in ")[1])
    assert "Traceback" in log.read_text(encoding="utf-8") and "by accident" in detail
    assert planner.costs_inside() == [2]


def test_a_search_that_does_not_listen_is_left_behind(planner, monkeypatch):
    released = threading.Event()

    def deaf(run):
        run.offer(np.array([1.0, 0, 0]))
        released.wait(30)
        run.offer(np.array([0.0, 1, 0]))

    use_search(monkeypatch, deaf)
    planner.open()
    planner.press("Run")
    planner.wait(lambda: planner.choice.plans)
    planner.press("Stop")
    planner.wait(lambda: not planner.session.runner.is_running)
    released.set()
    planner.wait(lambda: not planner.session.runner.has_live_thread)
    QTest.qWait(2 * POLL_MS)
    assert len(cells(planner.choose.table)) == 1


def test_closing_during_a_search_leaves_no_process(new_planner):
    pool = ProcessPool(1)
    planner = new_planner(lambda: pool)
    planner.start_endless_search()
    processes = pool.process_ids
    assert all(map(psutil.pid_exists, processes))
    assert planner.window.close()
    assert not any(map(psutil.pid_exists, processes)) and not pool.process_ids
