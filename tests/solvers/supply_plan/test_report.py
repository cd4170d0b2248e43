import openpyxl
import pytest

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_workbook
from solvers.core.front import Front
from solvers.core.plan import Plan
from solvers.core.report import Mark
from solvers.models.supply_plan.operations import Operations
from tests.solvers.supply_plan.chains import PLAN, mill


@pytest.fixture(scope="module")
def opened():
    return mill(PLAN, {"Expansions used": [(1, "Store", 1)]})


@pytest.fixture(scope="module")
def report(opened):
    return opened.model.report(opened.data, opened.data.current)


def rows(report, name):
    return report.table(name).frame.to_numpy().tolist()


def test_the_components_add_up_to_the_objectives(opened, report):
    cost, impact, _ = opened.own_plan.values
    assert report.table("Cost breakdown").frame["All periods"].sum() == pytest.approx(cost)
    assert report.table("Impact breakdown").frame["Together"].sum() == pytest.approx(impact)
    for section, total in (("Cost", cost), ("Impact", impact)):
        assert sum(f.value for f in report.figures if f.section == section) == pytest.approx(total)


def test_the_tables_say_what_the_plan_does(report):
    assert rows(report, "Shortfalls") == [[2, "Town", "Flour", 60, 50, 10, 50 / 60, 200]]
    assert rows(report, "Stock plan") == [
        ["Mill", "Wheat", 0, 10, 0],
        ["Store", "Flour", 10, 30, 0],
    ]
    assert rows(report, "Service by period")[1] == [2, 60, 50, 50 / 60, 50 / 60, "Mill"]
    assert rows(report, "Trips")[0] == [1, "suppliers", "plants", "Cart", 2, 170, 0.85]
    assert rows(report, "Use of modes")[0][:4] == ["Cart", 410, 1, 7]
    assert rows(report, "Capacity use")[1:3] == [
        ["Mill", 2, 0.25, 0, 20, 0, 20],
        ["Store", 1, 1, 1, 30, 10, 30],
    ]


def test_the_diagram_marks_sites_period_by_period(report):
    diagram = report.charts[0]
    assert diagram.choices == ["Period 1", "Period 2", "All periods"]
    marked = diagram.sites[diagram.sites["Mark"] != Mark.NONE]
    assert marked[["Period", "Site", "Mark"]].to_numpy().tolist() == [
        ["Period 1", "Store", Mark.EXPANDED],
        ["Period 2", "Mill", Mark.REDUCED],
        ["Period 2", "Town", Mark.SHORT],
        ["All periods", "Mill", Mark.REDUCED],
        ["All periods", "Store", Mark.EXPANDED],
        ["All periods", "Town", Mark.SHORT],
    ]


def test_the_export_has_the_diagram_as_a_table(opened, tmp_path):
    front = Front(opened.model.objectives(opened.data))
    export_plan(opened, opened.own_plan, front, (), tmp_path / "plan.xlsx")
    flows = list(openpyxl.load_workbook(tmp_path / "plan.xlsx")["Flows"].values)
    assert flows[:2] == [
        ("From", "To", "Period 1", "Period 2", "All periods"),
        ("Farm", "Mill", 170, 30, 200),
    ]


def test_a_plan_that_does_nothing_can_be_reported_and_exported(tmp_path):
    opened = mill({"Impacts": [], "Impact categories": [], "Expansions": []})
    idle = Operations.idle()
    plan = Plan(idle, opened.model.evaluate(opened.data, idle), name="Idle")
    export_plan(opened, plan, Front(opened.model.objectives(opened.data)), (), tmp_path / "a.xlsx")
    assert open_workbook(tmp_path / "a.xlsx").own_plan.values == plan.values
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Shortfalls"].max_row == 3
