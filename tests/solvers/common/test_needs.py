"""Units, recipes and dated requirements, on a workbook that has only those tables."""

import datetime

import numpy as np
import pytest

from solvers.core.book import Book
from solvers.core.problems import Problems
from solvers.core.schema import Column, Kind, Schema, Table
from solvers.models.common import columns
from solvers.models.common.requirements import horizon, read_needs
from solvers.models.common.units import Units

START = datetime.date(2027, 6, 7)
SCHEMA = Schema(
    "Kitchen",
    (Column("Days", Kind.WHOLE, "The length of the plan."),),
    (
        Table("Materials", "What is bought.", (columns.MATERIAL_CODE, columns.OWN_UNIT)),
        *(columns.RECIPES, columns.PRODUCTION, columns.REQUIREMENTS, columns.UNITS),
    ),
)


def read(**tables):
    """The requirements of flour, in kg, and of oil, in litres, by day; and the problems."""
    materials = [{"Material": "Flour", "Unit": "kg"}, {"Material": "Oil", "Unit": "l"}]
    book, problems = Book.from_rows(SCHEMA, {}, {"Materials": materials, **tables}), Problems()
    start = np.datetime64(START)
    needs = read_needs(book, ["Flour", "Oil"], start, Units(book, problems), problems)
    return needs.by_day(2, horizon(book, needs, 2, start, problems) or 1), problems


def dated(day, **cells):
    return {"Date": START + datetime.timedelta(day), **cells}


def line(product, material, quantity, **more):
    return {"Product": product, "Material": material, "Quantity": quantity, **more}


def unit(name, quantity, material=None):
    return {"Material": material, "Unit": name, "Quantity": quantity}


def two_of(material, name, *units):
    rows = [dated(0, Material=material, Quantity=2, Unit=name)]
    return read(Requirements=rows, Units=list(units))


@pytest.mark.parametrize(
    ("material", "name", "units", "quantity"),
    [
        ("Flour", "KG", [], 2),
        ("Flour", "g", [], 0.002),
        ("Flour", "Tonnes", [], 2000),
        ("Flour", "lb", [], 0.90718474),
        ("Flour", "oz", [], 0.05669904625),
        ("Oil", "m³", [], 2000),
        ("Flour", "sack", [unit("Sack", 25)], 50),
        ("Flour", "sack", [unit("sack", 20, "Flour"), unit("sack", 25)], 40),
        ("Oil", "t", [unit("g", 0.001), unit("kg", 1.1, "Oil")], 2200),
    ],
)
def test_units_are_converted(material, name, units, quantity):
    needs, problems = two_of(material, name, *units)
    assert (needs.sum(), problems) == (pytest.approx(quantity), [])


@pytest.mark.parametrize(
    ("name", "units", "group"),
    [
        ("l", [], "Unknown unit"),
        ("sack", [unit("sack", 25, "Oil")], "Unknown unit"),
        ("sack", [unit("sack", 25), unit("Sack", 20)], "Conflicting units"),
        ("g", [unit("g", 1000, "Flour")], "Odd conversion"),
    ],
)
def test_units_that_cannot_be_right_are_named(name, units, group):
    assert [problem.group for problem in two_of("Flour", name, *units)[1]] == [group]


def test_base_quantity_scrap_and_intermediates():
    needs, _ = read(
        Recipes=[
            line("Bread", "Dough", 50, Scrap=0.1),
            line("Bread", "Flour", 500, Unit="g"),
            line("Dough", "Flour", 60, **{"Base quantity": 100}),
            line("Dough", "Oil", 4, Scrap=0.5, **{"Base quantity": 100}),
        ],
        Production=[dated(1, Product="Bread", Batches=2)],
        Requirements=[dated(1, Material="Oil", Quantity=1)],
    )
    assert needs == pytest.approx(np.array([[0, 2 * (55 * 0.6 + 0.5)], [0, 2 * 55 * 0.06 + 1]]))


def test_a_bought_material_is_not_made_from_its_recipe():
    recipes = [line("Bread", "Flour", 3), line("Flour", "Oil", 9)]
    needs, _ = read(Recipes=recipes, Production=[dated(0, Product="Bread")])
    assert needs.tolist() == [[3], [0]]


def test_a_cycle_is_the_one_error_and_is_listed():
    recipes = [line("Bread", "Dough", 1), line("Dough", "Crumbs", 1), line("Crumbs", "Bread", 1)]
    (error,) = read(Recipes=recipes, Production=[dated(0, Product="Bread")])[1]
    for step in ("Bread → Dough", "Dough → Crumbs", "Crumbs → Bread"):
        assert step in error.message


def test_overdue_rows_fall_on_the_first_day_only_with_a_done_column():
    rows = [dated(day, Material="Flour", Quantity=size) for day, size in ((-2, 1), (-1, 2), (1, 4))]
    assert read(Requirements=rows)[0][0].tolist() == [0, 4]
    marked = [row | {"Done": done} for row, done in zip(rows, (True, None, False), strict=True)]
    assert read(Requirements=marked)[0][0].tolist() == [2, 4]
