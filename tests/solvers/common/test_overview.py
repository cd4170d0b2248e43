import threading
from dataclasses import replace

import pytest

from io_excel.commands.documents import check_json
from io_excel.commands.printing import overview_lines
from io_excel.jobs.open import open_book
from io_excel.jobs.solve import solve
from solvers.core.options import RunOptions
from solvers.engines.pool import InlinePool
from solvers.models.common.siting import today
from solvers.models.common.siting.overview import NO_CUSTOMER
from tests.solvers.common.layouts import rows
from tests.solvers.common.towns import DEGREE, LEAST, TODAY, figures, sites, towns
from tests.solvers.network_design import networks
from tests.solvers.scenario_network import outlooks

WEST_AND_EAST = rows("Site", ("West",), ("East",))


def report_of(book):
    return book.model.report(book.data, book.named_plans[0].decisions)


def table(book, name):
    frame = report_of(book).table(name).frame
    return frame.set_index(frame.columns[0])


def test_todays_network_is_the_current_sites_with_their_best_flows():
    book = towns()
    (baseline,) = book.baselines
    assert (baseline.title, book.own_plan) == ("Today's network", None)
    assert baseline.values[0] == pytest.approx(TODAY)
    assert baseline.evaluation.broken_rules == ()


def test_a_search_starts_from_todays_network():
    book, stop = towns(), threading.Event()
    stop.set()
    assert solve(book, RunOptions(), InlinePool(), stop).best("total_cost") == pytest.approx(TODAY)


def test_the_json_and_the_terminal_hold_the_overview():
    book = towns()
    assert check_json(book)["overview"]["plan"] == "Today's network"
    assert "Costs by component" in overview_lines(book, book.baselines[0])


def test_todays_flows_are_sought_once(monkeypatch):
    book = towns()
    monkeypatch.setattr(today, "best_flows", None)
    assert figures(report_of(book))["Saving against today"] == 0


def test_open_sites_with_no_flows_mean_the_same_as_current():
    book = towns(Sites=sites(Mid={}), Open_sites=rows("Site", ("Mid",)))
    assert [plan.values[0] for plan in book.named_plans] == pytest.approx([TODAY, TODAY])
    assert check_json(book)["objectives"]["total_cost"] == pytest.approx(TODAY)


@pytest.mark.parametrize(
    ("record", "is_idle"), [("", True), ("no-flows", True), ("flows", False)], ids=str
)
def test_an_exported_plan_that_moves_nothing_stays_so_unless_its_flows_were_cleared(
    record, is_idle
):
    exported = towns(Open_sites=rows("Site,Kind", ("Mid", "depot")), Output=[], Shipments=[])
    book = open_book(replace(exported.book, unlisted=record), exported.path)
    assert book.own_plan.values[0] == pytest.approx(500 if is_idle else TODAY)


def test_a_plan_names_its_changes_and_its_saving_by_component():
    book = towns(Open_sites=WEST_AND_EAST)
    changes = table(book, "Site changes")["Change"].to_dict()
    assert changes == {"West": "Opens", "East": "Opens", "Mid": "Closes", "P": "Stays open"}
    saving = table(book, "Costs by component")["Saving"]
    assert saving[saving != 0].to_dict() == pytest.approx(
        {"Sites": -200, "Closing": -50, "Inbound transport": 200, "Outbound transport": 1600}
        | {"Total": TODAY - LEAST}
    )
    assert figures(report_of(book))["Saving against today"] == pytest.approx(TODAY - LEAST)
    assert report_of(book).charts[0].today is not None


def test_a_saving_says_when_today_serves_less_and_breaks_a_rule():
    small = sites(Mid={"Current": True, "Throughput": 120})
    report = report_of(towns(Sites=small, Open_sites=WEST_AND_EAST))
    found = figures(report)
    assert "Saving against today" not in found and "Saving, with more service" in found
    assert found["Today's demand delivered"] == pytest.approx(0.8)
    help = report.table("Costs by component").help
    assert "today's network 80.00%" in help and "Minimum coverage asks for 50" in help


def test_a_site_that_must_close_is_still_open_today():
    book = towns(Sites=sites(Mid={"Current": True, "Status": "closed"}))
    assert book.baselines[0].values[0] == pytest.approx(TODAY)
    assert [each.rule for each in book.baselines[0].evaluation.broken_rules] == ["Status"]


def test_a_kind_with_no_current_site_is_chosen_and_the_report_says_so():
    book = towns(Sites=sites(P={}))
    assert book.baselines[0].values[0] == pytest.approx(TODAY)
    assert "No plant is marked" in report_of(book).table("Costs by component").help


def test_distances_and_times_count_each_unit_on_its_last_lane():
    book = towns({"Service distance": 400, "Service time": 12})
    found = figures(report_of(book))
    km = DEGREE * (100 * 3 + 50 * 5) / 150
    assert found["Mean km to customer"] == pytest.approx(km)
    assert found["Mean time to customer"] == pytest.approx(km / 50)
    assert found["Demand within 400 km"] == pytest.approx(2 / 3)
    assert found["Demand within a time of 12"] == 1
    shares = table(book, "Demand by distance")["This plan"]
    assert shares[[300, 400, 500, 750]].tolist() == pytest.approx([0, 2 / 3, 2 / 3, 1])


def test_cost_to_serve_follows_the_goods_and_leaves_closing_to_no_customer():
    served = table(towns(Open_sites=WEST_AND_EAST), "Cost to serve")
    expected = {"A": 300 + 100 * (2 + 1 + 4), "B": 400 + 50 * (2 + 9 + 4), NO_CUSTOMER: 50}
    assert served["Cost to serve"].to_dict() == pytest.approx(expected)
    assert served["Served from"][["A", "B"]].tolist() == ["West", "East"]
    assert served.any().all(), "A component that costs nothing has no column"


def test_goods_that_go_round_in_a_circle_reach_no_customer():
    moves = (("P", "Mid", 150), ("Mid", "A", 100), ("Mid", "B", 50))
    moves += (("West", "East", 7), ("East", "West", 7))
    book = towns(
        Rates=rows("From,To,Unit cost", ("West", "East", 1), ("East", "West", 1)),
        Open_sites=rows("Site", *zip(("P", "West", "Mid", "East"))),
        Output=rows("Period,Plant,Product,Quantity", (1, "P", "Tea", 150)),
        Shipments=rows(networks.SHIPMENTS, *((1, a, b, "Tea", units) for a, b, units in moves)),
    )
    assert table(book, "Cost to serve")["Cost to serve"][NO_CUSTOMER] == pytest.approx(714)


@pytest.mark.parametrize(
    "make", [lambda: networks.chain(**networks.PLAN), lambda: outlooks.fork(**outlooks.PLAN)]
)
def test_materials_stock_and_scenarios_are_all_traced_to_the_customer(make):
    book = make()
    total = book.own_plan.values[0]
    assert table(book, "Cost to serve")["Cost to serve"].to_dict() == pytest.approx({"C": total})
    assert table(book, "Costs by component")["This plan"]["Total"] == pytest.approx(total)


def test_capacity_use_has_throughput_by_weight():
    book = towns(
        Sites=sites(Mid={"Current": True, "Throughput": 400}),
        Items=rows("Item,Kind,Weight", ("Tea", "product", 2)),
    )
    assert table(book, "Capacity use").loc["Throughput", ["Used", "Use"]].tolist() == [300, 0.75]


def test_a_capacity_for_stock_is_not_shown_as_a_limit_on_flow():
    book = outlooks.fork(Sites=outlooks.sites(room=8), **outlooks.PLAN)
    assert set(table(book, "Capacity use").index) == {"Production", "Stock"}
