"""The rules for ERP lists must leave a planner's own sheets as they are typed."""

import pytest

from tests.io_excel.reading.books import Reading, brewery, save_folder

DAY = "2027-06-09"
NEEDS, STOCK = "Date|Material|Quantity", "Material|Warehouse|Lot|Quantity"
ORDERS = "Material|Warehouse|Arrival date|Quantity"


@pytest.fixture
def typed(tmp_path):
    def read_sheet(table, text):
        rows = [row.split("|") for row in text.split(";")]
        return Reading(save_folder(tmp_path / "plant", brewery(**{table: rows})))

    return read_sheet


def lots(*pairs):
    """Two lots of each material, each with its quantity and one more cell."""
    materials = [material for material in ("Malt", "42", "Açaí") for _ in "ab"]
    lines = enumerate(zip(materials, pairs, strict=True))
    return ";".join(f"{material}|NA|{lot}|{a}|{b}" for lot, (material, (a, b)) in lines)


@pytest.mark.parametrize(
    ("table", "text", "total"),
    [
        ("Requirements", f"{NEEDS}|To;{DAY}|Malt|1|Production;{DAY}|Malt|2|n/a", 3),
        ("Open orders", f"{ORDERS}|From;Malt|NA|{DAY}|1|Korn A/S;42|NA|{DAY}|2|Production", 3),
        ("Open orders", f"{ORDERS}|Bags|Pack size;Malt|NA|{DAY}|25|1|25;42|NA|{DAY}|50|2|25", 75),
        ("Open orders", f"{ORDERS}|Delivered by supplier;Malt|NA|{DAY}|1|yes", 1),
        ("Stock", "Material|Warehouse|On hand|SAFE-STOCK;Malt|NA|10|2", 10),
        (
            "Stock",
            f"{STOCK}|Pack;{lots((50, 25), (75, 25), (40, 20), (60, 20), (10, 10), (20, 10))}",
            255,
        ),
    ],
)
def test_all_rows_count_without_a_warning(typed, table, text, total):
    read = typed(table, text)
    assert (sum(read.column(table, "Quantity")), read.warnings) == (total, [])


def test_empty_lots_make_no_ledger(typed):
    rows = ";".join(
        f"{m}|NA|a|0|0;{m}|NA|b|{q}|{q}" for m, q in (("Malt", 1), (42, 2), ("Açaí", 4))
    )
    read = typed("Stock", f"{STOCK}|Counted;{rows}")
    assert read.column("Stock", "Quantity") == [0, 1, 0, 2, 0, 4]


@pytest.mark.parametrize("header", ["Conversion factor", "Demand"])
def test_a_doubtful_column_does_not_change_the_quantity(typed, header):
    read = typed("Requirements", f"{NEEDS}|{header}|From;{DAY}|Malt|5|1000|Line 1")
    (warning,) = read.warnings
    assert read.column("Requirements", "Quantity") == [5]
    assert header in warning


def test_a_factor_under_its_own_name_converts(typed):
    read = typed("Requirements", f"{NEEDS}|Unit factor;{DAY}|Malt|5|25")
    assert (read.column("Requirements", "Quantity"), read.warnings) == ([125], [])


@pytest.mark.parametrize(("letters", "blocked"), [("RSF", 0), ("RRR", 3)])
def test_letters_for_raw_and_finished_goods_block_nothing_in_silence(typed, letters, blocked):
    rows = ";".join(f"Malt|NA|{lot}|{lot + 4}|{letter}" for lot, letter in enumerate(letters))
    read = typed("Stock", f"{STOCK}|Stock category;{rows}")
    statuses = list(read.book.table("Stock").get("Status", ()))
    assert (statuses.count("blocked"), len(read.warnings)) == (blocked, 1)


def test_a_recipe_that_has_ended_does_not_oust_the_next(typed):
    header = "Product|Material|Quantity|BOM version|Valid until"
    read = typed("Recipes", f"{header};Ale|Malt|1|1|2026-12-31;Ale|Malt|2|2|")
    assert (read.column("Recipes", "Quantity"), read.warnings) == ([1, 2], [])


def test_a_revision_of_each_line_leaves_the_recipe_whole(typed):
    read = typed("Recipes", "Product|Material|Quantity|BOM version;Ale|Malt|1|1;Ale|42|2|3")
    assert (read.column("Recipes", "Quantity"), len(read.warnings)) == ([1, 2], 1)


def test_one_slip_does_not_make_orders_schedule_lines(typed):
    pairs = [(100, 100), (90, 100), (100, 50), (80, 50), (10, 0), (20, 20)]
    rows = ";".join(f"Malt|NA|{DAY}|{a}|{b}|P{row // 2}" for row, (a, b) in enumerate(pairs))
    read = typed("Open orders", f"{ORDERS}|Open quantity|Reference;{rows}")
    assert sum(read.column("Open orders", "Quantity")) == 320
