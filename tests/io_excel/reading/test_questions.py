"""What the mapping dialog is given, and what becomes of its answers."""

import pytest

from io_excel.jobs.mappings import forget_answers, mappings_file, remember_answer
from solvers.core.problems import Refusal
from solvers.core.questions import QuestionKind
from tests.io_excel.reading.books import brewery, stock


def renamed(table, index, header):
    sheets = brewery()
    sheets[table][0][index] = header
    return sheets


def test_a_missing_column_is_asked_for_and_the_answer_is_remembered(read, clean):
    sheets = renamed("Stock", 2, "Cantidad")
    sheets["Stock"][0].append("Owner")
    reading = read(sheets)
    (question,) = reading.questions
    assert reading.error().startswith("Stock!C1: there is no column Quantity")
    assert (question.kind, question.subject) == (QuestionKind.COLUMN, "Quantity")
    assert (question.options, question.suggested) == (("Cantidad", "Owner"), ("Cantidad",))
    assert question.preview().rows[0] == ("Malt", "Cellar", "1500", "")
    with pytest.raises(Refusal):
        remember_answer(question, None)

    remember_answer(question, "Cantidad")
    assert read(sheets).tables() == clean
    assert read(renamed("Stock", 2, "Cantidad")).questions, "another layout is asked about again"
    forget_answers()
    assert read(sheets).questions


def test_a_sheet_and_then_each_of_its_foreign_headers(read):
    sheets = brewery(Warehouses=None, Notes=[["x"]])
    sheets["Lager"] = [["Liste"], ["Almacen", "Art"], ["Cellar", "main"], ["NA", "support"]]
    for answer in ("Lager", "Almacen", "Art"):
        question = read(sheets).questions[0]
        assert question.blocking and question.preview(answer).headers == ("Almacen", "Art")
        remember_answer(question, answer)
    assert read(sheets).column("Warehouses", "Role") == ["main", "support"]


def test_a_sheet_that_looks_like_an_optional_table_is_suggested_but_not_used(read):
    sheets = brewery(Stock=None, Stock_week_10=stock(5))
    reading = read(sheets)
    (question,) = reading.questions
    assert "Stock" not in reading.tables()[1] and len(reading.warnings) == 1
    assert question.suggested == ("Stock week 10",) and not question.blocking
    remember_answer(question, None)
    assert read(sheets).warnings == []
    remember_answer(question, "Stock week 10")
    assert read(sheets).column("Stock", "Quantity") == [5]


@pytest.mark.parametrize("header", ["Price", "Price (EUR)"])
def test_a_bare_price_is_never_guessed(read, header):
    sheets = renamed("Offers", 3, header)
    reading = read(sheets)
    (question,) = reading.questions
    assert reading.error().startswith("Offers!D1: ")
    assert (question.kind, question.options) == (QuestionKind.HEADER, ("Batch price", "Unit price"))
    remember_answer(question, "Unit price")
    assert read(sheets).column("Offers", "Unit price") == [1234.56, 40, 90, 30]


@pytest.mark.parametrize("headers", [["Qty", "Amount"], ["Quantity (last year)", "Qty"]])
def test_two_headers_for_one_column_are_asked_about(read, headers):
    sheets = brewery(Stock=[["Material", "Warehouse", *headers], ["Malt", "NA", 1, 2]])
    reading = read(sheets)
    assert "could each be Quantity" in reading.error()
    remember_answer(reading.questions[0], headers[1])
    assert read(sheets).column("Stock", "Quantity") == [2]


def test_a_near_miss_of_an_optional_column_is_a_warning(read):
    sheets = renamed("Materials", 2, "Saftey stock")
    reading = read(sheets)
    assert reading.errors == [] and "If it is Safety stock" in reading.warnings[0]
    remember_answer(reading.questions[0], None)
    assert read(sheets).warnings == []


def test_a_damaged_memory_counts_as_empty(read, clean):
    mappings_file().write_text('{"version": 1, "answers": [3]}')
    assert read(brewery()).tables() == clean
