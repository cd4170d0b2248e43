import pytest

from solvers.core.problems import Severity
from solvers.models.network_design.paper_problems import SIZES, paper_problem
from tests.solvers.common.layouts import found, rows
from tests.solvers.network_design.networks import CHAIN, MAKING, PLAN, chain, sites

RATES = "From,To,Item,Period,Unit cost"


def test_the_row_with_more_keys_wins():
    dearer = rows(RATES, ("D", "C", "Bread", None, 5), ("D", "C", "Bread", 2, 6))
    book = chain(Rates=CHAIN["Rates"] + dearer, **PLAN)
    assert book.own_plan.values[0] == 353 + 6 * 1 + 10 * 2


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"Rates": rows(RATES, ("S", "D", None, None, 1))}, ("Rates", 0, "To")),
        ({"Rates": rows(RATES, ("S", "P", "Bread", None, 1))}, ("Rates", 0, "Item")),
        ({"Storage": rows("Site,Item", ("D", "Flour"))}, ("Storage", 0, "Item")),
        ({"Storage": rows("Site", "C")}, ("Storage", 0, "Site")),
        (
            {"Production": rows(MAKING, ("P", "Bread", 1, 0, 0, 9, 8))},
            ("Production", 0, "Minimum lot"),
        ),
        (
            {"Sites": sites(E="closed"), "Stock": rows("Site,Item,Quantity", ("E", "Bread", 1))},
            ("Sites", 3, "Status"),
        ),
    ],
)
def test_an_error_has_its_place(tables, place):
    assert found(chain(**tables)) == [place]


@pytest.mark.parametrize(
    ("tables", "place"),
    [
        ({"Sites": sites(C="closed")}, ("Sites", 4, "Status")),
        ({"Sites": sites(P="closed")}, ("Sites", 4, "Site")),
        ({"Rates": CHAIN["Rates"][1:]}, ("Items", 0, "Item")),
        ({"Rates": CHAIN["Rates"][:3] + CHAIN["Rates"][4:]}, ("Lanes", 0, "To")),
    ],
)
def test_a_warning_has_its_place(tables, place):
    assert found(chain(**tables), Severity.WARNING) == [place]


def test_the_papers_problems_have_its_sizes_and_ranges():
    book = paper_problem(3)
    assert book.table("Sites")["Kind"].value_counts(sort=False).tolist() == [12, 11, 11, 9]
    assert [book.setting(f"Most {kind}") for kind in ("suppliers", "plants")] == [9, 8]
    assert len(book.table("Rates")) == 6 * (12 * 11 * 10 + 11 * 11 * 5 + 11 * 9 * 5)
    least, most = (book.table("Production")[name] for name in ("Minimum lot", "Maximum lot"))
    assert ((least >= 8000) & (least <= most) & (most <= 10_000)).all()
    assert len(SIZES) == 10
    assert paper_problem(3).table("Demand").equals(book.table("Demand"))
    assert not paper_problem(3, seed=1).table("Demand").equals(book.table("Demand"))


@pytest.mark.parametrize(("negative", "left"), [(-2, 3), (-8, 0)])
def test_negative_stock_comes_off_the_other_rows(negative, left):
    book = chain(Stock=rows("Site,Item,Quantity", ("D", "Bread", 5), ("D", "Bread", negative)))
    (warning,) = (each for each in book.problems if each.group == "Negative stock")
    assert (book.data.opening_stock.sum(), "counts as 0" in warning.message) == (left, not left)
