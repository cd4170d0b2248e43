import shutil
from itertools import combinations

import numpy as np
import openpyxl
import pandas as pd
import pytest
from scipy.stats import f_oneway

from solvers.core.front import Status
from solvers.decision.indicators import topsis
from solvers.studies import trials
from solvers.studies.tune import orthogonal_array, signal_to_noise

TWO = ("--methods", "nsga2 population=6, NRGA population = 10 mutation=20%")


def tables(result):
    assert result.status == 0, result.err
    return {name: pd.DataFrame(rows) for name, rows in result.json["tables"].items()}


@pytest.fixture
def pretend(monkeypatch):
    """Replaces the runs by a function from their options to their fronts."""

    def install(front_of):
        def perform(problem, options):
            values = np.reshape(front_of(options), (-1, 3)).astype(float)
            values = np.column_stack([values, np.ones(len(values))])  # open sites
            return trials.RunSummary(values, Status.STEP_LIMIT, 1.0, "" if len(values) else "None.")

        monkeypatch.setattr(trials, "run_trial", perform)

    return install


def test_compare_measures_the_fronts_that_solve_finds_and_exports_them(laboratory):
    budget = ("--steps", "2", "--seed", "4")
    found = tables(
        laboratory("compare", "net.xlsx", *TWO, "--seeds", "3", *budget, "--out", "c.xlsx")
    )
    runs, first = found["Runs"], "nsga2 population=6"
    assert runs["Seed"].tolist() == [4, 4, 5, 5, 6, 6]
    assert runs["Method"][:2].tolist() == [first, "nrga population=10 mutation=0.2"]

    solved = laboratory(
        "solve", "net.xlsx", "--method", "nsga2", "--param", "population=6", *budget
    )
    plans = [plan["objectives"] for plan in solved.json["plans"]]
    own = found["Fronts"].query("Method == @first and Seed == 4")
    assert own[list(plans[0])].to_dict("records") == plans and runs["NOS"][0] == len(plans)

    samples = [each.to_numpy() for _, each in runs.groupby("Method")["Hypervolume"]]
    anova = found["ANOVA"].set_index("Measure").loc["Hypervolume", ["F", "p-value"]]
    assert anova.tolist() == pytest.approx(list(f_oneway(*samples)))
    row = found["Statistics"].query("Method == @first and Measure == 'total_cost'").iloc[0]
    least = found["Fronts"].query("Method == @first").groupby("Seed")["total_cost"].min()
    assert row[["Best", "Mean", "Deviation"]].tolist() == pytest.approx(
        [least.min(), least.mean(), least.std()]
    )
    ranking = found["Ranking"]
    assert ranking["Hypervolume"].is_monotonic_decreasing
    means = ranking[["DI", "MID", "R", "SP", "NOS"]].to_numpy()
    assert ranking["TOPSIS"].tolist() == pytest.approx(topsis(means, [1, 0, 0, 0, 1]))

    book = openpyxl.load_workbook("c.xlsx")
    assert set(found) < set(book.sheetnames)
    boxes = [chart for chart in book["Charts"]._charts if getattr(chart, "upDownBars", None)]
    assert (len(book["Charts"]._charts), len(boxes)) == (10, 8)


def test_workbooks_of_one_name_stay_apart_and_a_method_with_no_plan_is_last(laboratory, pretend):
    pretend(lambda options: [] if options.method == "nsga2" else [[1, 2, 3], [3, 2, options.seed]])
    shutil.copytree(".", "other")
    found = tables(laboratory("compare", "net.xlsx", "other/net.xlsx", *TWO, "--seeds", "2"))
    assert set(found["Runs"]["Workbook"]) == {"net.xlsx (1)", "net.xlsx (2)"}
    assert found["ANOVA"]["Workbook"][0] == "All workbooks"
    last = found["Ranking"].iloc[-1]
    assert (last["Method"], last["Hypervolume"]) == ("nsga2 population=6", 0)
    assert pd.isna(last["TOPSIS"]) and found["Runs"]["Message"][0] == "None."


def test_one_run_of_one_plan_is_a_report_and_no_plan_is_status_3(laboratory, pretend):
    words = ("compare", "net.xlsx", "--methods", "auto", "--seeds", "1")
    pretend(lambda options: [1, 2, 3])
    assert tables(laboratory(*words))["ANOVA"].empty
    assert "tune on hypervolume" in laboratory("tune", "net.xlsx").json["message"]
    pretend(lambda options: [])
    result = laboratory(*words)
    assert (result.status, result.json["message"]) == (3, "net.xlsx: None.")


@pytest.mark.parametrize("command", ["compare", "tune"])
def test_a_stop_keeps_the_runs_that_had_ended(laboratory, pretend, monkeypatch, command):
    here, seen = trials._run_locally, []

    def two_runs(context, wanted):
        for each in here(context, wanted):
            seen.append(each)
            if len(seen) == 2:
                context.stop.set()
            yield each

    monkeypatch.setattr(trials, "_run_locally", two_runs)
    pretend(lambda options: [[1, 2, 3], [3, 2, 1]])
    result = laboratory(command, "net.xlsx", "--out", "part.xlsx")
    assert len(tables(result)["Runs"]) == 2 and result.json["status"] == "stopped"


@pytest.mark.parametrize(
    ("methods", "words"),
    [
        ("nsga4", "Choose from auto, exact, nsga2"),
        ("auto nsga2", "Put commas between methods"),
        ("nsga2 population=7.5", "Enter a whole number from 4 to 10000"),
        ("nsga2 mutation=nan", "Enter a number from 0 to 1"),
        ("nrga, nrga", "listed twice"),
        (",", "none is listed"),
    ],
)
def test_methods_that_cannot_be_read_are_refused(laboratory, methods, words):
    result = laboratory("compare", "net.xlsx", "--methods", methods)
    assert result.status == 2 and words in result.err


@pytest.mark.parametrize("response", ["R", "hypervolume"])
def test_tune_finds_the_level_that_matters(laboratory, pretend, response):
    def front_of(options):
        miss = abs(options.parameters["mutation"] - 0.1)
        return [[0, 1, 0], [1, 0, 0], [0.3 + 4 * miss, 0.3 + 4 * miss, 0]]

    pretend(front_of)
    words = ("--method", "nrga", "--response", response, "--steps", "100", "--out", "t.xlsx")
    found = tables(laboratory("tune", "net.xlsx", *words))
    best = found["Best levels"].set_index("Parameter")
    assert best.loc["mutation", "Value"] == 0.1 and best.loc["mutation", "Effect"] > 0.1
    assert best["Effect"].drop("mutation").max() < 1e-9
    assert sorted(set(found["Experiments"]["steps"])) == [50, 75, 100]
    assert len(found["Runs"]) == 27 and len(openpyxl.load_workbook("t.xlsx")["Charts"]._charts) == 4


def test_tune_gives_movdo_the_larger_array_and_shares_out_the_time(laboratory, pretend):
    asked = []
    pretend(lambda options: asked.append(options) or [[1, 2, 3], [3, 2, 1]])
    words = ("--method", "movdo", "--seeds", "1", "--time-limit", "6")
    assert len(tables(laboratory("tune", "net.xlsx", *words))["Experiments"]) == 27
    assert {each.time_limit for each in asked} == {2, 4, 6}
    assert len({tuple(each.parameters.values()) for each in asked}) == 27


@pytest.mark.parametrize(("factors", "rows"), [(4, 9), (7, 27), (13, 27)])
def test_any_two_columns_of_an_array_hold_each_pair_of_levels_equally_often(factors, rows):
    array = orthogonal_array(factors)
    assert array.shape == (rows, factors)
    for one, other in combinations(array.T, 2):
        assert np.bincount(3 * one + other).tolist() == [rows // 9] * 9


def test_signal_to_noise_by_hand():
    assert signal_to_noise(np.array([2.0, 14.0]), more_is_better=False) == pytest.approx(-20)
    assert signal_to_noise(np.array([1 / 2, 1 / 14]), more_is_better=True) == pytest.approx(-20)
