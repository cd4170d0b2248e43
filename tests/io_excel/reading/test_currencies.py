import pytest

from tests.io_excel.reading.books import brewery


@pytest.mark.parametrize(
    ("prices", "currencies", "cells"),
    [
        (["€ 12", "14 EUR", "$ 9", 30], [None] * 4, ["Offers!D4"]),
        ([12, 14, 9, 30], ["CHF", "EUR", "EUR", None], ["Offers!D2"]),
        (["€ 12", "14 EUR", 9, 30], ["EUR"] * 4, []),
    ],
)
def test_a_row_in_another_currency_is_pointed_out(read, prices, currencies, cells):
    header, *rows = brewery()["Offers"]
    offers = [
        [*row[:3], price, row[4], currency]
        for row, price, currency in zip(rows, prices, currencies, strict=True)
    ]
    reading = read(brewery(Offers=[[*header, "Currency"], *offers]))
    assert reading.column("Offers", "Batch price") == [12, 14, 9, 30]
    assert [warning.partition(":")[0] for warning in reading.warnings] == cells
