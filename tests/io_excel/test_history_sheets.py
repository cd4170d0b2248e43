"""Receipts and Usage as ERP systems export them."""

import pytest

from io_excel.jobs.exports import propose_exports
from solvers.models.replenishment.schema.workbook import SCHEMA
from tests.io_excel.reading.books import Reading, brewery, june, save

A, B, C = "2027-03-01", "2027-03-15", "2027-03-18"


def test_a_faulty_or_foreign_row_of_history_stops_nothing(tmp_path):
    rows = [
        ["Material", "Supplier", "Order date", "Received date"],
        ["malt", "barn", june(1), june(3)],
        ["Malt", "Barn", "soon", june(3)],
        ["Hops", "Gone", june(1), None],
    ]
    read = Reading(save(tmp_path / "book.xlsx", brewery(Receipts=rows)))
    assert read.column("Receipts", "Material") == ["Malt", "Hops"]
    (warning,) = read.warnings
    assert warning.startswith("Receipts!C3") and warning.endswith("the row is left out.")


def test_a_planners_own_sheet_of_that_name_is_not_read(tmp_path):
    own = [["Material", "Last year"], ["Malt", "a lot"]]
    read = Reading(save(tmp_path / "book.xlsx", brewery(Usage=own, Receipts=own)))
    assert not read.errors and not read.book.frames.keys() & {"Usage", "Receipts"}


@pytest.mark.parametrize(
    ("header", "row", "table"),
    [
        (
            "Purchasing Document,Vendor,Material,Document Date,Delivery Date,Posting Date,Quantity",
            f"45001,V1,M1,{A},{B},{C},5",
            "Receipts",
        ),
        ("Material,Lieferant,Bestelldatum,Liefertermin,WE-Datum", f"M1,V1,{A},{B},{C}", "Receipts"),
        ("Material,Supplier,Order date,Received date", f"M1,V1,{A},{C}", "Receipts"),
        ("Date,Material,Planned,Used", f"{A},M1,5,6", "Usage"),
        ("Posting Date,Item No.,Expected Quantity,Consumed Qty", f"{A},M1,5,6", "Usage"),
        (
            "Purchasing Document,Vendor,Material,Document Date,Delivery Date,Order Quantity",
            f"45001,V1,M1,{A},{B},5",
            "Open orders",
        ),
        (
            "PO,Supplier,Material,Order date,Due date,Quantity,Received",
            f"45001,V1,M1,{A},{B},5,0",
            "Open orders",
        ),
        (
            "Document No.,Buy-from Vendor No.,Item No.,Order Date,Expected Receipt Date,Quantity",
            f"P1,V1,M1,{A},{B},5",
            "Open orders",
        ),
        (
            "Material,Requirements date,Requirement Quantity,Quantity withdrawn",
            f"M1,{A},5,0",
            "Requirements",
        ),
        ("Material,Date,Required quantity,Issued quantity", f"M1,{A},5,0", "Requirements"),
    ],
)
def test_history_is_told_from_the_lists_of_what_is_to_come(tmp_path, header, row, table):
    (tmp_path / "list.csv").write_text(f"{header}\n{row}\n{row.replace('M1', 'M2')}\n")
    (export,) = propose_exports([tmp_path], SCHEMA)
    assert export.source.table == table
