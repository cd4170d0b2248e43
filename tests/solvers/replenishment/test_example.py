"""The example has something to show in every part of the report."""

import pytest

from solvers.core.problems import ASSUMED, Problems
from solvers.models.replenishment.heuristic.annealer import Annealer
from solvers.models.replenishment.heuristic.goal import Scalarisation
from solvers.models.replenishment.reference.mrp import plain_mrp
from tests.solvers.replenishment.plants import MODEL, prepared


@pytest.fixture(scope="module")
def plant():
    return prepared(MODEL.example())


def test_it_is_a_plant_of_sixty_named_materials_over_eight_weeks(plant):
    assert plant.listed.shape == (60, 4, 56)
    assert all(plant.materials.description) and all(plant.materials.unit)
    assert plant.requirement.any(axis=1).all()
    assert plant.listed.calendar.working.sum() == 8 * 5 - 2


def test_it_plans_for_a_service_level_under_uncertainty_and_needs_no_safety_stock(plant):
    assert plant.days > plant.horizon + 21
    assert plant.rolling.demand_deviation.all() and plant.offers.lead_time_deviation.all()
    assert set(plant.rolling.service_floor) == {0.98, 0.995}
    assert not plant.tables.safety_stock.any()


def test_its_only_warnings_are_those_of_an_ordinary_morning():
    problems = Problems()
    MODEL.prepare(MODEL.example(), problems)
    assert {problem.group for problem in problems} == {"Overdue order", ASSUMED}


def test_its_report_shows_each_kind_of_trouble(plant):
    annealer = Annealer(plant)
    annealer.start(None, Scalarisation(plant.axes.headline_weights), seed=0)
    annealer.build()
    report = MODEL.report(plant, annealer.best)
    assert all(len(table.frame) for table in report.tables)
    assert len(report.table("Orders today").frame) and len(report.table("Trucks today").frame)
    actions = set(report.table("Open orders to chase").frame["Action"])
    assert actions == {"Chase", "Expedite", "Defer", "Cancel"}
    assert {"Unavoidable shortage", "Write-off"} <= set(report.table("Alerts").frame["Alert"])


def test_its_suppliers_have_terms_that_plain_mrp_keeps(plant):
    assert all(plant.suppliers.name) and set(plant.offers.currency) == {"EUR", "USD"}
    assert plant.offers.has_breaks.any() and plant.tables.holding_rate.all()
    assert {"Freight", "Containers", "Minimum order value"} <= set(plant.tables.resources)
    broken = {each.rule for each in MODEL.evaluate(plant, plain_mrp(plant)).broken_rules}
    assert broken <= {"Space limit", "Most trucks a day"}


def test_the_erp_headers_cover_every_column_of_their_tables():
    book = MODEL.example()
    for table, headers in MODEL.example_sources().items():
        assert set(headers) == set(book.frames[table])
