import threading

import openpyxl
import pytest

from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.study import export_study, run_study
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.run import FALSE_BOUND
from solvers.core.study import NoPlan
from solvers.engines.pool import InlinePool
from solvers.models.supply_plan.studies.cases import Case
from solvers.models.supply_plan.studies.catalogue import STUDIES
from solvers.models.supply_plan.tables import SHEETS
from tests.solvers.supply_plan.chains import MILL, PLAN, mill, random_chain, with_row
from tests.solvers.supply_plan.test_search import FULL_COVERAGE, LEAST_COST

BY_NAME = {each.name: each for each in STUDIES}
AMPLE = RunOptions(time_limit=600)
"""The small chains are proven at once, so this is never reached."""


def study(name, opened, options=AMPLE, stop=None, **parameters):
    named = {key.replace("_", " ").capitalize(): value for key, value in parameters.items()}
    return run_study(opened, BY_NAME[name], named, options, InlinePool(), stop)


def figures(report):
    return {figure.label: figure.value for figure in report.figures}


def test_the_payoff_table_breaks_ties():
    table = study("payoff", mill()).report.table("Pay-off table").frame.set_index("Aim")
    assert table.loc["Least cost", "Total cost"] == pytest.approx(LEAST_COST)
    assert table.loc["Least impact", "Minimum fill rate"] == pytest.approx(0.5)
    # Many plans deliver everything, and the cheapest plan is one of them.
    assert table.loc["Best fill rate", "Total cost"] == pytest.approx(LEAST_COST)
    assert table["Proven gap"].max() < 1e-4


def test_breaking_ties_does_not_trade_a_hair_of_cost_for_a_hair_of_impact():
    table = study("payoff", mill(), RunOptions(None, 1)).report.table("Pay-off table").frame
    assert table.loc[0, ["Total cost", "Minimum fill rate"]].tolist() == [751, 1]


def test_the_grid_keeps_its_limits_and_says_which_cannot_be_kept():
    grid = study("grid", mill(), points=3).report.table("Grid").frame
    solved = grid.dropna(subset="Total cost")
    assert len(grid) == 9 and len(solved) == 6
    assert (solved["Environmental impact"] <= solved["Impact at most"] * (1 + 1e-8)).all()
    assert (solved["Minimum fill rate"] >= solved["Fill rate at least"] - 1e-8).all()
    assert set(grid["Note"].drop(solved.index)) == {"No plan keeps these limits together."}
    assert solved["Total cost"].min() == pytest.approx(LEAST_COST)


def test_a_variant_with_no_plan_is_a_row_that_says_why():
    rows = study("resilience", mill(FULL_COVERAGE)).report.table("Variants").frame
    assert "Town can get at most 83.3% of Flour" in rows["Note"][0]
    assert rows["Total cost"].isna().tolist() == [True, False, False, False]
    assert rows["Total cost"][2] == pytest.approx(LEAST_COST) and rows["Total cost"][1] > LEAST_COST


@pytest.mark.parametrize("seed", range(3))
def test_expansions_never_raise_the_cost_however_short_the_search(seed):
    report = study("resilience", random_chain(seed), RunOptions(None, steps=1)).report
    cost = report.table("Variants").frame["Total cost"]
    assert cost[2] <= cost[0] and cost[3] <= cost[1]


def test_the_sweep_ends_at_the_largest_coverage_and_explains_the_next():
    cheap_to_miss = with_row(MILL, "Items", 1, ("Flour", "product", 1, 0))
    report = study("coverage", mill(cheap_to_miss, {"Expansions": []}), increment=0.25).report
    rows = report.table("Coverage sweep").frame
    assert rows["Minimum coverage"].tolist() == [0, 0.25, 0.5, 0.75, 0.833, 1]
    assert (rows["Total cost"].diff()[1:5] > 0).all()
    assert "100% is required" in rows["Note"][5]
    assert figures(report)["Proven ceiling"] == pytest.approx(50 / 60, abs=1e-4)


@pytest.mark.parametrize("window", [2, 9])
def test_a_window_over_the_whole_horizon_finds_the_least_cost(window):
    report = study("roll", mill(), window=window).report
    assert figures(report)["Total cost"] == pytest.approx(LEAST_COST)


def test_a_short_window_does_not_see_the_disruption_coming():
    with pytest.raises(NoPlan, match=r"at most 33.3% of Flour in period 2; 50% is required"):
        study("roll", mill(), window=1)
    relaxed = mill(with_row(MILL, "Items", 1, ("Flour", "product", 20, 0)))
    report = study("roll", relaxed, window=1, other_coverage=0.5).report
    assert figures(report)["Minimum fill rate"] == pytest.approx(20 / 60)
    assert "Rolling stops at period 2" in report.table("Windows").frame["Note"].iloc[-1]


@pytest.mark.parametrize(("window", "keep"), [(1, 1), (2, 1), (2, 2), (3, 2), (4, 3)])
def test_the_joined_plan_passes_the_evaluator_and_its_windows_add_up(window, keep):
    opened = mill({"Disruptions": [("Mill", 3, 0.5)]}, periods=5)
    report = study("roll", opened, RunOptions(None, steps=1), window=window, keep=keep).report
    typed_in = opened.book.changed(tables={name: report.table(name).frame for name in SHEETS})
    verdict = open_book(typed_in, opened.path).own_plan.evaluation
    assert verdict.broken_rules == ()
    assert report.table("Windows").frame["Cost"].sum() == pytest.approx(verdict.values[0])


def test_the_export_of_a_rolled_plan_can_be_checked(tmp_path):
    opened = mill()
    export_study(opened, study("roll", opened, window=2), tmp_path / "rolled.xlsx")
    again = open_workbook(tmp_path / "rolled.xlsx")
    assert again.own_plan.values[0] == pytest.approx(LEAST_COST)
    assert [each.message for each in again.problems] == [each.message for each in opened.problems]


def test_more_cannot_be_kept_than_was_planned():
    with pytest.raises(Refusal, match="Keep 2 or fewer"):
        study("roll", mill(), window=2, keep=3)


@pytest.mark.parametrize("name", BY_NAME)
def test_each_study_exports_its_tables_and_charts(name, tmp_path):
    opened = mill()
    few = {"points": 2} if name == "grid" else {}
    studied = study(name, opened, RunOptions(None, steps=1), **few)
    export_study(opened, studied, tmp_path / "study.xlsx")
    sheets = openpyxl.load_workbook(tmp_path / "study.xlsx").sheetnames
    assert {"Charts", *(table.name for table in studied.report.tables)} <= set(sheets)


@pytest.mark.parametrize("name", BY_NAME)
def test_a_study_that_is_stopped_at_once_claims_nothing(name):
    stop = threading.Event()
    stop.set()
    try:
        report = study(name, mill(), stop=stop).report
    except NoPlan as reason:
        assert "stopped" in str(reason)
    else:
        assert not report.figures


def test_a_bound_that_a_plan_beats_is_a_fault_and_not_a_gap_of_nothing(caplog):
    chain = mill(PLAN).data
    case = Case("Least cost", chain)
    case.consider(chain.current)
    case.bound = case.value("total_cost") * (1 + 1e-9)
    assert case.gap == 0 and not caplog.records
    case.bound *= 1.01
    assert case.gap is None and caplog.records[0].msg == FALSE_BOUND
    caplog.clear()
