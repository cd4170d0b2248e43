import pytest

from tests.io_excel.reading.books import brewery, with_settings


def warned(read, prices, currencies, home=None, price_header="Batch price"):
    header, *rows = brewery()["Offers"]
    offers = [[*header[:3], price_header, header[4], "Currency"]] + [
        [*row[:3], price, row[4], currency]
        for row, price, currency in zip(rows, prices, currencies or [None] * 4, strict=True)
    ]
    offers = offers if currencies else [row[:-1] for row in offers]
    reading = read(with_settings(["Currency", home], Offers=offers))
    assert reading.column("Offers", "Batch price") == [12, 14, 9, 30]
    return [warning.partition(":")[0] for warning in reading.warnings]


@pytest.mark.parametrize(
    ("prices", "currencies", "home", "cells"),
    [
        (["€ 12", "14 EUR", "$ 9", 30], None, None, ["Offers!D4"]),
        (["€ 12", "14 EUR", "$ 9", 30], ["eur", "€", "USD", "CHF"], "EUR", []),
        (["€ 12", "$ 14", "$ 9", "30 kr"], ["EUR", "EUR", "CAD", "SEK"], None, ["Offers!D3"]),
        (["$ 12", "$ 14", "€ 9", 30], ["USD", None, None, None], "EUR", ["Offers!D3"]),
        ([12, 14, "$ 9", 30], ["EUR", "EUR", None, None], None, ["Offers!D4"]),
    ],
)
def test_money_written_in_another_currency_than_its_rows_is_pointed_out(
    read, prices, currencies, home, cells
):
    assert warned(read, prices, currencies, home) == cells


def test_a_currency_in_the_header_must_be_the_rows_too(read):
    currencies = ["EUR", "USD", None, "EUR"]
    assert warned(read, [12, 14, 9, 30], currencies, "EUR", "Batch price (EUR)") == ["Offers!D3"]


def test_a_currency_column_that_converts_nothing_is_pointed_out(read):
    rows = [["Malt", 1, "EUR"], ["0042", 2, "EUR"], ["Açaí", 3, "USD"]]
    reading = read(brewery(Materials=[["Material", "Unit cost", "Currency"], *rows]))
    places = [warning.partition(":")[0] for warning in reading.warnings]
    assert places == ["Materials!C1", "Materials!B4"]
