"""Subtotals, further lines and codes that look like something else are read right or warned of."""

import pytest

from tests.io_excel.reading.books import Reading, brewery, save_folder

LOTS = "Material|Warehouse|Lot|Quantity"
GRAINS = [f"G{number}" for number in range(12)]


@pytest.fixture
def reading(tmp_path):
    def with_sheets(listed=(), **texts):
        rows = {name: [row.split("|") for row in text.split(";")] for name, text in texts.items()}
        sheets = brewery(**rows)
        sheets["Materials"][1:1] = [[code] for code in (*GRAINS, *listed)]
        return Reading(save_folder(tmp_path / "book", sheets))

    return with_sheets


def lots(count, *rows):
    return ";".join(f"{grain}|NA|{row}" for grain in GRAINS[:count] for row in rows)


@pytest.mark.parametrize(
    ("rows", "total", "doubts"),
    [
        (f"Malt|NA||9;Malt|NA||9;{lots(5, 'a1|2', 'a2|3', '|5')};42|NA||1", 35, 0),
        (f"{lots(10, 'a1|2', 'a2|3', '|5')};Malt|NA|a3|4;Malt|NA||1", 55, 1),
        (f"{lots(2, 'a1|2', 'a2|3', '|5')};Malt|NA||1", 21, 2),
        (lots(2, "a1|2.33", "a2|3.33", "|5.67"), 11.32, 0),
        (lots(2, "a1|2.33", "a2|3.33", "|5.69"), 22.7, 0),
        (lots(10, "a1|2", "|2"), 20, 0),
        (lots(2, "a1|2", "|2"), 8, 2),
        (lots(2, "a1|2", "a2|3", "Yhteensä|5"), 10, 0),
        (lots(1, "a1|2", "a2|3", "小计|5"), 10, 1),
        (lots(6, "a1|2", "a2|3", "loose|6"), 66, 0),
    ],
)
def test_subtotals_among_lots(reading, rows, total, doubts):
    read = reading(Stock=f"{LOTS};{rows}")
    assert sum(read.column("Stock", "Quantity")) == pytest.approx(total)
    assert sum("looks like a subtotal" in warning for warning in read.warnings) == doubts


def test_a_currency_without_its_rate_is_no_heading(reading):
    read = reading(**{"Exchange rates": "Currency|Rate;PLN;SEK;USD|0.9"})
    assert "blank" in " ".join(read.errors) and "heading" not in " ".join(read.warnings)


def test_a_blank_note_does_not_make_a_subtotal(reading):
    read = reading(Stock=f"Material|Warehouse|Quantity|My note;{lots(2, '4|x', '4|y', '8')}")
    assert read.column("Stock", "Quantity") == [4, 4, 8] * 2


def test_a_listed_material_is_no_total(reading):
    rows = "Material|Warehouse|Quantity;Malt|NA|1;42|NA|2;Sum|NA|3;Malt|NA|1;Sum||7"
    read = reading(["Sum"], Stock=rows)
    assert read.column("Stock", "Material") == ["Malt", "0042", "Sum", "Malt"]


def test_a_listed_total_on_the_last_row_is_counted_with_a_warning(reading):
    read = reading(
        ["Total"], Warehouses="Warehouse|Role;NA|main", Stock="Material|Quantity;Malt|1;Total|1"
    )
    assert read.column("Stock", "Material") == ["Malt", "Total"]
    assert not read.left_out
    assert any("looks like a subtotal" in warning for warning in read.warnings)


@pytest.mark.parametrize(
    ("line", "last", "quantities", "is_unsure"),
    [("Lines/", "", [3], False), ("", ";|42|4|2027-06-09", [3, 4], False), ("", "", [2, 3], True)],
)
def test_the_further_lines_of_a_cancelled_order(reading, line, last, quantities, is_unsure):
    line = line and f"Order {line}"
    read = reading(
        Warehouses="Warehouse|Role;NA|main",
        Stock="Material|Quantity;Malt|1",
        Open_orders=f"Reference|{line}Product|{line}Quantity|{line}Expected Arrival|Status;"
        f"P1|Malt|1|2027-06-09|Cancelled;|42|2|2027-06-09;P2|Malt|3|2027-06-09|Open{last}",
    )
    assert read.column("Open orders", "Quantity") == quantities
    assert any("counted though" in warning for warning in read.warnings) == is_unsure


def test_accents_keep_listed_codes_apart_and_are_never_ignored_in_silence(reading):
    read = reading(
        ["Pâte", "Pâté"], Stock="Material|Warehouse|Quantity;PÂTÉ|NA|1;pâte|NA|2;Acai|NA|3"
    )
    assert read.column("Stock", "Material") == ["Pâté", "Pâte", "Açaí"]
    twins, ignored = read.warnings
    assert "differ only in accents" in twins
    assert '"Acai" is read as "Açaí"' in ignored


def test_starred_totals_and_repeated_headers_are_notes(reading):
    read = reading(Stock=f"|{LOTS};|Malt|NA|a|1;*|Malt|||1;|{LOTS};|42|NA|b|2;*|42|||2")
    assert len(read.left_out) == 2
    assert not read.warnings
