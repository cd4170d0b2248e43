"""Text, web pages and XML as ERP systems export them, and what each file settles for itself."""

import datetime as dt
import quopri
from pathlib import Path

import pytest

from io_excel.reading.cells import percentage, text_of
from io_excel.reading.files import open_file
from tests.io_excel.reading.books import Reading, brewery, needs, save, save_csv, save_folder, stock


@pytest.fixture
def source(tmp_path):
    """Reads the brewery with one table taken from a file of this content."""

    def read(content, table="Stock", **columns):
        (tmp_path / "export.xls").write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        listed = [["Table", "File", *columns], [table, "export.xls", *columns.values()]]
        return Reading(save(tmp_path / "book.xlsx", brewery(Sources=listed, **{table: None})))

    return read


@pytest.fixture
def folder(tmp_path):
    """The brewery as comma-separated files, whose Warehouses and Offers show a decimal point."""
    return save_folder(tmp_path / "plan", brewery())


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("Material;Warehouse;Quantity\nMalt;NA;7.400\n", None),
        ("Material;Warehouse;Quantity\nMalt;NA;7.400\nMalt;NA;0,5\n", [7400, 0.5]),
        ("Material;Warehouse;Quantity;Worth\nMalt;NA;7.400;1.850,00\n", [7400]),
        ("Material;Warehouse;Quantity;Bin\nMalt;NA;7.400;1.2\n", None),
        ("Material,Warehouse,Quantity\nMalt,NA,7.400\n", [7.4]),
        ('Material,Warehouse,Quantity,Worth\nMalt,NA,7.400,"18,5"\n', None),
        ("Material,Warehouse,Quantity,Counted\nMalt,NA,7.400,03.06.2027\n", None),
    ],
)
def test_another_file_settles_a_number_only_where_nothing_is_against_it(folder, text, found):
    (folder / "Stock.csv").write_text(text)
    if found:
        assert Reading(folder).column("Stock", "Quantity") == found
    else:
        assert "could be 7400 or 7.4" in Reading(folder).error()


@pytest.mark.parametrize("separator", ",;")
def test_another_file_settles_a_date_only_if_it_is_written_alike(folder, separator):
    save_csv(folder / "Settings.csv", [["Model", "Replenishment"], ["Start date", "5/31/2027"]])
    save_csv(folder / "Requirements.csv", needs("6/7/2027"), separator)
    if separator == ",":
        assert Reading(folder).column("Requirements", "Date") == [dt.datetime(2027, 6, 7)]
    else:
        assert "order of day and month" in Reading(folder).error()


def test_an_export_is_settled_in_sources(source):
    text = "Material;Warehouse;Quantity\nMalt;NA;7.400\n"
    assert source(text).error().endswith("fill in the file's Decimal mark in Sources.")


@pytest.mark.parametrize(
    ("text", "columns"),
    [
        (
            "Stock, by bin, all plants\nRun by A, B, C\nMaterial;Warehouse;Quantity\nMalt;NA;2,5\n",
            "",
        ),
        (
            "a, b, c, d\n" * 5 + "Was;Wo;Wieviel\nMalt;NA;2,5\n",
            "Material=Was; Warehouse=Wo; Qty=Wieviel",
        ),
        ("Plant; all\nDay; today\nUser; me\nMaterial,Warehouse,Quantity\nMalt,NA,2.5\n", ""),
        (
            "07.06.2027  Stock, all  1\n-----------\n|Material|Text|Warehouse|Quantity|\n"
            '|---------|\n|Malt  |"Pale, 2|NA  |   2,500 |\n|Malt|x|NA|0,0|\n-----------\n',
            "",
        ),
    ],
)
def test_the_separator_is_the_one_that_finds_the_header(source, text, columns):
    reading = source(text, Columns=columns)
    assert sum(reading.column("Stock", "Quantity")) == 2.5 and reading.warnings == []


def test_the_separator_of_a_file_with_unknown_headers(tmp_path):
    (path := tmp_path / "list.csv").write_text("Liste, Werk 1\nVom 1.6., 06:00\nA;B;C\nx;y;1,5\n")
    assert open_file(path).sheets[0].head[2] == (3, ("A", "B", "C"))


def test_sources_overrules_the_encoding(source):
    data = "Material;Supplier;Batch size;Batch price;Lead time\nMalt;Młyn Łódź;1;2;3".encode(
        "cp1250"
    )
    stated = source(data, "Offers", Encoding="windows-1250")
    assert stated.column("Offers", "Supplier") == ["Młyn Łódź"] and stated.warnings == []
    assert "Encoding in Sources" in source(data, "Offers").warnings[0]
    assert "is not utf-8 text" in source(data, "Offers", Encoding="utf-8").error()
    assert source(data, "Offers", Encoding="hex").error().startswith("Sources!C2: there is no")


@pytest.mark.parametrize("name", ["Crème", "Piña Ø12", "Sac à 5 €", "Maïs"])
def test_a_few_western_accents_stay_western(tmp_path, name):
    path = save_csv(tmp_path / "a.csv", stock(*[1] * 50, name), encoding="cp1252")
    path.write_bytes(path.read_bytes() + b"\x1a")
    assert open_file(path).sheets[0].head[-1][1][2] == name


PAGE = """<html><head><style>td {color: red}</style></head><body><table><tr><td>
<table><tr><td colspan=3>Stock list<tr><th>Material<th>Ware<b>house</b><th>Quantity<br>(kg)
<tr><td rowspan=2>Malt<td>Cellar<td x:num="1234.5">1.235
<tr><td><table><tr><td>NA</table><td>&nbsp;2,5</table>
<table><tr><td>A&ccedil;aí<td>NA<td>0</table></td></tr></table></body></html>"""
ARCHIVE = (
    b'MIME-Version: 1.0\nContent-Type: multipart/related; boundary="b"\n\n--b\n'
    b'Content-Transfer-Encoding: quoted-printable\nContent-Type: text/html; charset="cp850"\n\n'
    + quopri.encodestring(PAGE.encode("cp850"))
    + b"\n--b--\n"
)
XML = """<?xml version="1.0"?><Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet"
xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet"><Styles>
<Style ss:ID="p"><NumberFormat ss:Format="Percent"/></Style>
<Style ss:ID="h"><NumberFormat ss:Format="[h]:mm"/></Style></Styles>
<Worksheet ss:Name="List"><Table>{}</Table></Worksheet></Workbook>"""


def xml_cell(value, kind="String", more=""):
    return f'<Cell {more}><Data ss:Type="{kind}">{value}</Data></Cell>'


XML_STOCK = XML.format(
    f'<Row ss:Index="2">{"".join(map(xml_cell, stock()[0]))}</Row>'
    + "<Row>"
    + xml_cell("Malt", more='ss:MergeDown="1"')
    + xml_cell("Cellar")
    + xml_cell(1234.5, "Number")
    + "</Row>"
    + "<Row>"
    + xml_cell("NA", more='ss:Index="2"')
    + xml_cell(2.5, "Number")
    + "</Row>"
    + "<Row>"
    + xml_cell("Açaí")
    + xml_cell("NA")
    + xml_cell(0, "Number")
    + "</Row>"
)


@pytest.mark.parametrize(
    "content",
    [
        PAGE.replace("<br>(kg)", ""),
        PAGE.replace("<br>(kg)", "").encode("utf-16"),
        ARCHIVE,
        XML_STOCK,
    ],
    ids=["html", "utf-16", "mhtml", "xml"],
)
def test_markup_under_any_extension(source, content):
    reading = source(content)
    assert reading.column("Stock", "Material") == ["Malt", "Malt", "Açaí"]
    assert reading.column("Stock", "Warehouse") == ["Cellar", "NA", "NA"]
    assert reading.column("Stock", "Quantity") == [1234.5, 2.5, 0]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (PAGE[: PAGE.index("2,5")], "cut off"),
        (XML_STOCK[:-30], "damaged"),
        ("<html><body>Please log on</body></html>", "without a table"),
        (PAGE.replace("<td x:num", "<td rowspan=2 x:num").replace("<td>&nbsp;2,5", ""), "merged"),
    ],
    ids=["cut page", "cut xml", "no table", "merged quantity"],
)
def test_markup_that_would_lose_or_double_rows(source, content, words):
    assert words in source(content).errors[0]


def test_a_page_may_declare_its_encoding(tmp_path):
    page = '<meta charset="windows-1250"><table><tr><td>Młyn</table>'
    (path := tmp_path / "a.xls").write_bytes(page.encode("cp1250"))
    sheet = open_file(path).sheets[0]
    assert sheet.head == [(1, ("Młyn",))] and not sheet.warnings


def test_an_export_with_only_a_header_is_not_passed_over(source):
    assert "no rows under the header" in source("Material;Warehouse;Quantity\n").warnings[0]


def test_the_last_day_in_a_workbook_that_counts_from_1904(read):
    def edit(book):
        book.epoch = dt.datetime(1904, 1, 1)
        book["Offers"]["F2"].number_format = "yyyy-mm-dd"

    reading = read(brewery(Offers=offers("Valid until", 2_958_465)), edit)
    assert reading.column("Offers", "Valid until") == [dt.datetime(9999, 12, 31)]


def test_xml_cells_keep_their_kinds(tmp_path):
    row = (
        xml_cell(0.05, "Number", 'ss:StyleID="p"'),
        xml_cell("1900-01-02T12:00:00.000", "DateTime", 'ss:StyleID="h"'),
        xml_cell("2027-06-07T00:00:00.000", "DateTime"),
        xml_cell("#N/A", "Error"),
    )
    (path := tmp_path / "a.xml").write_text(XML.format(f"<Row>{''.join(row)}</Row>"))
    *values, error = open_file(path).sheets[0].head[0][1]
    assert values == [percentage(0.05), dt.timedelta(hours=60), dt.datetime(2027, 6, 7)]
    assert error.group == "Error cell"


def test_an_xls_keeps_its_formats_and_its_last_cell():
    content = open_file(Path(__file__).with_name("stray-cell.xls")).sheets[0].read()
    assert list(map(text_of, content.rows[1])) == ["000417", "5%", "2 days, 0:00:00"]
    assert content.numbers == [1, 2, 65_536] and len(content.rows[2]) == 256


@pytest.mark.parametrize("content", [b"", b"\xef\xbb\xbf\r\n", b"\xff\xfe", b";;;\n"])
def test_an_empty_file_in_a_folder_is_an_error(folder, content):
    (folder / "Open orders.csv").write_bytes(content)
    assert Reading(folder).error().startswith("Open orders.csv is empty")


@pytest.mark.parametrize(("lot", "warned"), [('"A\nMalt,NA,2,B"', 1), ('"A, top\nshelf"', 0)])
def test_quotes_that_swallow_rows(folder, lot, warned):
    (folder / "Stock.csv").write_text(f"Material,Warehouse,Quantity,Lot\nMalt,NA,1,{lot}\n")
    assert [each[:18] for each in Reading(folder).warnings] == ["Row 2 of Stock.csv"] * warned


def offers(header, *cells):
    names = ["Material", "Supplier", "Batch size", "Batch price", "Lead time"]
    rows = [["Malt", f"Farm {n}", 1, 1, 2] for n in range(len(cells))]
    width = 4 if header.lower().startswith("lead") else 5
    return [
        [*names[:width], header],
        *([*row[:width], c] for row, c in zip(rows, cells, strict=True)),
    ]


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Lead time", [dt.timedelta(days=3), "72:00:00", "3 days, 0:00:00", "P3D", "72 h", "3D"]),
        ("Lead time (hours)", [72, dt.timedelta(days=3), "3 days"]),
        ("lead_time_seconds", [259_200]),
        ("LeadTimeHours", [72]),
        ("Lead time [s]", [259_200]),
        ("Lead time(s)", [3]),
    ],
)
def test_a_lead_time_in_any_unit_of_time(read, header, cells):
    reading = read(brewery(Offers=offers(header, *cells)))
    assert reading.column("Offers", "Lead time") == [3] * len(cells) and reading.warnings == []


def test_a_day_has_24_hours_and_working_days_have_no_hours(read):
    reading = read(brewery(Offers=offers("Lead time", "2d 12h", dt.time(6))))
    assert reading.column("Offers", "Lead time") == [2.5, 0.25]
    assert read(brewery(Offers=offers("Lead time (working days)", "16 h"))).errors
    assert read(brewery(Offers=offers("Lead time (working hours)", 16))).errors


def test_the_first_day_of_a_calendar_is_no_date(read):
    blanks = [
        *(dt.datetime(1900, 1, 1), dt.time(0), 19000101, "01.01.1900", "1/1/1753 12:00:00 AM"),
        *("0001-01-01T00:00:00Z", "1899-12-30", "00.01.1900", "1900-01-01 00:00:00.000"),
    ]
    reading = read(brewery(Offers=offers("Valid until", *blanks)))
    assert reading.column("Offers", "Valid until") == [None] * len(blanks)
    assert "stands for no date" in read(brewery(Requirements=needs("1900-01-01"))).error()
