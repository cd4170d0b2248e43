"""Throughput, Single sourcing, Closing cost, locks and flexible lanes, in both network models."""

import re
from itertools import permutations, product

import numpy as np
import pytest

from solvers.core.front import Status
from solvers.core.objective import Limit
from solvers.decision.picking import pick
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits, SolveStatus
from solvers.models.common.siting.assignment import assign
from solvers.models.network_design import formulation as design_milp
from solvers.models.network_design.schema import SCHEMA as DESIGN
from solvers.models.network_design.search.choices import greedy_choices
from solvers.models.network_design.search.decoder import Decoder, PriorityGenome
from solvers.models.scenario_network import formulation as scenario_milp
from solvers.models.scenario_network.evaluate import evaluate
from solvers.models.scenario_network.schema import SCHEMA as SCENARIOS
from solvers.models.scenario_network.search.decoder import Decoder as GoalDecoder
from solvers.models.scenario_network.search.decoder import GoalGenome, with_one_source_each
from tests.solvers.common.layouts import broken, opened, rows, solved

both_models = pytest.mark.parametrize("schema", [DESIGN, SCENARIOS], ids=["design", "scenarios"])
MILP = {DESIGN.model: design_milp.Formulation, SCENARIOS.model: scenario_milp.Formulation}
GENOME = {DESIGN.model: PriorityGenome, SCENARIOS.model: GoalGenome}
HUBS = "Site,Fixed cost,Throughput,Current,Closing cost"
WEIGHT = 2


def network(schema, hubs, lanes, demand, settings=None, plan=None, **more):
    """One period in which the plant P serves customers, directly or through `hubs`."""
    is_design = schema is DESIGN
    kind, item = ("depot", "Item") if is_design else ("warehouse", "Product")
    room, when = (
        ({}, {"Period": 1}) if is_design else ({"Capacity": 0}, {"Period": 1, "Scenario": "Now"})
    )
    tables = {
        "Sites": [
            {"Site": "P", "Kind": "plant", **room},
            *({"Kind": kind, **room, **hub} for hub in rows(HUBS, *hubs)),
            *({"Site": name, "Kind": "customer"} for name in demand),
        ],
        "Items": [{"Item": "Tea", "Weight": WEIGHT} | ({"Kind": "product"} if is_design else {})],
        "Production": [
            {"Plant": "P", "Product": "Tea", "Unit cost": 0}
            | ({} if is_design else {"Maximum rate": 999})
        ],
        "Rates": rows("From,To,Unit cost", *((*ends, cost) for ends, cost in lanes.items())),
        "Demand": rows("Customer,Product,Quantity", *((c, "Tea", q) for c, q in demand.items())),
    }
    if not is_design:
        tables["Periods"] = rows("Period,Weeks", (1, 1))
        tables["Scenarios"] = rows("Period,Scenario,Probability", (1, "Now", 1))
    if plan is not None:
        sites, moves = plan
        made = sum(move[1] for move in moves if move[0][0] == "P")
        tables["Open sites"] = rows("Site", *sites, *"P" * is_design)
        tables["Output"] = [when | {"Plant": "P", "Product": "Tea", "Quantity": made}]
        tables["Shipments"] = [
            when | {"From": a, "To": b, item: "Tea", "Quantity": q, "Locked": bool(locked)}
            for (a, b), q, *locked in moves
        ]
    for site, place in zip(tables["Sites"], more.pop("longitudes", ()), strict=False):
        site |= {"Latitude": 50, "Longitude": place}
    given = {"Minimum coverage": 1} | ({"Periods": 1} if is_design else {}) | (settings or {})
    book = opened(schema, given, tables | more)
    assert book.is_usable, book.problems
    return book


def pair(schema, throughput=None, single=False, plan=None, settings=None):
    """A is the cheaper way to X and Y, and B is open today."""
    hubs = [("A", 5, throughput, False, 0), ("B", 7, throughput, True, 3)]
    lanes = {"PA": 1, "PB": 1, "AX": 1, "AY": 1, "BX": 2, "BY": 3}
    settings = {"Single sourcing": single} | (settings or {})
    return network(schema, hubs, lanes, {"X": 4, "Y": 2}, settings, plan)


SPLIT = ("AB", [("PA", 5), ("PB", 1), ("AX", 3), ("AY", 2), ("BX", 1)])


@both_models
def test_a_plan_worked_out_by_hand(schema):
    book = pair(schema, plan=("A", [("PA", 6), ("AX", 4), ("AY", 2)]))
    values = book.values_by_key(book.own_plan.values)
    assert (values["total_cost"], values["open_sites"]) == (5 + 3 + 12, 1 + (schema is DESIGN))
    assert broken(book) == set()


@both_models
@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"throughput": 9}, "A ships a weight of 10 .*period 1.*, but its Throughput is 9"),
        ({"single": True}, "X is served from A and B, but Single sourcing is yes"),
    ],
)
def test_a_breach_says_where(schema, rules, message):
    (breach,) = pair(schema, plan=SPLIT, **rules).own_plan.evaluation.broken_rules
    assert re.match(message, breach.message)
    assert broken(pair(schema, throughput=10, plan=SPLIT)) == set()


def drawn(seed):
    """Whole quantities and one product, so that some best plan sends whole units."""
    random = np.random.default_rng(seed)
    names = "ABC"[: seed % 4]
    hubs = [
        (
            name,
            random.integers(12),
            random.choice([None, 2, 4, 6]),
            *random.choice([[0, 0], [1, 8]]),
        )
        for name in names
    ]
    hubs = [(name, int(cost), most, bool(now), int(fee)) for name, cost, most, now, fee in hubs]
    demand = {"X": 2, "Y": 1}
    ends = [*product("P", names), *permutations(names, 2), *product(names, demand)]
    lanes = {a + b: int(random.integers(6)) for a, b in ends if random.random() < 0.8}
    lanes |= {
        "P" + c: int(random.integers(6, 15)) for c in demand if random.random() < 0.5 or not names
    }
    return hubs, lanes, demand, bool(random.random() < 0.5)


def least_cost_by_brute_force(hubs, lanes, demand, single, needs_a_hub):
    """Tries every path for every unit of demand, and every choice of open hubs."""
    names = [hub[0] for hub in hubs]
    ways = ["".join(way) for count in range(4) for way in permutations(names, count)]
    units = [customer for customer, quantity in demand.items() for _ in range(quantity)]
    paths = {
        c: [
            p
            for p in (f"P{way}{c}" for way in ways)
            if all(p[i : i + 2] in lanes for i in range(len(p) - 1))
        ]
        for c in demand
    }
    best = np.inf
    for chosen in product(*(paths[customer] for customer in units)):
        through = "".join(chosen)
        if single and len({path[-2:] for path in chosen}) > len(demand):
            continue
        if any(WEIGHT * through.count(name) > (most or np.inf) for name, _, most, *_ in hubs):
            continue
        moving = sum(lanes[p[i : i + 2]] for p in chosen for i in range(len(p) - 1))
        for are_open in product([False, True], repeat=len(hubs)):
            sites = list(zip(hubs, are_open, strict=True))
            if (
                all(on or hub[0] not in through for hub, on in sites)
                and sum(are_open) >= needs_a_hub
            ):
                best = min(best, moving + sum(hub[1] if on else hub[4] for hub, on in sites))
    return best


@both_models
@pytest.mark.parametrize("seed", range(10))
def test_the_milp_the_decoder_and_the_evaluator_agree_with_brute_force(schema, seed):
    hubs, lanes, demand, single = drawn(seed)
    book = network(schema, hubs, lanes, demand, {"Single sourcing": single})
    needs_a_hub = schema is DESIGN and not {"PX", "PY"} & set(lanes)
    least = least_cost_by_brute_force(hubs, lanes, demand, single, needs_a_hub)
    whole = MILP[schema.model](book.data)
    found = solve_and_polish(whole.model, Goal({"total_cost": 1.0}), SolveLimits())
    if least == np.inf:
        assert found.status is SolveStatus.INFEASIBLE
        return
    verdict = book.model.evaluate(book.data, whole.decisions(found.values))
    assert verdict.broken_rules == ()
    assert (found.objective, verdict.values[0]) == pytest.approx((least, least))
    genome = GENOME[schema.model](book.data)
    for genes in np.random.default_rng(seed).random((2, genome.starts.shape[1])):
        verdict = book.model.evaluate(book.data, genome.decode(genes))
        assert verdict.broken_rules == () and verdict.values[0] >= least - 1e-6


def test_a_chain_of_moves_makes_room_for_a_customer():
    # The first two take their cheapest sources, and must each move on for the last.
    far = np.inf
    cost = np.array([[0, 50, far], [far, 0, 40], [1, 2, far], [1, 2, far]])
    chosen = assign(cost, np.array([[2.0], [2], [1], [1]]), np.full((3, 1), 2.0))
    assert np.bincount(chosen, [2, 2, 1, 1]).tolist() == [2, 2, 2]
    assert np.isfinite(cost[np.arange(4), chosen]).all()


def test_a_cheap_relay_does_not_use_up_the_throughput_that_customers_need():
    hubs = [(name, 1, 4, False, 0) for name in "AB"]
    book = network(DESIGN, hubs, {"PA": 0, "PB": 9, "AB": 0, "AX": 5, "BY": 0}, {"X": 2, "Y": 2})
    plan = Decoder(book.data).build(greedy_choices(book.data, 1.0, 1.0))
    assert book.model.evaluate(book.data, plan).broken_rules == ()


def test_a_plan_with_one_source_each_holds_for_the_whole_network():
    data = pair(SCENARIOS, throughput=8).data
    few = with_one_source_each(data)
    plan = GoalDecoder(few).build(data.candidates.are, Goal({"total_cost": 1.0}))
    assert len(few.transport.routes) == 4 and evaluate(data, plan).broken_rules == ()


@both_models
def test_the_number_of_open_sites_can_be_traded_limited_and_picked_on(schema):
    hubs = [("A", 1, None, False, 0), ("B", 1, None, False, 0)]
    lanes = {"PA": 0, "PB": 0, "AX": 1, "AY": 9, "BX": 9, "BY": 1}
    plain, plants = network(schema, hubs, lanes, {"X": 2, "Y": 1}), schema is DESIGN
    assert not plain.objectives[-1].decides
    book = network(schema, hubs, lanes, {"X": 2, "Y": 1}, {"Objectives": "total cost, open sites"})
    front = solved(book, steps=10)
    assert sorted(front.values[:, [0, -1]].tolist()) == [[5, 2 + plants], [12, 1 + plants]]
    assert front.plans[pick(book.model, book.data, front.plans, "open_sites")].values[0] == 12
    assert solved(plain, 4, limits=(Limit("open_sites", high=1 + plants),)).best("total_cost") == 12


def far_apart(schema, longest, throughput=None):
    """X is 86 km from A and 343 km from B."""
    hubs = [("A", 1, throughput, False, 0), ("B", 1, None, False, 0)]
    kind = "depot" if schema is DESIGN else "warehouse"
    tariff = rows("From,To,Cost per km,Longest distance", (kind, "customer", 1, longest))
    lanes, places = {"PA": 1, "PB": 1}, (8, 9, 14, 10)
    return network(schema, hubs, lanes, {"X": 4}, Tariffs=tariff, longitudes=places)


def behind_a_hub(schema):
    """Everything passes through A, which serves no customer itself."""
    hubs = [("A", 1, 6, False, 0), ("B", 1, None, False, 0)]
    return network(schema, hubs, {"PA": 1, "AB": 1, "BX": 1}, {"X": 4})


def one_region_short(schema):
    """The Throughput is enough in all, but not where X and Y are."""
    hubs = [("A", 1, 6, False, 0), ("B", 1, 50, False, 0)]
    lanes = dict.fromkeys(("PA", "PB", "AX", "AY", "BZ"), 1)
    return network(schema, hubs, lanes, dict.fromkeys("XYZ", 2))


def three_into_two(schema):
    """Each customer fits a hub, and all fit the two together, but only if one is split."""
    hubs = [(name, 1, 6, False, 0) for name in "AB"]
    lanes = dict.fromkeys(map("".join, [*product("P", "AB"), *product("AB", "XYZ")]), 1)
    return network(schema, hubs, lanes, dict.fromkeys("XYZ", 2), {"Single sourcing": True})


@both_models
@pytest.mark.parametrize(
    ("make", "words", "not_blamed"),
    [
        (lambda s: pair(s, 5), ("a weight of 12", "A and B", "Throughput", "10"), "Single"),
        (lambda s: pair(s, 7, True), ("X must get a weight of 8", "Single sourcing"), "Longest"),
        (one_region_short, ("X and Y must get a weight of 8", "(A) adds up to 6"), "Z"),
        (behind_a_hub, ("X gets 75%", "Throughput", "A ships all"), "Single"),
        (three_into_two, ("Without Single sourcing", "from A and B"), "Longest"),
        (lambda s: far_apart(s, 50), ("X wants Tea", "Longest distance"), "Throughput"),
        (
            lambda s: far_apart(s, 100, 6),
            ("X must get", "Throughput", "Longest distance"),
            "Single",
        ),
    ],
)
def test_where_no_plan_exists_the_rule_and_the_place_are_named(schema, make, words, not_blamed):
    front = solved(make(schema))
    assert front.status is Status.INFEASIBLE
    assert [each for each in words if each not in front.message] == [], front.message
    assert not_blamed not in front.message


@both_models
@pytest.mark.parametrize("method", ["auto", "nsga2"])
def test_locked_rows_are_in_every_plan_and_stay_locked(schema, method):
    book = pair(schema, plan=("B", [("BY", 1, "locked"), ("AX", 0, "locked")]))
    options = {"parameters": {"population": 4}, "steps": 1} if method == "nsga2" else {"steps": 2}
    front = solved(book, method=method, **options)
    assert front.plans
    for plan in front.plans:
        sent = book.model.plan_tables(book.data, plan.decisions)["Shipments"]
        quantity = dict(zip(sent["From"] + sent["To"], sent["Quantity"], strict=True))
        assert quantity["BY"] == 1 and "AX" not in quantity
    sheet = book.model.report(book.data, plan.decisions).table("Shipments").frame
    locked = sheet[sheet["Locked"]]
    assert locked[["From", "To", "Quantity"]].values.tolist() == [["B", "Y", 1], ["A", "X", 0]]


@both_models
@pytest.mark.parametrize(
    ("moves", "words"),
    [
        ([("PX", 1, "locked")], "P ships Tea to X in period 1"),
        ([("BY", 3, "locked")], "Y gets 3 of Tea"),
        ([("AX", 0, "locked"), ("BX", 1, "locked")], "B ships 1 of Tea to X in period 1"),
    ],
)
def test_locked_rows_that_cannot_hold_are_named(schema, moves, words):
    front = solved(pair(schema, plan=("AB", moves)))
    assert front.status is Status.INFEASIBLE
    assert front.message.startswith("No plan can keep every locked row.") and words in front.message
