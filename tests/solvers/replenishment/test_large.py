"""A large plant is planned in parts. Here small ones are, with a part for every material or few."""

import itertools
import pickle
import threading
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from benchmarks.replenishment.factory import factory
from benchmarks.replenishment.plants import START, as_rolling, generated
from benchmarks.replenishment.supplier_terms import generated_with_terms
from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.run import Run
from solvers.core.stored_plans import UnreadablePlans
from solvers.engines.pool import InlinePool
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.heuristic.mending import Mender
from solvers.models.replenishment.parts import partition
from solvers.models.replenishment.parts.parted_plan import PartedPlan, Piece, rows_by_part
from solvers.models.replenishment.parts.sharing import others_around, others_of
from solvers.models.replenishment.parts.slicing import TABLES_BY, plant_of
from solvers.models.replenishment.problem import expectation
from solvers.models.replenishment.problem.axes import HOLDING, SERVICE, SHORTAGE, STOCK_VALUE
from solvers.models.replenishment.problem.evaluate import evaluate
from solvers.models.replenishment.problem.plan import JoinedSchedule
from solvers.models.replenishment.problem.plant import SPACE, TermTables
from solvers.models.replenishment.reference import mrp
from solvers.models.replenishment.reference.mrp import plain_mrp
from solvers.models.replenishment.strategies.large import first_plan
from tests.solvers.replenishment.plants import MODEL, flour, need, offer, prepared
from tests.solvers.replenishment.plants import plant_of as plant_for
from tests.solvers.replenishment.random_plants import random_plant, random_rolling_plant
from tests.solvers.replenishment.test_search import WithoutMilp, optimum, recommended, search
from tests.solvers.replenishment.test_steady_plan import yesterday
from tests.solvers.replenishment.uncertain_plants import uncertain_plant

MATERIALS, DAYS = 12, 14
LOCKED = {"Order date": START, "Material": "M0", "Supplier": "North", "Warehouse": "Port"}
LOCKED |= {"Batches": 1, "Locked": True}


@pytest.fixture
def in_parts(monkeypatch):
    """Makes every plant large, with parts of about so many materials × days."""

    def split(size=3 * DAYS):
        monkeypatch.setattr(partition, "LARGEST_WHOLE", 0)
        monkeypatch.setattr(partition, "PART_SIZE", size)

    return split


@cache
def book(kind):
    """Plain MRP keeps every rule of "roomy", overfills the next three, and breaks "terms"."""
    plain = generated(MATERIALS, DAYS)
    sites, stock, offers = (plain.frames[name] for name in ("Warehouses", "Stock", "Offers"))
    # The cheapest offer lasts for months, and plain MRP takes it.
    size = np.where(offers["Supplier"] == "North", 30, 1)
    price = offers["Batch price"] * np.where(size > 1, size / 2, 1)
    bulk = offers.assign(**{"Batch size": size * offers["Batch size"], "Batch price": price})
    return {
        "roomy": lambda: plain.changed(tables={"Warehouses": sites.drop(columns="Capacity")}),
        "fixed": lambda: plain,
        "one order": lambda: plain.changed(tables={"Orders": [LOCKED]}),
        "rolling": lambda: as_rolling(plain, DAYS - 2),
        "terms": lambda: generated_with_terms(MATERIALS, DAYS),
        "rolling tail": lambda: as_rolling(book("roomy"), DAYS // 2),
        "overbought": lambda: plain.changed(tables={"Offers": bulk, "Stock": stock.iloc[:0]}),
    }[kind]()


def parted(plant, schedule):
    rows = zip(partition.parts_of(plant), rows_by_part(plant, schedule), strict=True)
    return PartedPlan.of(plant, [Piece.of(plant, *each) for each in rows])


def cost(plant, evaluation):
    return evaluation.values[plant.axes.headline]


def test_every_table_of_the_terms_is_sliced_or_is_the_same_for_all_parts():
    shared = {"axes", "resources", "can_truck", "receives", "safety_factor"}
    shared |= {"ship_ahead", "ship_ahead_factor"}
    assert set(TermTables.__annotations__) == shared.union(*TABLES_BY.values())


@pytest.mark.parametrize("make", [random_plant, random_rolling_plant, uncertain_plant])
def test_the_tallies_of_the_parts_add_up_to_the_evaluation_of_the_whole(make, in_parts):
    in_parts(1)
    verdicts = set()
    for plant in map(make, (3, 7, 11, 15, 40)):
        plan, truth = parted(plant, plain_mrp(plant)), evaluate(plant, plain_mrp(plant))
        assert plan.evaluation.values == pytest.approx(truth.values, abs=1e-7)
        assert plan.evaluation.nervousness == truth.nervousness
        assert plan.evaluation.target_cost == pytest.approx(truth.target_cost)
        assert bool(plan.violation) == bool(truth.broken_rules)
        assert len(MODEL.evaluate(plant, plan.schedule).broken_rules) == len(truth.broken_rules)
        verdicts.add(bool(plan.violation))
    assert verdicts == {True, False}


def test_in_parts_the_search_keeps_every_rule_and_its_bound_holds(in_parts):
    in_parts(1)
    distances = []
    for seed in (3, 7, 11, 15, 19, 23):
        front = search(plant := random_plant(seed), WithoutMilp())
        assert bool(front.plans) == np.isfinite(optimum(seed)), seed
        for plan in front.plans:
            truth = evaluate(plant, plan.decisions)
            assert not truth.broken_rules and plan.values == pytest.approx(truth.values)
        if front.plans:
            assert front.bounds.get("total_cost", 0) <= optimum(seed) * (1 + 1e-9)
            distances.append(front.best("total_cost") / optimum(seed) - 1)
    assert len(distances) > 2 and np.median(distances) < 0.05


def test_the_bound_of_the_parts_tightens_and_stays_below_the_plans(in_parts):
    in_parts()
    front = search(prepared(book("fixed")), steps=10)
    bounds = sorted({row.bounds["total_cost"] for row in front.history if row.bounds})
    assert 0.9 * front.best("total_cost") < bounds[-1] < front.best("total_cost")


class StopAfter(threading.Event):
    """Stop is pressed after it has been looked at so many times."""

    def __init__(self, looks):
        super().__init__()
        self._looks = itertools.count(-looks)

    def is_set(self):
        return next(self._looks) >= 0


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("kind", ["roomy", "fixed", "one order", "rolling", "terms"])
def test_a_cut_at_any_point_gives_a_whole_plan_and_says_so(kind, is_large, in_parts, monkeypatch):
    if is_large:
        in_parts()
    monkeypatch.setattr("solvers.models.replenishment.heuristic.params.CELLS_A_SLICE", 16 * DAYS)
    plant = prepared(book(kind))
    rival = evaluate(plant, plain_mrp(plant))
    assert bool(rival.broken_rules) == (kind != "roomy")
    cuts = [(1e-9, None), *((None, StopAfter(looks)) for looks in (0, 2, 5))]
    for limit, stop in cuts:
        front = Run(MODEL, plant, RunOptions(limit), InlinePool(), stop).search()
        if kind == "terms" and is_large and stop and not front.plans:
            # No remedy is quick there, so Stop leaves no plan rather than half of one.
            assert "stopped before" in front.message
            continue
        most = cost(plant, rival) * (1.02 if rival.broken_rules else 1)
        assert cost(plant, recommended(plant, front).evaluation) <= most
        assert front.status is (Status.STOPPED if stop else Status.TIME_LIMIT)
        assert stop or "cut short" in front.warning
    more = Run(MODEL, plant, RunOptions(None, steps=1), InlinePool(), earlier=front).search()
    assert not more.warning


def test_a_material_whose_usual_lots_found_no_room_is_supplied_in_smaller_ones():
    mender = Mender(plant := prepared(as_rolling(generated_with_terms(2, 180), 180)))
    mender.start(None, Scalarisation(plant.axes.first_weights), seed=1)
    mender.build()
    before = evaluate(plant, mender.best)
    mender.make_up()
    after = evaluate(plant, mender.best)
    assert not after.broken_rules and cost(plant, after) < 0.1 * cost(plant, before)


def test_plain_mrp_is_mended_where_only_smaller_lots_can_fit(in_parts):
    in_parts()
    one_site = {"Warehouse": "Plant", "Role": "main", "Holding cost": 0.001, "Capacity": np.nan}
    empty = book("fixed").frames["Stock"].iloc[:0]
    free = book("fixed").changed(
        {"Overflow allowance": 0}, {"Warehouses": [one_site], "Stock": empty}
    )
    plant = prepared(free)
    peak = parted(plant, plain_mrp(plant)).totals[SPACE][0].max()
    plant = prepared(free.changed(tables={"Warehouses": [one_site | {"Capacity": 0.95 * peak}]}))
    rival = evaluate(plant, plain_mrp(plant))
    front = Run(MODEL, plant, RunOptions(1e-9), InlinePool()).search()
    assert rival.broken_rules and front.best("total_cost") <= 1.02 * cost(plant, rival)


def test_parts_that_share_out_the_free_room_cannot_pass_a_limit_together(in_parts):
    in_parts()
    plant = prepared(book("fixed"))
    plan = parted(plant, plant.fixed)
    seen = [others_of(plan, index, 1 / 4).cells[SPACE] for index in range(4)]
    assert sum(limit - use for use, _, limit in seen) == pytest.approx(plant.tables.space.limit)


@pytest.mark.parametrize("kind", ["fixed", "rolling", "terms"])
def test_plans_share_their_unchanged_parts_also_when_saved(kind, in_parts):
    in_parts()
    front = search(plant := prepared(book(kind)), steps=2)
    plans = [plain_mrp(plant), *(plan.decisions for plan in front.plans)]
    stored = MODEL.encode_plans(plant, plans)
    assert len(front.plans) > 2
    assert stored.lengths["orders"][1:].sum() < 0.8 * sum(len(plan.orders) for plan in plans[1:])
    again = MODEL.decode_plans(book(kind), plant, stored)
    assert all(new.equals(old) for new, old in zip(again, plans, strict=True))
    assert isinstance(again[-1], JoinedSchedule)
    assert MODEL.evaluate(plant, again[-1]).values == pytest.approx(front.plans[-1].values)
    assert pickle.loads(pickle.dumps(plans[-1])).equals(plans[-1])
    for column in stored.tables["pieces"]:
        pieces = {**stored.tables["pieces"], column: stored.tables["pieces"][column] + 1}
        damaged = replace(stored, tables={**stored.tables, "pieces": pieces})
        with pytest.raises(UnreadablePlans):
            MODEL.decode_plans(book(kind), plant, damaged)


def test_steps_give_the_same_front_with_any_number_of_workers(in_parts):
    class Three(InlinePool):
        size = 3

    in_parts()
    plant = prepared(book("rolling"))
    assert search(plant).values.tolist() == search(plant, workers=Three()).values.tolist()


@pytest.mark.parametrize(
    ("kind", "axis"), [("fixed", HOLDING), ("rolling", STOCK_VALUE), ("rolling", SERVICE)]
)
def test_in_parts_a_limit_is_searched_for(kind, axis, in_parts):
    in_parts()
    plant = prepared(book(kind))
    usual, key = recommended(plant, search(plant)).values[axis], plant.axes.keys[axis]
    limit = (
        Limit(key, low=1 - 0.9 * (1 - usual)) if axis == SERVICE else Limit(key, high=0.9 * usual)
    )
    assert search(plant, steps=3, limits=(limit,)).plans


def test_in_parts_the_week_is_held_and_no_need_is_left_short(in_parts):
    plant = prepared(yesterday().changed({"Days": 17}))
    in_parts(1)
    plan = recommended(plant, search(plant))
    assert plan.values[SHORTAGE] == 0 and plan.evaluation.nervousness < 1


def test_opening_the_search_and_the_report_share_one_plain_mrp(in_parts, monkeypatch):
    in_parts()
    runs, settings = [], mrp.mrp_settings
    monkeypatch.setattr(mrp, "mrp_settings", lambda plant: runs.append(1) or settings(plant))
    plant = prepared(book("rolling"))
    (opened,) = MODEL.baselines(plant).values()
    first = MODEL.evaluate(plant, opened)
    MODEL.report(plant, recommended(plant, search(plant)).decisions)
    assert len(runs) == 1 and evaluate(plant, plain_mrp(plant)) is first


def test_where_plain_mrp_overfills_all_warehouses_together_no_time_goes_into_mending_it(
    in_parts, monkeypatch
):
    in_parts()
    remedies, mend = [], Mender.mend
    monkeypatch.setattr(Mender, "mend", lambda self, n: remedies.append(n) or mend(self, n))
    plant = prepared(book("overbought"))
    space = parted(plant, plain_mrp(plant)).totals[SPACE][0]
    assert space.sum(axis=0).max() > plant.tables.space.limit.sum(axis=0).max()
    front = Run(MODEL, plant, RunOptions(1e-9), InlinePool()).search()
    assert front.best("total_cost") < cost(plant, evaluate(plant, plain_mrp(plant)))
    assert not remedies


def test_a_carried_plans_tail_is_planned_in_parts_and_the_pick_is_no_worse_than_mrp(in_parts):
    plant = prepared(book("rolling tail"))
    listed = MODEL.plan_tables(plant, plain_mrp(plant))
    whole = prepared(carried := book("rolling tail").changed(tables=listed))
    expected = evaluate(whole, MODEL.own_plan(whole))
    in_parts()
    own = MODEL.own_plan(plant := prepared(carried))
    assert own.before(plant.horizon).equals(plant.current) and not own.equals(plant.current)
    found = evaluate(plant, own)
    assert not found.broken_rules and cost(plant, found) < 1.05 * cost(plant, expected)
    front = Run(MODEL, plant, RunOptions(1e-9), InlinePool()).search()
    rival = evaluate(plant, plain_mrp(plant))
    assert cost(plant, recommended(plant, front).evaluation) <= cost(plant, rival)


@pytest.mark.parametrize("kind", ["rolling", "terms"])
def test_any_materials_see_the_use_of_all_the_others(kind, in_parts):
    in_parts()
    plant = prepared(book(kind))
    part, plan = partition.parts_of(plant)[1], plain_mrp(plant)
    own = partition.part_with(plant, part.materials[::-1])
    found = others_around(plant, plan, own, plant_of(plant, own))
    expected = others_of(parted(plant, plan), 1, 1.0)
    assert found.cells.keys() == expected.cells.keys() and (found.lines == expected.lines).all()
    for name, (use, users, limit) in expected.cells.items():
        assert found.cells[name][0] == pytest.approx(use, abs=1e-6)
        assert ((found.cells[name][1] > 0) == (users > 0)).all()
        assert (found.cells[name][2] == limit).all()


def test_expectations_do_not_depend_on_how_many_materials_are_taken_at_once(monkeypatch):
    plant = prepared(as_rolling(factory(32, 70), 60).changed({"Safety days": 2}))
    together = evaluate(plant, plain_mrp(plant))
    monkeypatch.setattr(expectation, "CELLS_AT_ONCE", 5 * plant.days)
    assert evaluate(plant, replace(plain_mrp(plant))) == together


def sold_by(counts, minimum=0, **tables):
    """So many materials from each supplier, of which each is needed once a week."""
    sellers = [f"S{number}" for number, count in enumerate(counts) for _ in range(count)]
    codes = [f"M{number}" for number in range(len(sellers))]
    offers = [
        offer(Material=m, Supplier=s, Lead_time=4) for m, s in zip(codes, sellers, strict=True)
    ]
    needs = [need(on, 20, Material=code) for code in codes for on in (6, 13)]
    return plant_for(
        {"Days": DAYS, "Working days": "Mon-Fri"},
        Materials=[flour(Material=code) for code in codes],
        Offers=offers + tables.get("Offers", []),
        Requirements=needs + tables.get("Requirements", []),
        Supplier_terms=[{"Supplier": each, "Minimum order value": minimum} for each in {*sellers}],
    )


def test_no_few_materials_are_cut_off_from_their_supplier(in_parts):
    in_parts(6 * DAYS)
    parts = partition.parts_of(sold_by([7, 4, 13]))
    assert [len(part.materials) for part in parts] == [7, 4, 7, 6]


def test_a_material_that_must_be_rushed_shares_the_quick_suppliers_minimum(in_parts):
    in_parts(4 * DAYS)
    quick = offer(Material="M0", Supplier="S1", Batch_price=70)
    plant = sold_by([4, 4], 240, Offers=[quick], Requirements=[need(2, 20, Material="M0")])
    assert [part.materials.tolist() for part in partition.parts_of(plant)] == [
        [1, 2, 3],
        [0, 4, 5, 6, 7],
    ]
    orders = recommended(plant, search(plant, WithoutMilp())).decisions.orders
    assert orders.batches[plant.material_of(orders) == 0].sum() == 3


def test_a_shortage_past_the_horizon_is_made_up_too():
    plant = plant_for({"Planning": "rolling", "Days": 3}, Requirements=[need(8, 20)])
    mender = Mender(plant)
    mender.start(plant.fixed, Scalarisation(plant.axes.first_weights), seed=1)
    mender.make_up()
    assert mender.best.orders.day.tolist() == [7]


def test_a_part_that_lost_its_room_to_the_one_beside_it_is_planned_again(in_parts, monkeypatch):
    in_parts(2 * 180)
    plant = prepared(as_rolling(generated_with_terms(16, 180), 180))
    sweep, improved, costs = first_plan.sweep, first_plan._FirstPlan.improved, []

    def noted(*arguments, **work):
        plan = improved(*arguments, **work)
        costs.append(cost(plant, plan.evaluation))
        return plan

    def never_alone(plant, threads, at_once, *more):
        return sweep(plant, threads, at_once, *more) if at_once > 1 else ()

    monkeypatch.setattr(first_plan._FirstPlan, "improved", noted)
    for each in (sweep, never_alone):
        monkeypatch.setattr(first_plan, "sweep", each)
        search(plant)
    with_second_turn, without = costs
    assert with_second_turn < 0.5 * without
