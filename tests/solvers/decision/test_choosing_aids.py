import numpy as np
import pandas as pd
import pytest

from solvers.core.front import Front, Status
from solvers.core.objective import Limit, Objective, inside
from solvers.core.options import RunOptions
from solvers.core.plan import Evaluation, Plan
from solvers.core.schema import Column, Kind, Table
from solvers.decision.differences import PRESENT, differences
from solvers.decision.limits import merge_fronts, near_misses
from solvers.decision.priorities import MAX_PRIORITY, Priorities, preferred_row
from solvers.decision.shortlist import MIN_DISTANCE, shortlist
from solvers.models.replenishment.problem.axes import ROLLING_OBJECTIVES, STANDARD_AXES
from tests.toy_model import BASKET, OBJECTIVES

COST_AND_JOY = OBJECTIVES[:2]
THREE = tuple(Objective(key, key, "") for key in "abc")
ARC = np.array([[100 * x**2, 100 * x] for x in np.linspace(0, 1, 101)])
"""Cost and joy: row n has a joy of n."""


def sphere(seed, count=300):
    points = np.abs(np.random.default_rng(seed).normal(size=(count, 3)))
    return 1 - points / np.linalg.norm(points, axis=1, keepdims=True)


def front(points, first=1, **more):
    plans = [Plan(None, Evaluation(point), n) for n, point in enumerate(points, first)]
    return Front(COST_AND_JOY, tuple(plans), **more)


def test_a_focused_front_keeps_the_plans_around_it_unless_it_beats_them():
    earlier = front([(1, 1), (4, 4), (7, 5), (9, 9)], status=Status.TIME_LIMIT)
    options = RunOptions(limits=(Limit("cost", 3, 6),))
    shown = merge_fronts(earlier, front([(4, 6)], first=5, options=options, status=Status.PROVEN))
    assert [plan.number for plan in shown.plans] == [1, 4, 5]
    assert shown.status is Status.SETTLED
    nothing = merge_fronts(earlier, front([], options=options, status=Status.INFEASIBLE))
    assert (len(nothing.plans), nothing.status) == (3, Status.SETTLED)


def test_each_limit_that_could_give_way_is_offered_with_its_least_easing():
    limits = [Limit("cost", high=25), Limit("joy", low=60)]
    first, second, _ = near_misses(COST_AND_JOY, ARC, limits)
    assert [(e.limit, e.by) for e in first.relaxations] == [(Limit("joy", low=50), -10)]
    assert (second.row, second.relaxations[0].by) == (60, pytest.approx(11))


@pytest.mark.parametrize("seed", range(3))
def test_easing_always_lets_its_plan_in(seed):
    values, limits = sphere(seed), {key: Limit(key, -2, -1) for key in "abc"}
    misses = near_misses(THREE, values, list(limits.values()))
    assert len(misses) == 3
    for miss in misses:
        eased = limits | {each.limit.key: each.limit for each in miss.relaxations}
        assert inside(THREE, values, list(eased.values()))[miss.row]


def joy_with(priorities):
    return preferred_row(
        COST_AND_JOY, ARC, priorities, lambda rows: int(np.abs(rows - 40).argmin())
    )


def test_a_slider_moves_the_recommendation_step_by_step_from_the_models_own():
    joys = [joy_with(Priorities({"joy": step})) for step in range(-MAX_PRIORITY, MAX_PRIORITY + 1)]
    assert joys[MAX_PRIORITY] == 40 and joys[0] < 20 and joys[-1] >= 97
    assert joys == sorted(joys) and max(np.diff(joys)) <= 20


def test_a_target_is_reached_if_it_can_be_and_else_approached():
    assert joy_with(Priorities(targets={"joy": 70})) == 70
    assert joy_with(Priorities(targets={"joy": 10})) == 40
    assert joy_with(Priorities(targets={"joy": 500})) == 100
    assert joy_with(Priorities({"joy": MAX_PRIORITY}, {"cost": 25})) == 50


@pytest.mark.parametrize("seed", range(5))
def test_the_shortlist_has_three_to_five_plans_that_differ_and_are_good_at_something(seed):
    values = sphere(seed)
    lead, *others = listed = shortlist(THREE, values, 7)
    assert lead.row == 7 and 3 <= len(listed) <= 5
    points = values[[each.row for each in listed]] / np.ptp(values, axis=0)
    apart = np.abs(points[:, None] - points).max(axis=2) + np.eye(len(listed))
    assert apart.min() >= MIN_DISTANCE
    for each in others:
        column = values[:, each.strong_axis]
        assert column[each.row] < column[7]
        assert each.is_best == (column[each.row] == column.min())


def test_the_shortlist_finds_a_bargain_and_is_not_filled_with_look_alikes():
    values = np.array([[0, 0], [1, 80], [60, 90], [100, 100], [0.5, 1]], float)
    assert [each.row for each in shortlist(COST_AND_JOY, values, 0)] == [0, 1, 3]
    alike = np.array([[1e6, 5e6], [1e6 + 1, 5e6 + 1], [1e6 + 2, 5e6 + 2]])
    assert len(shortlist(COST_AND_JOY, alike, 0)) == 1


def offered(objectives, *plans):
    """The rows that are listed beside the first, with the axis for which each is."""
    _, *others = shortlist(objectives, np.array(plans, float), 0)
    return {each.row: objectives[each.strong_axis].key for each in others}


@pytest.mark.parametrize("goods", [1e6, 9.5e6])
def test_no_large_shortage_is_offered_for_a_little_order_cost(goods):
    def costs(order=goods, holding=90_000, transport=60_000, shortage=0):
        six = [order, holding, transport, shortage, 0, 0]
        return [*six, sum(six)]

    assert offered(
        [axis.objective for axis in STANDARD_AXES],
        costs(),
        costs(order=0.96 * goods, shortage=407_255),
        costs(order=goods + 24_000, holding=70_000),
        costs(transport=30_000, shortage=407_255),
        costs(order=0, holding=0, transport=0, shortage=40 * goods),
    ) == {2: "holding_cost"}


def test_a_point_of_service_is_traded_for_much_stock_but_ten_points_are_not():
    assert offered(
        ROLLING_OBJECTIVES,
        (120_000, 0.99, 380_000, 180),
        (124_000, 0.98, 300_000, 180),
        (124_000, 0.89, 200_000, 180),
        (130_000, 0.997, 420_000, 180),
        (400_000, 0.999, 900_000, 180),
        (128_000, 0.99, 390_000, 90),
        (150_000, 0.99, 360_000, 180),
    ) == {1: "stock_value", 3: "service_level", 5: "purchase_orders"}


def test_rows_differ_by_their_key_and_a_missing_row_is_blank():
    one = pd.DataFrame({"Good": ["Bread", "Jam", "Tea"], "Packs": [1, 2, 0]})
    other = pd.DataFrame({"Good": ["Jam", "Bread", "Ham"], "Packs": [3, 1, 1]})
    found = differences(BASKET, [one, other])
    assert (found.keys["Good"].tolist(), found.alike) == (["Ham", "Jam"], 2)
    np.testing.assert_equal(found.amounts["Packs"], [[np.nan, 2], [1, 3]])
    assert len(differences(BASKET, [one, one.iloc[:0]]).keys) == 2
    assert not len(differences(BASKET, [one.iloc[:0]] * 2).keys)


def test_rows_with_no_key_add_up_and_rows_with_no_amount_are_there_or_not():
    site, size = Column("Site", Kind.CODE, ""), Column("Size", Kind.NUMBER, "")
    table = Table("Trips", "", (site, size, Column("Load", Kind.NUMBER, "", required=True)))
    split = pd.DataFrame({"Site": ["A", "A", None], "Size": [5, 5, 5], "Load": [1, 2, 4]})
    whole = pd.DataFrame({"Site": ["A", None], "Size": [5, 6], "Load": [3, 4]})
    found = differences(table, [split, whole])
    assert (found.keys["Size"].tolist(), found.alike) == ([5, 6], 1)
    timed = Table("Trips", "", (Column("Period", Kind.WHOLE, "", required=True), *table.columns))
    found = differences(timed, [whole.assign(Period=[1, 2]), whole.assign(Period=[1, 3])])
    assert (found.keys["Period"].tolist(), list(found.amounts)) == ([2, 3], ["Load"])
    sites = [pd.DataFrame({"Site": names}) for names in (["A", "B"], ["B"])]
    found = differences(Table("Open", "", (site,)), sites)
    assert found.keys["Site"].tolist() == ["A"] and found.amounts[PRESENT][0][0] == "yes"
