"""Finding the sheets, the header and the rows that are facts."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.models.replenishment.schema.workbook import SCHEMA
from tests.io_excel.reading.books import Reading, brewery, june, needs, save, stock


def test_a_clean_workbook_is_read_as_typed(read):
    reading = read(brewery())
    assert reading.problems == []
    assert reading.tables()[1]["Stock"] == {
        "Material": ["Malt", "0042"],
        "Warehouse": ["Cellar", "NA"],
        "Quantity": [1500, 7],
    }
    assert reading.column("Warehouses", "Receives deliveries") == [True, False]
    assert reading.column("Offers", "Supplier")[0] == "Total"


def test_totals_and_remarks_are_left_out_and_counted(read):
    header, *rows = stock(1, 2, 4)
    sheet = [
        *(["Stock list"], ["Warehouse:", "all"], header, rows[0], rows[1], ["Malt Total", None, 3]),
        *(["Stock list"], header, rows[2], ["Grand total", None, "=SUM(C4:C9)"]),
        *([], ["Counted by the night shift"]),
    ]
    reading = read(brewery(Stock=sheet))
    assert reading.column("Stock", "Quantity") == [1, 2, 4]
    assert reading.left_out == [
        "Stock!A6: 2 rows with a total, left out.",
        "Stock!A7: 2 rows with the header or the title again, left out.",
        "Stock!A12: 1 row with only a remark, left out.",
    ]
    assert str(reading.book.place("Stock", 2, "Quantity")) == "Stock!C9"


def test_a_fact_is_not_taken_for_a_total_or_a_remark(read):
    sheets = brewery()
    sheets["Materials"] += [["Total Care", None, 9], ["Total", "kg", 1]]
    assert read(sheets).column("Materials", "Material")[-2:] == ["Total Care", "Total"]
    sheets["Stock"] += [[], ["Malt"]]
    sheets["Offers"].append([None, "Total", 1, 1, 1])
    places = [error.partition(":")[0] for error in read(sheets).errors]
    assert places == ["Offers!A6", "Stock!B5", "Stock!C5"]


def test_rows_above_the_header_are_not_dropped_in_silence(read):
    header, first, second = stock(1, 2)
    (warning,) = read(brewery(Stock=[first, header, second])).left_out
    assert warning.startswith("Stock!A1: 1 row above the header")


def test_a_merged_key_or_price_holds_for_each_row_and_a_merged_quantity_is_refused(read):
    def merging(sheet, *ranges):
        return lambda book: [book[sheet].merge_cells(cells) for cells in ranges]

    reading = read(brewery(), merging("Offers", "A2:A3", "D3:D4"))
    assert reading.column("Offers", "Material") == ["Malt", "Malt", "0042", "Açaí"]
    assert reading.column("Offers", "Batch price") == [1234.56, 40, 40, 30]
    assert read(brewery(), merging("Stock", "C2:C3")).error().startswith("Stock!C3: ")


def test_a_header_of_two_rows(read, clean):
    def merge(book):
        for cells in ("A1:A2", "B1:B2", "C1:D1", "E1:E2"):
            book["Offers"].merge_cells(cells)

    sheets = brewery()
    titles = [["Material", "Supplier", "Batch", None, "Lead time"], [None, None, "Size", "Price"]]
    sheets["Offers"][:1] = titles
    assert read(sheets, merge).tables() == clean


def test_extras_are_listed_once_and_kept_row_for_row(read):
    sheet = [
        ["Note", "Material", "Warehouse", "Quantity", "Note"],
        ["wet", "Malt", "Cellar", 1, "#N/A", True],
        [None, "Total", None, 1],
        [None, "Malt", "NA", 2, june(1)],
    ]
    reading = read(brewery(Stock=sheet, Suppliers_2=[["Phone"]]))
    assert reading.book.extras["Stock"].to_dict("list") == {
        "Note": ["wet", None],
        "Note 2": ["#N/A", june(1)],
        "Column F": [True, None],
    }
    assert reading.notes == [
        'Sheets that are not used: "Suppliers 2".',
        'Stock!A1: not used: "Note" and "Note".',
    ]


def test_a_grid_is_the_long_form(read, clean):
    grid = [
        ["Item", "8/6/2027", june(9), "14/6/2027", 46553, "Total"],
        ["Malt", 400, "-", None, 2000, 2400],
        [42, None, 2.5],
        ["Açaí", None, None, None, 1],
        ["Total", 400, 2.5, None, 2001],
    ]
    reading = read(brewery(Requirements=grid))
    assert sorted(zip(*reading.tables()[1]["Requirements"].values(), strict=True)) == sorted(
        zip(*clean[1]["Requirements"].values(), strict=True)
    )
    assert reading.book.extras == {}
    cells = [
        reading.book.place("Requirements", 1, c).cell for c in ("Date", "Material", "Quantity")
    ]
    assert cells == ["E1", "A2", "E2"]


@pytest.mark.parametrize("label", ["31/6/2027", "9 June", "=B1+1"])
def test_a_grid_loses_no_column_to_a_bad_date(read, label):
    grid = [["Material", june(8), label], ["Malt", 1, 2], ["0042", 1, 2]]
    assert read(brewery(Requirements=grid)).error().startswith("Requirements!C1: ")


def test_a_grid_warns_of_numbers_without_a_date(read):
    grid = [["Material", "Overdue", june(8)], ["Malt", 1, 2]]
    assert "Overdue" in read(brewery(Requirements=grid)).warnings[0]


def test_empty_sheets(read):
    reading = read(brewery(Stock=stock(), Recipes=[], Open_orders=[["None this week"]]))
    assert reading.column("Stock", "Quantity") == []
    assert "taken to be empty" in reading.warnings[0]
    assert "no rows" in read(brewery(Materials=[["Material"]])).error()


def test_a_list_of_addresses_is_not_taken_for_offers(read, clean):
    assert read(brewery(Suppliers=[["Supplier", "Phone"], ["Barn", 123]])).tables() == clean
    assert read(brewery(Sources=[["Prices are from last May"]])).tables() == clean


def test_a_second_sheet_for_one_table_is_reported(read):
    assert "Requirements is taken from" in read(brewery(Demand=needs(june(8)))).warnings[0]
    both = brewery(Requirements=None, Needs=needs(june(8)), Demand=needs(june(9)))
    assert "could each be Requirements" in read(both).error()


def test_the_reports_of_an_export_are_never_input(read):
    listing = [["Sheets"], ["Inventory"], ["Requirements"]]
    reports = {"Summary": listing, "Front": [["Plan"]], "Assumptions": [["What"]]}
    reading = read(brewery(Stock=None, Inventory=stock(5), Help=stock(1), **reports))
    assert reading.problems == []
    assert list(reading.book.frames) == ["Materials", "Warehouses", "Offers", "Requirements"]


@st.composite
def untidy_breweries(draw):
    chance = draw(st.randoms(use_true_random=True))
    marks = chance.choice([(".", ","), (",", "."), (",", " ")])
    layout = chance.choice(["%d.%m.%Y", "%m/%d/%Y", "%d %b %Y", "%Y-%m-%d %H:%M"])
    as_text = chance.random() < 0.6

    def respelled(text):
        return chance.choice([str, str.upper, str.lower, " {}\u00a0".format])(text)

    def retyped(cell, column):
        if isinstance(cell, bool):
            return chance.choice([cell, int(cell), "Y" if cell else "no"])
        if isinstance(cell, str) and (column.refers_to or column.choices):
            return chance.choice([respelled(cell), {"0042": 42, "Açaí": "acai"}.get(cell, cell)])
        if as_text and isinstance(cell, int | float):
            return f"{cell:,}".translate({ord("."): marks[0], ord(","): marks[1]})
        return cell.strftime(layout) if as_text and hasattr(cell, "strftime") else cell

    sheets = {"Settings": brewery()["Settings"], "Scratch": [["x", 1]]}
    for name, (header, *rows) in brewery(Settings=None).items():
        table = SCHEMA.table(name)
        columns = [table.column(text) for text in header]
        order = chance.sample(range(len(header)), len(header))
        names = [respelled(chance.choice((c.name, *c.aliases[:2]))) for c in columns]
        lines = [[names[i] for i in order] + ["My note"]]
        for row in rows:
            lines += chance.choice([[], [], [[]], [lines[0]]])
            lines.append([retyped(row[i], columns[i]) for i in order] + ["call"])
        lines += chance.choice([[], [["Total"]]])
        margin = [None] * chance.randrange(3)
        titles = chance.choice([[], [[name]], [["Printed", june(1)], []]])
        title = respelled(chance.choice(sorted({name, *table.aliases} - {"Forecast"})))
        sheets[title] = titles + [margin + line for line in lines]
    return dict(chance.sample(list(sheets.items()), len(sheets)))


@settings(max_examples=25)
@given(sheets=untidy_breweries())
def test_harmless_edits_change_no_table(tmp_path_factory, sheets):
    folder = tmp_path_factory.mktemp("untidy")
    tidy = Reading(save(folder / "tidy.xlsx", brewery()))
    assert Reading(save(folder / "untidy.xlsx", sheets)).tables() == tidy.tables()


@settings(max_examples=10)
@given(texts=st.lists(st.text("0123456789.,-/ :%€eMar", min_size=1, max_size=10), min_size=20))
def test_random_text_gives_a_value_or_an_error_with_its_cell(tmp_path_factory, texts):
    texts = [text for text in texts if text.strip(" -€")]
    path = tmp_path_factory.mktemp("random") / "book.xlsx"
    reading = Reading(save(path, brewery(Stock=stock(*texts), Requirements=needs(*texts))))
    for table, column, letter in (("Stock", "Quantity", "C"), ("Requirements", "Date", "A")):
        blank = reading.book.frames[table][column].isna().tolist()
        refused = [error.partition(":")[0] for error in reading.errors if error.startswith(table)]
        assert len(blank) == len(texts)
        assert refused == [f"{table}!{letter}{row}" for row, is_so in enumerate(blank, 2) if is_so]


def test_a_grid_with_an_empty_corner(read):
    reading = read(brewery(Requirements=[[None, june(8), june(9)], ["Malt", 1, 2]]))
    assert reading.column("Requirements", "Material") == ["Malt", "Malt"]


def test_a_list_of_one_column_between_a_title_and_a_footer(read):
    names = ["Malt", "0042", "Açaí", "Printed foil"]
    sheet = [["Materials"], ["Item"], *([name] for name in names), [], ["Printed on 1 June"]]
    assert read(brewery(Materials=sheet)).column("Materials", "Material") == names
