import numpy as np
import openpyxl
import pytest

from io_excel.jobs.open import open_workbook
from solvers.core.problems import ASSUMED, Severity
from solvers.decision.what_if import what_if_templates
from solvers.models.network_design.schema import SCHEMA
from solvers.models.scenario_network import schema as scenario
from tests.solvers.common.layouts import found, opened, rows

DEGREE = np.pi / 180 * 6371
PLACES = "Site,Kind,Latitude,Longitude"
ON_A_MERIDIAN = (
    *(("P", "plant", 46, 9), ("D", "depot", 47, 9), ("E", "depot", 49, 9)),
    *(("B", "customer", 50, 9), ("C", "customer", 53, 9)),
)
TARIFFS = "From,To,Cost per km,Unit cost,Detour,Speed,Longest distance"
INBOUND = ("plant", "depot", 0.1, 5, None, 60, None)
OUTBOUND = ("Depots", "customer", 1, None, 1, None, None)
STUDY = {
    "Sites": rows(PLACES, *ON_A_MERIDIAN),
    "Demand": rows("Customer,Product,Quantity", ("B", "Tea", 10), ("C", "Tea", 20)),
}


def study(*tariffs, **tables):
    return opened(SCHEMA, {}, STUDY | {"Tariffs": rows(TARIFFS, *tariffs)} | tables)


def by_route(book, values, step=0):
    """The `values` [route] or [route, step] under keys such as "PD Tea"."""
    site, item, routes = book.data.sites.name, book.data.items.name, book.data.transport.routes
    names = site[routes.origin] + site[routes.destination] + " " + item[routes.item]
    return dict(zip(names, values if values.ndim == 1 else values[:, step], strict=True))


def costs(book, step=0):
    return by_route(book, book.data.transport.unit_cost, step)


def test_sites_demand_and_tariffs_are_a_whole_study():
    book = study(INBOUND, OUTBOUND)
    inbound = {"PD Tea": 5 + 0.12 * DEGREE, "PE Tea": 5 + 0.36 * DEGREE}
    outbound = {"DB Tea": 3 * DEGREE, "DC Tea": 6 * DEGREE, "EB Tea": DEGREE, "EC Tea": 4 * DEGREE}
    assert costs(book) == pytest.approx(inbound | outbound)
    time, km = (by_route(book, getattr(book.data.transport, n)) for n in ("time", "distance"))
    assert (time["PD Tea"], time["EB Tea"]) == pytest.approx((1.2 * DEGREE / 60, 0))
    assert (km["PD Tea"], km["EB Tea"]) == pytest.approx((1.2 * DEGREE, DEGREE))
    assert book.data.periods == len(book.data.production.routes) == 1


def test_a_site_beats_its_kind_and_from_beats_to():
    special = (("E", "customer", 0, 1), ("depot", "C", 0, 2), ("E", "B", 0, 3))
    book = study(*((*row, None, None, None) for row in special), INBOUND, OUTBOUND)
    assert [costs(book)[f"{ends} Tea"] for ends in ("EC", "DC", "EB")] == [1, 2, 3]
    assert found(book, Severity.WARNING) == [("Tariffs", 1, "To")]


def test_a_rate_wins_only_where_it_holds_and_weight_scales_only_tariffs():
    book = study(
        INBOUND,
        OUTBOUND,
        Items=rows("Item,Kind,Weight", ("Tea", "product", 2), ("Jam", "product", None)),
        Rates=rows("From,To,Item,Period,Unit cost", ("E", "B", "Tea", 2, 7)),
        Demand=rows("Customer,Product,Period,Quantity", ("B", "Tea", 2, 10)),
    )
    assert costs(book)["EB Tea"] == pytest.approx(2 * DEGREE)
    assert [costs(book, 1)[key] for key in ("EB Tea", "EB Jam")] == pytest.approx([7, DEGREE])


def test_lanes_may_skip_an_echelon_or_stay_inside_one():
    book = study(("plant", "customer", *OUTBOUND[2:]), ("depot", "depot", *OUTBOUND[2:]))
    assert set(costs(book)) == {"PB Tea", "PC Tea", "DE Tea", "ED Tea"}


@pytest.mark.parametrize(
    ("tariffs", "site", "words"),
    [
        ((INBOUND, (*OUTBOUND[:-1], 400)), 4, "From E to C is 445 km, past the Longest distance"),
        (((*INBOUND[:-1], 100), OUTBOUND), 3, "From P to D is 134 km, past the Longest distance"),
        ((INBOUND,), 3, "Add the missing rate, tariff"),
    ],
)
def test_a_customer_that_no_lane_reaches_is_named_with_the_cause(tariffs, site, words):
    warning = next(each for each in study(*tariffs).problems if each.severity is Severity.WARNING)
    assert (warning.place.table, warning.place.row) == ("Sites", site)
    assert words in warning.message


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"Tariffs": rows(TARIFFS, ("hub", *INBOUND[1:]))}, ("Tariffs", 0, "From")),
        ({"Tariffs": rows(TARIFFS, ("C", *INBOUND[1:]))}, ("Tariffs", 0, "To")),
        ({"Tariffs": rows(TARIFFS, ("D", "D", *INBOUND[2:]))}, ("Tariffs", 0, "To")),
        ({"Sites": rows(PLACES, *ON_A_MERIDIAN, ("F", "depot", None, None))}, ("Sites", 5, "Site")),
        ({"Sites": rows(PLACES, *ON_A_MERIDIAN, ("F", "depot", 99, 9))}, ("Sites", 5, "Latitude")),
        ({"Sites": rows(PLACES, *ON_A_MERIDIAN, ("depot", "depot", 48, 9))}, ("Tariffs", 0, "To")),
        ({"Stock": rows("Site,Item,Quantity", ("D", "Tee", 1))}, ("Stock", 0, "Item")),
    ],
)
def test_an_error_has_its_place(tables, place):
    assert found(study(INBOUND, **tables)) == [place]


def test_every_blank_that_stands_for_unlimited_is_an_assumption():
    notes = [each for each in study(INBOUND, OUTBOUND).problems if each.group == ASSUMED]
    assert {(n.place.table, n.place.column) for n in notes if "unlimited" in n.message} == {
        *(("Sites", "Throughput"), ("Tariffs", "Longest distance"), ("Production", "Maximum lot")),
        *(("Storage", "Capacity"), ("Lanes", "Capacity")),
        *(("Settings", "Most plants"), ("Settings", "Most depots")),
    }


def test_the_what_if_scales_both_costs_of_a_tariff():
    book = study(INBOUND, OUTBOUND).book
    template = next(each for each in what_if_templates(book) if each.title == "Tariffs change")
    assert [cell.value for cell in template.edit(book, {"Change": 0.5}).cells] == [0.15, 1.5, 7.5]


def test_scenarios_need_no_depots_and_no_lanes():
    sites = [(name, kind.replace("depot", "warehouse"), *at) for name, kind, *at in ON_A_MERIDIAN]
    tables = {
        "Periods": rows("Period,Weeks", (1, 2)),
        "Scenarios": rows("Period,Scenario,Probability", (1, "Now", 1)),
        "Sites": rows(PLACES, *sites),
        "Production": rows("Plant,Product,Unit cost,Maximum rate", ("P", "Tea", 1, 50)),
        "Items": rows("Item,Weight", ("Tea", 3)),
        "Tariffs": rows(TARIFFS, ("warehouse", "customer", 1, 0, 1, 50, 400)),
        "Rates": rows("From,To,Unit cost", ("P", "E", 4), ("E", "C", 9)),
        "Lanes": rows("From,To,Time", ("D", "B", 8)),
    }
    book = opened(scenario.SCHEMA, {}, STUDY | tables)
    expected = {"PE Tea": 4, "EC Tea": 9, "EB Tea": 3 * DEGREE, "DB Tea": 9 * DEGREE}
    assert costs(book) == pytest.approx(expected) and found(book, Severity.WARNING) == []
    hours = {"PE Tea": 0, "EC Tea": 4 * DEGREE / 50, "EB Tea": DEGREE / 50, "DB Tea": 8}
    assert by_route(book, book.data.time) == pytest.approx(hours)


def test_a_file_of_cities_demand_and_tariffs_opens(tmp_path):
    sheets = {
        "Settings": [("Model", "Network design")],
        "Sites": [
            ("Site", "Kind", "City", "Country"),
            *(("Works", "plant", "Windhoek", "NA"), ("Shop", "customer", "Oslo", "NO")),
        ],
        "Demand": [("Customer", "Product", "Quantity"), ("shop", "Tea", 5)],
        "Tariffs": [("From", "To", "Cost/mile", "Speed (mph)"), ("WORKS", "Customers", 1.609, 50)],
    }
    workbook = openpyxl.Workbook(write_only=True)
    for name, lines in sheets.items():
        sheet = workbook.create_sheet(name)
        for line in lines:
            sheet.append(line)
    workbook.save(tmp_path / "short.xlsx")
    book = open_workbook(tmp_path / "short.xlsx")
    assert found(book) == found(book, Severity.WARNING) == []
    assert book.data.transport.time.item() == pytest.approx(1.2 * 9_190 / 80.47, rel=0.002)
    assert costs(book) == pytest.approx({"WorksShop Tea": 1.2 * 9_190}, rel=0.002)
