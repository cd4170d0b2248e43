"""Every small input that once went wrong, against all the values that are expected of it."""

import json

import pytest

from io_excel.jobs.open import open_workbook
from solvers.models.replenishment.problem.axes import TOTAL
from tests.shared import SHARED, shared_file
from tests.solvers.replenishment.plants import MODEL
from tests.solvers.replenishment.reports import rows
from tests.solvers.replenishment.test_advice import TABLE
from tests.solvers.replenishment.test_search import recommended, search

EXPECTED = "cases/reports/expected.json"
# Without the file, one case is left to be skipped.
CASES = json.loads((SHARED / EXPECTED).read_bytes()) if (SHARED / EXPECTED).exists() else {"": {}}


@pytest.mark.parametrize("name", CASES)
def test_a_reported_case_comes_out_as_expected(name):
    book = shared_file(f"cases/reports/{name}/book.xlsx")
    expected = {key: value for key, value in CASES[name].items() if key != "how"}
    within = expected.pop("within", 1e-6)
    for overrides in [{}, {"Planning": "rolling"}] if "advice" in expected else [{}]:
        opened = open_workbook(book, overrides)
        plant = opened.data
        assert plant is not None, [str(problem) for problem in opened.problems]
        best = recommended(plant, search(plant))
        orders = best.decisions.before(plant.horizon).orders
        found = {
            "total_cost": pytest.approx(best.values[TOTAL], abs=within),
            "ordered": pytest.approx(plant.quantity(orders).sum(), abs=within),
            "order_dates": sorted({str(plant.start + on) for on in orders.day}),
            "description": plant.materials.description[0],
        }
        if "advice" in expected:
            ((found["advice"],),) = rows(MODEL.report(plant, best.decisions), TABLE, "Action")
        assert {key: found[key] for key in expected} == expected
