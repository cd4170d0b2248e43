from pathlib import Path

import numpy as np
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_book, open_workbook
from solvers.core.front import Status
from solvers.engines.polishing import solve_and_polish
from solvers.engines.solving import Goal, SolveLimits
from solvers.models.supply_plan.evaluate import COST, IMPACT, evaluate
from solvers.models.supply_plan.formulation import Formulation
from solvers.models.supply_plan.tables import plan_tables
from tests.solvers.supply_plan.chains import MILL, mill, random_chain
from tests.solvers.supply_plan.test_search import search
from tests.solvers.supply_plan.test_studies import study

TWO_MODES = {"Modes": [*MILL["Modes"], ("Barge", 100, 50, 0.01)]}
LOCKS = {
    "Batches": [(2, "Mill", "Flour", 2, 5, True)],
    "Shipments": [
        (1, "Farm", "Mill", "Barge", "Wheat", 7, True),
        (2, "Store", "Town", "Cart", "Flour", 0, True),
        (1, "Store", "Town", "Cart", "Flour", 1, False),
    ],
    "Expansions used": [(1, "Mill", 2, True)],
}
"""None of these would be in a good plan."""


def locked_rows(report):
    sheets = {name: report.table(name).frame for name in LOCKS}
    return {
        name: [
            tuple(row)
            for row in frame[frame["Locked"]].drop(columns="Kind", errors="ignore").values
        ]
        for name, frame in sheets.items()
    }


EXPECTED = {name: [row for row in rows if row[-1]] for name, rows in LOCKS.items()}


@pytest.mark.parametrize("method", ["auto", "nsga2"])
def test_locked_rows_are_in_every_plan(method):
    opened, few = mill(TWO_MODES, LOCKS), {"population": 4} if method == "nsga2" else {}
    front = search(opened, 1 if few else 4, method=method, parameters=few)
    assert front.plans
    for plan in front.plans:
        assert evaluate(opened.data, plan.decisions).broken_rules == ()
    assert locked_rows(opened.model.report(opened.data, plan.decisions)) == EXPECTED


def test_the_locks_hold_in_a_rolling_horizon_and_through_an_export(tmp_path):
    opened = mill(TWO_MODES, LOCKS)
    assert locked_rows(study("roll", opened, window=2).report) == EXPECTED
    front = search(opened, 1)
    export_plan(opened, front.plans[0], front, (), tmp_path / "plan.xlsx")
    again = open_workbook(tmp_path / "plan.xlsx")
    assert [len(rows) for rows in again.data.locked.sheets] == [1, 2, 1]
    assert again.own_plan.values == pytest.approx(front.plans[0].values)
    later = opened.data.window(1, 1, opened.data.site_items.opening_stock).locked
    assert [rows.period.tolist() for rows in later.sheets] == [[0], [0], []]


def test_a_plan_that_differs_from_a_lock_breaks_a_rule():
    free = search(mill(TWO_MODES), 1).plans[0].decisions
    broken = evaluate(mill(TWO_MODES, LOCKS).data, free).broken_rules
    assert [each.rule for each in broken] == ["Locked"] * 4


@pytest.mark.parametrize("seed", range(3))
def test_any_rows_of_a_sound_plan_can_be_locked(seed):
    opened, random = random_chain(seed), np.random.default_rng(seed)

    def best(chain, goal):
        whole = Formulation(chain)
        return whole.decisions(solve_and_polish(whole.model, goal, SolveLimits(gap=0.2)).values)

    tables = plan_tables(opened.data, best(opened.data, Goal({COST: 1.0})))
    tables = {
        name: rows.assign(Locked=random.random(len(rows)) < 0.3) for name, rows in tables.items()
    }
    chain = open_book(opened.book.changed(tables=tables), Path("locked.xlsx")).data
    assert len(chain.locked.shipments)
    assert evaluate(chain, best(chain, Goal({IMPACT: 1.0}))).broken_rules == ()


@pytest.mark.parametrize(
    ("locks", "cause"),
    [
        ({"Batches": [(1, "Mill", "Flour", 3, 10, True)]}, "Mill runs 3 batches in period 1"),
        ({"Batches": [(2, "Mill", "Flour", 1, 30, True)]}, "Mill makes 30 of Flour in 1 batch"),
        ({"Shipments": [(1, "Mill", "Town", "Cart", "Flour", 5, True)]}, "Lanes has no such lane"),
        ({"Shipments": [(1, "Store", "Town", "Cart", "Flour", 5, True)]}, "Store ships 5 of Flour"),
        ({"Expansions used": [(2, "Mill", 1, True)]}, "Mill uses level 1 in period 2"),
        ({"Expansions used": [(1, "Mill", 3, True)]}, "Mill uses level 3 in period 1"),
    ],
)
def test_locked_rows_that_cannot_hold_are_named(locks, cause):
    front = search(mill(locks))
    assert front.status is Status.INFEASIBLE
    assert front.message.startswith("No plan can keep every locked row.") and cause in front.message
