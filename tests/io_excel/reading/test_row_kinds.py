"""Totals, headings and legends are told from data, and further lines take their parent."""

import pytest

from tests.io_excel.reading.books import Reading, brewery, june, save_folder

STOCK, LOTS = "Material|Warehouse|Quantity", "Material|Warehouse|Lot|Quantity"
MALT, MALT_LOTS = "Malt|Cellar|30;Malt|Cellar|4", "Malt|Cellar|a|30;Malt|Cellar|b|4"
PLAIN = [("Malt", "Cellar", 30), ("Malt", "Cellar", 4), ("0042", "NA", 7)]


def grid(text):
    return [line.split("|") for line in text.split(";")]


@pytest.fixture
def reading(tmp_path):
    def with_sheets(**texts):
        sheets = brewery(**{name: grid(text) for name, text in texts.items()})
        return Reading(save_folder(tmp_path / "book", sheets))

    return with_sheets


def facts(reading, table, *columns):
    return list(zip(*(reading.column(table, name) for name in columns), strict=True))


def stock_of(reading):
    return facts(reading, "Stock", "Material", "Warehouse", "Quantity")


LAYOUTS = {
    "stars": (f"|{STOCK};|Malt|Cellar|30;|Malt|Cellar|4;*|Malt|Cellar|34;|42|NA|7;*|42|NA|7", 2),
    "rounded stars": (
        f"|{STOCK};|Malt|Cellar|30;|Malt|Cellar|4;*|Malt|Cellar|35;|42|NA|7;*|42|NA|7",
        1,
    ),
    "stars at a code": (f"{STOCK};{MALT};* Malt|Cellar|34;42|NA|7;**||41", 2),
    "no label": (f"{STOCK};{MALT};Malt||34;42|NA|7;42||7;||41", 3),
    "no lot": (f"{LOTS};{MALT_LOTS};Malt|Cellar||34;42|NA|c|7;42|NA||7", 2),
    "no lot, once": (f"{LOTS};{MALT_LOTS};Malt|Cellar||34;42|NA|c|7;|||41", 2),
    "word for a lot": (f"{LOTS};{MALT_LOTS};Malt|Cellar|Summe|34;42|NA|c|7", 1),
    "by unit": (f"{STOCK}|Unit;Malt|Cellar|30|kg;Malt|Cellar|4|kg;42|NA|7|g;||34|kg;||7|g", 2),
    "counted": (f"{STOCK};Raw (3)||41; Malt (2)||34;{MALT}; 42 (1)||7;42|NA|7", 3),
    "sum on top": (f"{STOCK};||41;|Cellar|34;{MALT};|NA|7;42|NA|7", 3),
    "rounded": (f"{STOCK};{MALT};42|NA|7;||41.01", 1),
    "second header": (
        f"{STOCK};Artikel|Lagerort|Menge;Its own code|Where it is|How many;{MALT};42|NA|7",
        2,
    ),
    "titles": (f"{STOCK};Grain;{MALT};Hops;42|NA|7", 2),
    "outline": (f"{STOCK};Malt||34;|Cellar|30;|Cellar|4;42||7;|NA|7", 2),
    "outline, no sums": (f"{STOCK};Malt;|Cellar|30;|Cellar|4;42;|NA|7", 2),
    "pivot": (f"{LOTS};Malt|Cellar|a|30;||b|4;Malt Total|||34;42|NA|c|7;42 Total|||7", 2),
    "legend": (f"{STOCK};MATNR|LGORT|LABST;CHAR(18)|CHAR(4)|QUAN;{MALT};42|NA|7", 2),
    "pages": (
        f"7.6.27|List|1;{STOCK};Malt|Cellar|30;7.6.27|List|2;{STOCK};Malt|Cellar|4;42|NA|7",
        3,
    ),
}


@pytest.mark.parametrize(("text", "count"), LAYOUTS.values(), ids=LAYOUTS)
def test_only_data_is_counted_and_the_rest_is_named(reading, text, count):
    read = reading(Stock=text)
    assert stock_of(read) == PLAIN
    assert sum(int(message.split()[1]) for message in read.left_out) >= count


def test_sums_hold_with_decimal_commas_and_negative_rows(reading):
    read = reading(Stock=f"{STOCK};Malt|Cellar|2,5-;Malt|NA|1.200;Malt||1.197,5")
    assert read.column("Stock", "Quantity") == [-2.5, 1200]
    assert read.left_out == [
        "Stock!A4: 1 row with the sum of the rows above, left out. If there is data in row 4, "
        "fill in the blank cells."
    ]


@pytest.mark.parametrize(
    ("text", "warnings"),
    [
        (f"{LOTS};Malt|Cellar|a|5;Malt|Cellar|b|5;Malt|Cellar|c|10", 0),
        (f"{LOTS};Malt|Cellar|a|5;Malt|Cellar||5;42|NA|b|10", 0),
        (f"{LOTS};Malt|Cellar|a|5;Malt|Cellar|b|5;Malt|Cellar||10", 1),
        (f"{STOCK}|Count;Malt|Cellar|5|*;Malt|Cellar|5;Malt|Cellar|10|*", 0),
        (f"|{STOCK};|Malt|Cellar|5;|42|NA|5;*|Malt|NA|10", 1),
        (f"{STOCK};Malt|Cellar|5;Malt|Cellar|5;Malt|Cellar|10;Total||10", 1),
    ],
)
def test_a_row_that_may_be_data_is_kept_and_any_doubt_is_told(reading, text, warnings):
    read = reading(Stock=text)
    assert read.column("Stock", "Quantity") == [5, 5, 10]
    assert sum("subtotal" in warning for warning in read.warnings) == warnings


@pytest.mark.parametrize(
    "rows",
    [
        "Malt|Cellar|5;Malt||5",
        "Malt|Cellar|5;42|NA|5;Malt||10",
        "Malt|Cellar|5;|NA|6",
        "Malt|Cellar|5;42|NA|5;||11",
        "Malt|Cellar|unknown;42|NA|5",
        "Malt|Cellar|;Malt|Cellar|5",
    ],
)
def test_a_slip_stays_an_error(reading, rows):
    read = reading(Stock=f"{STOCK};{rows}")
    assert read.errors and not read.left_out


def test_rows_that_describe_the_columns_under_captions(reading):
    read = reading(
        Stock=f"Labels:|{STOCK};Field:|item|bin|qty;Needed:|Yes|No|No;Start below;|Malt|Cellar|3"
    )
    assert stock_of(read) == [("Malt", "Cellar", 3)]
    assert read.left_out[0].endswith("2 rows describing the columns, left out.")


def test_a_recipe_s_lines_take_its_product_and_base_quantity_but_not_a_line_s_own_cells(reading):
    read = reading(
        Recipes="Product|Material|Quantity|Unit|Scrap|Base quantity;"
        "Ale|Malt|20|g|5%|100;|42|5;|Açaí|25;Stout|Malt|9|g|5%|50;|42|9"
    )
    assert facts(read, "Recipes", "Product", "Base quantity", "Unit", "Scrap") == [
        *(("Ale", 100, "g", 0.05), ("Ale", 100, None, None), ("Ale", 100, None, None)),
        *(("Stout", 50, "g", 0.05), ("Stout", 50, None, None)),
    ]
    (warning,) = read.warnings
    assert 'but not "Unit" and "Scrap". Check rows 3, 4 and 6.' in warning


def test_a_blank_product_is_a_slip_where_other_lines_repeat_theirs(reading):
    read = reading(Recipes="Product|Material|Quantity;Ale|Malt|2;Ale|42|5;|Açaí|1")
    assert "product is blank" in read.error()


def test_only_where_sees_the_state_of_an_order_on_each_of_its_lines(tmp_path):
    orders = grid(
        "PO|Vendor|Stage|Arrival date|Warehouse|Material|Quantity;"
        "P1|Barn|void|2027-06-09|NA|Malt|1;|||||42|2;P2|Barn|sent|2027-06-10|NA|Malt|3;|||||42|4"
    )
    sources = [["Table", "File", "Only where"], ["Open orders", "po.csv", "Stage<>void"]]
    read = Reading(save_folder(tmp_path / "book", brewery(Sources=sources, po=orders)))
    assert facts(read, "Open orders", "Reference", "Supplier", "Arrival date", "Quantity") == [
        ("P2", "Barn", june(10), 3),
        ("P2", "Barn", june(10), 4),
    ]


@pytest.mark.parametrize("corner", ["Date", ""])
def test_a_grid_with_dates_down_the_side(read, corner):
    rows = [["Needs"], [corner, "Malt", 42, "Açaí (ml)", "Total"], [None, "g", "kg"]]
    rows += [[june(8), 400, "-", 2, 402], [june(9), None, 2.5, None, 2.5], ["Total", 400, 2.5, 2]]
    found = read(brewery(Requirements=None, Demand=rows))
    assert facts(found, "Requirements", "Date", "Material", "Quantity", "Unit") == [
        (june(8), "Malt", 400, "g"),
        (june(8), "Açaí", 2, "ml"),
        (june(9), "0042", 2.5, "kg"),
    ]
    places = (
        found.book.place("Requirements", 2, name) for name in ("Date", "Material", "Quantity")
    )
    assert [place.cell for place in places] == ["A5", "C2", "C5"]


def test_a_forecast_with_weeks_down_the_side(reading):
    read = reading(Forecast="Week|Malt|0042;W23.2027|5|;W24.2027|6|7")
    assert facts(read, "Forecast", "Date", "Material", "Period") == [
        *((june(7), "Malt", "week"), (june(14), "Malt", "week"), (june(14), "0042", "week"))
    ]


@pytest.mark.parametrize(
    "rows", ["Date|Stuff|Wanted;2027-06-08|Malt|5", "Date|Materal|Wanted;2027-06-08|42|5"]
)
def test_a_list_with_unknown_headers_is_not_taken_for_such_a_grid(reading, rows):
    assert [question.subject for question in reading(Requirements=rows).questions] == [
        "Material",
        "Quantity",
    ]


@pytest.mark.parametrize("captions", [([], []), (["Setting"], ["Value"])])
def test_settings_across(read, captions):
    names, values = ["Model", "Start date", "Days", "Colour"], ["Replenishment", june(7), 9, "red"]
    found = read(brewery(Settings=[["My plant"], captions[0] + names, captions[1] + values]))
    assert found.tables()[0] == {"Start date": june(7).date(), "Days": 9}
    assert found.book.setting_place("Days").cell == f"{'CD'[len(captions[0])]}3"
    assert ['"Colour" is no setting' in warning for warning in found.warnings] == [True]


def test_codes_that_differ_only_in_zeros_are_two_materials(reading):
    read = reading(
        Materials="Material;Malt;Açaí;0042;42",
        Stock=f"{STOCK};42|NA|1;0042|NA|2;42.0|NA|3",
        Recipes="Product|Material|Quantity;42|Malt|1;0042|Malt|2",
    )
    assert read.column("Stock", "Material") == ["42", "0042", "42"]
    assert read.column("Recipes", "Product") == ["42", "0042"]
    assert "differ only in leading zeros" in read.warnings[0]


def test_a_third_spelling_of_such_codes_is_neither_guessed_nor_skipped(reading):
    read = reading(
        Settings="Start date|2027-06-07;Unknown materials|skip",
        Materials="Material;Malt;Açaí;0042;42",
        Stock=f"{STOCK};042|NA|1",
    )
    assert '"042" could be "0042" or "42"' in read.error()


def test_units_in_headers_are_kept_apart_for_a_material_without_one(reading):
    read = reading(
        Materials="Material;Malt;Açaí;0042",
        Stock="Material|Warehouse|Quantity (g);Malt|NA|500",
        Requirements="Date|Material|Quantity (kg);2027-06-08|Malt|1",
    )
    assert read.column("Stock", "Unit") + read.column("Requirements", "Unit") == ["g", "kg"]


def test_only_where_warns_of_the_rows_that_it_drops_for_a_blank(tmp_path):
    rows = grid(f"Site|{STOCK};North|Malt|NA|1;|42|NA|2;South|Malt|NA|3")
    sources = [["Table", "File", "Only where"], ["Stock", "erp.csv", "Site=North"]]
    read = Reading(save_folder(tmp_path / "book", brewery(Stock=None, Sources=sources, erp=rows)))
    assert ["It is blank in some" in warning for warning in read.warnings] == [True]
