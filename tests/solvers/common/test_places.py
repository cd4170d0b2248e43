import numpy as np
import pytest

from solvers.core.book import Book
from solvers.core.problems import ASSUMED, Problems, Severity
from solvers.models.common.network import read_sites
from solvers.models.common.places.cities import CITY_FILE, country_code, world_cities
from solvers.models.common.places.distances import great_circle_km
from solvers.models.network_design.schema import SCHEMA

EUROPE = [(48.85, 2.35), (52.52, 13.41), (41.89, 12.48), (40.42, -3.70), (52.23, 21.01)]


def located(*cells, others=EUROPE, needed=True):
    """The sites and their problems, for rows of (Latitude, Longitude, City, Country, State)."""
    names = ("Latitude", "Longitude", "City", "Country", "State")
    rows = [
        {"Site": f"S{n}", "Kind": "customer", **dict(zip(names, row, strict=False))}
        for n, row in enumerate([*cells, *others])
    ]
    sites = read_sites(Book.from_rows(SCHEMA, {}, {"Sites": rows}), problems := Problems(), needed)
    return sites, [each for each in problems if each.group != ASSUMED]


def test_a_quarter_of_a_meridian_is_a_quarter_of_the_globe():
    assert great_circle_km(0, 7, 90, 7) == pytest.approx(np.pi / 2 * 6371)
    assert great_circle_km(0, 179.5, 0, -179.5) == pytest.approx(np.pi / 180 * 6371)


def test_the_list_of_cities_stays_small():
    assert CITY_FILE.stat().st_size < 1_000_000


@pytest.mark.parametrize(
    ("text", "country", "city"),
    [
        *((name, None, "Köln (DE)") for name in ("Köln", "cologne", "KOELN", "Koln")),
        ("München", "DE", "Munich (DE)"),
        ("D-10115 Berlin", "DE", "Berlin (DE)"),
        ("Lodz", "PL", "Łódź (PL)"),
        ("Москва", None, "Moscow (RU)"),
        ("Frankfurt", "DE", "Frankfurt am Main (DE)"),
        ("Frankfurt (Oder)", "DE", "Frankfurt (Oder) (DE)"),
        ("Venice", None, "Venice (IT)"),
        ("Saint Louis", "US", "St. Louis, MO (US)"),
        ("Portland, Maine", "US", "Portland, ME (US)"),
        ("Valencia, Spain", None, "Valencia (ES)"),
        ("Kansas City, KS", "US", "Kansas City, KS (US)"),
        ("Columbus GA 31901, USA", None, "Columbus, GA (US)"),
        ("Cascavel - CE", "BR", "Cascavel, CE (BR)"),
        ("London (Ontario)", None, "London, ON (CA)"),
        ("Aurangabad, Bihar", "IN", "Aurangābād, Bihar (IN)"),
    ],
)
def test_a_city_is_found_by_any_of_its_names(text, country, city):
    cities = world_cities()
    assert cities.label(cities.find(text, country)[0]) == city


def test_a_state_tells_namesakes_apart_and_one_in_another_language_does_no_harm():
    cities = ("Springfield", "US", "Massachusetts"), ("Gorakhpur", "IN"), ("Passau", "DE", "Bayern")
    sites, problems = located(*((None, None, *each) for each in cities))
    assert sites.longitude[:3].round().tolist() == [-73, 83, 13] and problems == []


def test_passing_over_a_far_larger_city_of_that_former_name_is_a_warning():
    _, (warning,) = located((None, None, "Baroda", "IN"), others=[])
    assert warning.severity is Severity.WARNING and "far larger Vadodara" in warning.message


def test_a_country_is_a_name_or_a_code():
    names = ("de", "DEU", "Germany", "Deutschland", "U.K.", "Österreich", "Oz")
    assert [*map(country_code, names)] == ["DE", "DE", "DE", "DE", "GB", "AT", None]


def test_coordinates_win_over_the_city_and_both_fill_x_and_y():
    sites, problems = located((None, None, "Köln", "Germany"), (49.0, 9.0, "Hinterdorf", "DE"))
    assert problems == []
    assert sites.latitude[:2].tolist() == sites.y[:2].tolist() == [50.93333, 49.0]
    assert sites.longitude[:2].tolist() == sites.x[:2].tolist() == [6.95, 9.0]


def test_the_tables_as_read_have_the_coordinates_under_both_names():
    row = {"Site": "A", "Kind": "plant", "Y": 3, "Latitude": 50, "Longitude": 7}
    table = Book.from_rows(SCHEMA, {}, {"Sites": [row]}).table("Sites")
    assert table.loc[0, ["X", "Y", "Latitude", "Longitude"]].tolist() == [7, 3, 50, 7]


def test_the_largest_match_wins_with_a_note_or_with_a_warning_if_it_is_far_off():
    sites, (note, warning) = located((None, None, "Halle", "DE"), (None, None, "Valencia"))
    assert sites.latitude[:2].round().tolist() == [51, 10]
    assert (note.severity, note.place.row, note.place.column) == (Severity.NOTE, 0, "City")
    assert "taken as Halle (Saale) (DE)" in note.message
    assert (warning.severity, warning.place.row) == (Severity.WARNING, 1)
    assert "If you mean Valencia (ES), enter its Country." in warning.message


@pytest.mark.parametrize(
    ("row", "column", "words"),
    [
        ((None, None, "Hamburgh", "DE"), "City", "Did you mean Hamburg (DE)"),
        ((None, None, "Lyon", "DE"), "City", "Lyon (FR)"),
        ((None, None, "Bristol", "US", "VT"), "City", "is known in VT, United States"),
        ((None, None, "?!"), "City", "enter its Latitude and Longitude"),
        ((None, None, "Lyon", "Frence"), "Country", "Did you mean France?"),
        ((139.69, 35.69), "Latitude", "look swapped: a latitude is between"),
        ((6.95, 50.93, "Köln"), "Latitude", "is it at Köln"),
        ((6.95, 50.93, None, "DE"), "Latitude", "is it in Germany"),
        ((6.95, 50.93), "Latitude", "far from the other sites"),
        ((38.72, 9.13, "Lisbon"), "Longitude", "wrong sign"),
        ((509333, 6.95), "Latitude", "decimal mark"),
        ((50.93, None), "Longitude", "has no Longitude"),
        ((0, 0), "Latitude", "Atlantic"),
    ],
)
def test_a_wrong_place_is_one_error_in_its_cell(row, column, words):
    sites, (error,) = located(row)
    assert (error.severity, error.place.row, error.place.column) == (Severity.ERROR, 0, column)
    assert words in error.message and np.isnan(sites.latitude[0])


def test_a_lost_minus_sign_is_a_warning_even_without_a_city():
    america = [(40.71, -74.01), (41.85, -87.65), (32.78, -96.81), (33.75, -84.39)]
    _, (warning,) = located((29.76, 95.36), others=america)
    assert (warning.severity, warning.place.column) == (Severity.WARNING, "Longitude")


def test_whole_columns_that_are_swapped_are_told_once():
    _, (error,) = located(others=[point[::-1] for point in EUROPE])
    assert "Swap the two headers" in error.message


@pytest.mark.parametrize("row", [(12.79, 45.02), (6.95, 48.0, None, "Somalia"), (40.7, -74.0)])
def test_a_real_site_overseas_is_no_swap(row):
    assert located(row)[1] == []


def test_a_workbook_whose_costs_need_no_places_is_only_warned_and_keeps_its_drawing():
    sites, problems = located((300, 400), (None, None, "Hinterdorf"), needed=False)
    assert [each.severity for each in problems] == [Severity.WARNING] * 2
    assert (sites.y[0], sites.x[0]) == (300, 400) and np.isnan(sites.latitude[0])
