import threading
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.study import export_study, run_study
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.study import NoPlan
from solvers.engines.pool import InlinePool
from solvers.models.common.places.cities import world_cities
from solvers.models.common.siting.studies.cases import CaseSolver
from solvers.models.common.siting.studies.new_rows import NewRows
from solvers.models.common.siting.studies.p_median import p_median
from solvers.models.network_design.schema import SCHEMA
from tests.solvers.common.layouts import opened, rows
from tests.solvers.common.towns import LEAST, TODAY, figures, sites, towns
from tests.solvers.network_design.networks import chain
from tests.solvers.scenario_network import outlooks

STEPS = RunOptions(time_limit=None, steps=4)


def study(name, book, stop=None, **parameters):
    (declared,) = (each for each in book.model.studies if each.name == name)
    named = {key.replace("_", " ").capitalize(): value for key, value in parameters.items()}
    return run_study(book, declared, named, STEPS, InlinePool(), stop)


def iberia(**tables):
    """A plant in Paris, with much demand in Lisbon and in Warsaw, and no depot."""
    places = rows(
        "Site,Kind,Latitude,Longitude",
        *(("P", "plant", 48.85, 2.35), ("L", "customer", 38.72, -9.14)),
        ("W", "customer", 52.23, 21.01),
    )
    own = {
        "Sites": places,
        "Tariffs": rows("From,To,Cost per km", ("plant", "depot", 0.01), ("depot", "customer", 1)),
        "Demand": rows("Customer,Product,Quantity", ("L", "Tea", 10), ("W", "Tea", 20)),
    }
    return opened(SCHEMA, {"Minimum coverage": 1}, own | tables)


def test_each_number_of_sites_has_its_least_cost_whatever_the_setting(tmp_path):
    book = towns({"Most depots": 1})
    result = study("site-count", book)
    table = result.report.table("Cost by number of sites").frame
    through_west = 300 + 50 + 300 + 150 + 4 * (100 + 50 * 9)
    costs = [through_west, LEAST, LEAST + 500 - 50]
    assert table["Total cost"].tolist() == pytest.approx(costs)
    assert table["Saving against today"].tolist() == pytest.approx([TODAY - c for c in costs])
    assert table["Proven gap"].max() < 2e-4
    assert figures(result.report)["Open depots"] == 2
    export_study(book, result, tmp_path / "study.xlsx")


def test_a_number_of_sites_that_is_too_small_has_no_plan_or_is_marked():
    small = sites(**{name: {"Throughput": 100} for name in ("West", "Mid", "East")})
    for coverage, note in ((1, "No plan can keep"), (0, "serves less well")):
        report = study("site-count", towns({"Minimum coverage": coverage}, Sites=small)).report
        assert note in report.table("Cost by number of sites").frame["Note"][0]
        assert figures(report)["Open depots"] == 2


def test_a_range_that_misses_the_cheapest_number_says_so():
    verdict = study("site-count", towns(), most=1).report.verdict
    assert f"With 2, a better network costs {LEAST:,}." in verdict


def test_a_range_that_the_workbook_rules_out_is_refused():
    with pytest.raises(Refusal, match="from 1 to 3 depots"):
        study("site-count", towns(), fewest=4)


@pytest.mark.parametrize("name", ["site-count", "new-sites"])
def test_a_study_that_is_stopped_at_once_says_so(name):
    stop = threading.Event()
    stop.set()
    with pytest.raises(NoPlan, match="stopped"):
        study(name, iberia() if name == "new-sites" else towns(Sites=sites(Mid={})), stop)


def test_new_sites_need_no_candidates_and_their_rows_give_the_same_cost():
    book = iberia()
    report = study("new-sites", book, sites=2, fixed_cost=7.0, least_population=500_000).report
    assert set(report.table("New sites").frame["City"]) == {"Lisbon", "Warsaw"}
    pasted = report.table("Rows for Sites").frame
    assert [*pasted] == [*book.book.frames["Sites"], "Fixed cost"]
    tables = {
        "Sites": pd.concat([book.book.frames["Sites"], pasted]),
        "Open sites": pasted[["Site"]],
    }
    again = open_book(book.book.changed(tables=tables), book.path)
    assert again.own_plan.values[0] == pytest.approx(figures(report)["Total cost"])


def test_new_rows_fit_under_the_planners_sheet_and_name_the_right_namesake(tmp_path):
    headers = ["Owner", "Site", "Kind", "Manager", "City", "Country", "Notes"]
    files = {
        "Settings": "Setting,Value\nModel,Network design",
        "Sites": f"{','.join(headers)}\nUs,P,plant,A,Boston,US,x\nUs,C,customer,B,Albany,US,y",
        "Tariffs": "From,To,Cost per km\nplant,DC,1\nwarehouses,customer,2",
        "Demand": "Customer,Product,Quantity\nC,Tea,1",
    }
    for name, text in files.items():
        (tmp_path / f"{name}.csv").write_text(text)
    new, world = NewRows(open_workbook(tmp_path).book, "depot", {}, ()), world_cities()
    pasted = new.to_paste("Sites", new.tables(world.find("Springfield, MA"), ["New"])["Sites"])
    assert [*pasted] == headers and pasted["City"].tolist() == ["Springfield, MA"]
    in_the_same_state = new.tables(world.find("Sao Jose, SC")[1:2], ["New"])["Sites"]
    assert [*new.to_paste("Sites", in_the_same_state)] == [*headers, "Latitude", "Longitude"]


def test_new_sites_beside_todays_leave_that_network_alone_unless_asked():
    asked = {"sites": 1, "least_population": 100_000, "fixed_cost": 0.0}
    for policy, change in (("keep", "Stays open"), ("close", "Closes")):
        report = study("new-sites", towns(), current_sites=policy, **asked).report
        changes = report.table("Site changes").frame.set_index("Site")["Change"]
        assert changes["Mid"] == change and not {"West", "East"} & set(changes.index)


def test_cities_and_countries_can_be_left_out():
    asked = {"sites": 2, "least_population": 1_000_000}
    report = study("new-sites", iberia(), leave_out="Poland, Madrid", **asked).report
    chosen = report.table("New sites").frame
    assert "Madrid" not in set(chosen["City"]) and "Poland" not in set(chosen["Country"])
    with pytest.raises(Refusal, match="Did you mean Madrid"):
        study("new-sites", iberia(), leave_out="Madrd", **asked)


def test_new_sites_get_a_tariff_from_the_rates_where_there_is_none():
    km = towns().data.sites.km_between
    ends = [
        (0, 1),
        (0, 2),
        (0, 3),
        *((depot, customer) for depot in (1, 2, 3) for customer in (4, 5)),
    ]
    names = [site["Site"] for site in sites()]
    rates = [(names[a], names[b], 3 + 0.5 * 1.2 * float(km(a, b))) for a, b in ends]
    book = towns(Tariffs=[], Rates=rows("From,To,Unit cost", *rates))
    report = study("new-sites", book, sites=1).report
    fitted = report.table("Rows for Tariffs").frame[["Unit cost", "Cost per km"]]
    assert fitted.to_numpy().tolist() == [[3, 0.5]] * 2


def test_new_sites_are_refused_without_places_or_freight():
    with pytest.raises(Refusal, match="No site has a place"):
        study("new-sites", chain())
    with pytest.raises(Refusal, match="Tariffs from depot to customer"):
        study("new-sites", iberia(Tariffs=rows("From,To,Cost per km", ("plant", "depot", 1))))


@pytest.mark.parametrize("seed", range(4))
def test_the_p_median_search_matches_enumeration_on_a_small_map(seed):
    points = np.random.default_rng(seed).random((45, 2))
    cost, floor = np.linalg.norm(points[:15, None] - points[15:], axis=2), np.full(30, 0.4)

    def total(chosen):
        return np.minimum(cost[list(chosen)].min(axis=0), floor).sum()

    least = min(map(total, combinations(range(15), 3)))
    assert total(p_median(cost, floor, 3, seed, lambda: False)) == pytest.approx(least)


def fork(**changes):
    """W is cheap to open, and V is cheap to use. Each unit through W costs 5 more."""
    places = rows(
        "Site,Kind,Capacity,Fixed cost,Throughput",
        *(("P", "plant", 0, 0, None), ("C", "customer", None, 0, None)),
        *(("W", "warehouse", 0, 100, changes.get("throughput")), ("V", "warehouse", 0, 500, None)),
    )
    return outlooks.fork(
        {"Minimum coverage": 1},
        Sites=places,
        Production=rows(outlooks.MAKING, ("P", "Tea", 0, 0, 99)),
        Storage=[],
        Lanes=[],
        Rates=rows("From,To,Unit cost", ("P", "W", 5), ("P", "V", 0), ("W", "C", 0), ("V", "C", 0)),
    )


def test_regret_is_the_cost_over_the_best_design_for_each_scenario():
    # Demand comes to 100 units with High, and 60 with Low. W then costs 600 or 400, and V 500.
    report = study("regret", fork()).report
    assert report.table("Designs").frame["Warehouses"].tolist() == ["W", "V"]
    regret = report.table("Regret").frame.drop(columns="Design").to_numpy()
    assert regret == pytest.approx(np.array([[100, 25, 100, 0], [100, 75, 0, 100]]))
    assert report.table("Least costs").frame["Least cost"].tolist() == pytest.approx([500, 400])


def test_regret_tells_of_a_design_that_was_not_found(monkeypatch):
    solve = CaseSolver.solve

    def without_the_average(solver, cases, until):
        solve(solver, [case for case in cases if case.name != "Best on average"], until)

    monkeypatch.setattr(CaseSolver, "solve", without_the_average)
    assert '"Best on average" is missing. No plan' in study("regret", fork()).report.verdict


def test_a_design_that_cannot_serve_a_scenario_has_no_regret_there():
    report = study("regret", fork(throughput=10)).report
    detail = report.table("Regret in detail").frame.set_index(["Design", "Scenario"])
    short = detail.loc["Best for Now → Low", "Now → High"]
    assert np.isnan(short["Regret"]) and short["Demand delivered"] == pytest.approx(0.6)
    assert 'the safest is "Best on average"' in report.verdict
