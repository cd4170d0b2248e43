"""Columns under headers that no list has are found by content, and the remedy given works."""

import re

import pytest

from io_excel.jobs.mappings import remember_answer
from solvers.core.problems import Problems
from solvers.models.replenishment.prepare.proposal import propose
from solvers.registry import MODELS
from tests.io_excel.reading.books import june
from tests.io_excel.reading.test_erp_doubts import needs
from tests.io_excel.reading.test_erp_meanings import orders, read, rows  # noqa: F401

# ruff: noqa: F811
ALE = [["Product", "Material", "Quantity"], ["Ale", "Malt", 2]]


@pytest.fixture
def export(tmp_path, read):
    def from_export(table, lines, columns="", only_where="", **sheets):
        text = "\n".join(";".join("" if c is None else str(c) for c in line) for line in lines)
        (tmp_path / "export.csv").write_text(text, encoding="utf-8")
        listed = [["Table", "File", "Columns", "Only where"]]
        listed += [[table, "../export.csv", columns, only_where]]
        return read(**{table.replace(" ", "_"): None} | sheets, Sources=listed)

    return from_export


def stock(headers, *lines):
    return [["Material", "SLoc", *headers], *(["Malt", "Cellar", *line] for line in lines)]


def offers(headers, *lines):
    return [["Material", "Vendor", "Lead time", *headers], *(["Malt", "V", 1, *x] for x in lines)]


def made(headers, *lines):
    return [["Product", "Date", *headers], *(["Ale", june(9), *line] for line in lines)]


def recipes(header, *marks):
    lines = zip(marks, ["Malt", "42"] * 2, [1, 2, 3, 4], strict=True)
    return [["Product", header, "Material", "Quantity"], *(["Ale", *line] for line in lines)]


UNKNOWN = [
    ("Production", made(["Order", "Kpl"], [1000001, 40], [1000002, 7]), "Batches", [40, 7]),
    ("Recipes", recipes("Vaihtoehto", 1, 1, 2, 2), "Quantity", [1, 2]),
    (
        "Recipes",
        [[*ALE[0], "Perus"], ["Ale", "Malt", 2, 100], ["Ale", "42", 3, 100]],
        "Base quantity",
        [100, 100],
    ),
    ("Open orders", orders(["Qty", "Saatu"], [50, 0], [80, 40]), "Received", [0, 40]),
    ("Requirements", needs(["Qty", "Otettu"], [50, None], [80, 30]), "Quantity", [50, 50]),
    ("Requirements", needs(["Qty", "Yks"], [50, "KG"], [80, "G"]), "Unit", ["KG", "G"]),
    ("Stock", stock(["Available", "Varasto"], [5, 5], [6, 9]), "Quantity", [5, 9]),
    ("Stock", stock(["Amount", "Kpl"], [17.5, 5], [21, 6]), "Quantity", [5, 6]),
    (
        "Stock",
        stock(["Unrestricted", "Tark"], [5, 0], [0, 9]),
        "Status",
        ["available", "quarantine"],
    ),
    ("Stock", stock(["Qty", "Laji"], [5, None], [6, "S"]), "Status", [None, "blocked"]),
    ("Stock", stock(["Balance qty", "Pvm"], [9, june(2)], [5, june(1)]), "Quantity", [9]),
    ("Offers", offers(["Unit price", "Hinta per"], [200, 100]), "Price per", [100]),
    (
        "Offers",
        offers(["Unit price", "Unit", "HY"], [2, "t", "KG"]),
        "Price unit of measure",
        ["KG"],
    ),
]


@pytest.mark.parametrize(("table", "lines", "column", "right"), UNKNOWN)
def test_the_remedy_for_an_unknown_column_works(export, table, lines, column, right):
    sheets = {"Recipes": ALE} if table == "Production" else {}
    (warning,) = export(table, lines, **sheets).warnings
    remedy, *denial = re.findall(r"enter (.+?)(?: or | under |\.$)", warning)
    mended = export(table, lines, remedy, **sheets)
    assert mended.column(table, column) == right
    assert all("left out" in each for each in mended.warnings)
    assert denial and export(table, lines, denial[0], **sheets).warnings == []


@pytest.mark.parametrize(
    ("table", "lines"),
    [
        ("Production", made(["Order", "Line"], [1000001, 2], [1000002, 1])),
        ("Recipes", recipes("Operation", 10, 10, 20, 20)[:4]),
        ("Open orders", orders(["Qty", "Item", "Kurs", "Prio"], [50, 10, 2.5, 0], [80, 20, 3, 2])),
        ("Open orders", orders(["Qty", "Reserved Qty. (Base)"], [50, 0], [80, 40])),
        ("Open orders", orders(["Qty", "Qty invoiced", "Urgent"], [50, 0, "X"], [80, 40, None])),
        ("Requirements", needs(["Qty", "Yks", "ICt"], [50, "Kg", "L"], [80, "kg", "L"])),
        ("Requirements", needs(["Demand", "Quantity", "Picked"], [50, 0, None], [80, 80, None])),
        ("Stock", stock(["Unrestricted", "Value", "Pack"], [25, 0, 25], [50, 9, 25], [75, 9, 25])),
        ("Requirements", needs(["Qty", "Committed quantity", "Shortage"], [5, 5, 0], [8, 0, 8])),
        ("Stock", stock(["Unrestricted", "Age", "Pallets"], [50, 0, 2], [60, 40, 0])),
        ("Stock", stock(["Qty", "Restmenge", "Open"], [9, 4, "TRUE"], [-5, 0, "FALSE"])),
        ("Stock", stock(["In", "Balance qty"], [25, 25], [25, 25], [25, 50], [25, 25], [25, 25])),
        ("Offers", offers(["Unit price", "POrg", "Info record"], [2, 1000, 5300000011])),
    ],
)
def test_a_harmless_column_is_only_noted(export, table, lines):
    reading = export(table, lines, **{"Recipes": ALE} if table == "Production" else {})
    assert (reading.errors, reading.warnings) == ([], [])


def test_one_line_in_a_long_list_is_found(export):
    lines = orders(["Qty", "Saatu", "Lp"], *[[50]] * 1001, [80, 40, "X"], [50])
    part, flag = export("Open orders", lines).warnings
    assert "Received=Saatu" in part
    leave_out, keep = re.findall(r"enter (\S+?)(?: under|\.$)", flag)
    for condition, count in ((leave_out, 1002), (keep, 1003)):
        reading = export("Open orders", lines, 'Received=""', condition)
        assert (len(reading.column("Open orders", "Quantity")), reading.warnings) == (count, [])


@pytest.mark.parametrize(("answer", "left"), [("Withdrawn", [50, 50]), (None, [50, 80])])
def test_an_answer_in_the_window_settles_a_doubt(read, answer, left):
    sheet = needs(["Qty", "Otettu"], [50, 0], [80, 30])
    (question,) = read(Requirements=sheet).questions
    remember_answer(question, answer)
    reading = read(Requirements=sheet)
    assert (reading.column("Requirements", "Quantity"), reading.warnings) == (left, [])


def test_a_header_that_stands_twice(export):
    lines = orders(["Qty", "To be del.", "To be del."], [50, 25, 50], [80, 20, 40])
    chosen = [(f"{name}=To be del. #1", [25, 20]) for name in ("Open quantity", "Quantity")]
    for columns, left in (("", [50, 40]), *chosen):
        reading = export("Open orders", lines, columns)
        assert (reading.column("Open orders", "Quantity"), reading.warnings) == (left, [])
    (warning,) = export("Open orders", [lines[0], lines[2]]).warnings
    assert "Open quantity=To be del. #1 or Open quantity=To be del. #2" in warning


@pytest.mark.parametrize("step", [1, -1])
def test_a_ledger_counts_its_latest_balance(export, step):
    moves = [[500, 0, 500], [0, -100, 400], [0, -30, 370], [7, 0, 377]][::step]
    for header in ("Balance Qty", "Qty"):
        reading = export("Stock", stock(["In", "Out", header], *moves))
        assert (reading.column("Stock", "Quantity"), len(reading.warnings)) == ([377], 1)


def test_one_recipe_of_each_product_counts(export):
    head = ["ID", "Item", "Quantity", "Is Default", "Item Code (Items)", "Qty (Items)"]
    lines = [["B1", "Ale", 10, 0, "Malt", 1], [None] * 4 + ["42", 2]]
    lines += [["B2", "Ale", 10, 1, "Malt", 3], [None] * 4 + ["42", 4]]
    assert export("Recipes", [head, *lines]).column("Recipes", "Quantity") == [3, 4]
    versions = recipes("Version Code", None, None, "V2", "V2")
    assert export("Recipes", versions).column("Recipes", "Quantity") == [1, 2]
    assert export("Recipes", versions, "", "Version Code=V2").column("Recipes", "Quantity") == [
        3,
        4,
    ]
    first_only = recipes("AltBOM", 1, None, 2, None)
    assert export("Recipes", first_only).column("Recipes", "Quantity") == [1, 2]
    dates = [["Valid until", "Valid from"], *[[june(9)]] * 2, *[[None, june(10)]] * 2]
    in_turn = export("Recipes", [a + b for a, b in zip(versions, dates, strict=True)])
    assert (in_turn.column("Recipes", "Quantity"), in_turn.warnings) == ([1, 2, 3, 4], [])
    (warning,) = export("Recipes", [line[:1] + line[2:] for line in versions]).warnings
    assert "listed more than once" in warning


def test_a_base_quantity_is_found_where_the_product_is_a_constant(export):
    lines = [["Material", "Quantity", "Perus"], ["Malt", 2, 100], ["42", 3, 100]]
    (warning,) = export("Recipes", lines, 'Product="Ale"').warnings
    assert "Base quantity=Perus" in warning


def test_a_price_by_the_kg_and_a_minimum_on_the_item_master(read):
    materials = [["Material", "Unit", "Minimum Order Qty"], ["Malt", "kg", 110], ["42"], ["Açaí"]]
    sheet = offers(["Unit price", "OUn", "BPM", "Min qty"], [2, "BAG", "KG"], [3, "kg", None, 7])
    reading = read(Materials=materials, Offers=sheet, Units=[["Unit", "Quantity"], ["BAG", 25]])
    model = next(each for each in MODELS if each.name == "Replenishment")
    plant = model.prepare(reading.book, Problems())
    assert plant.offers.break_price[:, 0].tolist() == [50, 3]
    assert (plant.tables.min_batches.tolist(), reading.warnings) == ([5, 7], [])


def test_the_item_masters_one_currency_is_the_home_one(read):
    head = ["Material", "Unit cost", "Crcy", "Forecasted Quantity"]
    reading = read(Materials=[head, ["Malt", 2, "EUR", 9], ["42", 3, "EUR"], ["Açaí"]])
    assert (propose(reading.book).settings, reading.warnings) == ({"Currency": "EUR"}, [])
