import datetime as dt
from dataclasses import replace
from zipfile import ZipFile

import openpyxl
import pandas as pd
import pytest

from io_excel.jobs.editing import open_edited
from io_excel.jobs.export import export_plan
from solvers.core.edits import Cell, Edit, apply_edit
from solvers.core.objective import Limit
from solvers.core.problems import Place, Problem, Refusal, Severity
from solvers.core.product import VERSION
from tests.io_excel.writing.picnics import export_best, lines_of, opened_from, rows_of
from tests.toy_model import good, picnic

RISKY_NAMES = ["=1+1", "@x", "<b>x</b>", "+A1", "-2", "#N/A", '=HYPERLINK("x")', "007"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "plan.xlsx"


def test_results_come_first_and_then_the_whole_input(path):
    workbook = export_best(opened_from(picnic()), path)
    assert workbook.sheetnames == [
        *("Summary", "Basket", "Left behind", "Charts", "Front", "Assumptions"),
        *("Settings", "Goods", "Chart data"),
    ]
    assert rows_of(workbook["Basket"]) == [
        ["Good", "Packs", "Cost"],
        ["Bread", 1, 2],
        ["Cheese", 1, 3],
    ]


def test_summary_has_objectives_limits_proof_and_run_record(path):
    opened = replace(opened_from(picnic()), digest="ab12")
    lines = lines_of(export_best(opened, path, [Limit("cost", 1, 6)])["Summary"])
    assert lines["Objectives"] == ["Plan 6", "Everything"]
    assert [lines[name][:2] for name in ("Cost", "Joy", "Net cost")] == [[5, 9], [8, 9], [-3, 0]]
    assert (lines["Cost at least"], lines["Cost at most"]) == ([1, "EUR"], [6, "EUR"])
    assert lines["Net cost: proven bound"][0] == -4
    assert lines["Net cost: proven gap"][0] == 0.25
    assert lines["Packs"] == [2]
    assert VERSION in lines["Version"][0]
    assert (lines["Input file"], lines["Input hash (SHA-256)"]) == (["picnic.xlsx"], ["ab12"])
    assert (lines["Method"], lines["Seed"], lines["Status"]) == (["auto"], [7], ["proven"])


def test_front_marks_the_chosen_plan_and_those_inside_the_limits(path):
    header, *rows = rows_of(export_best(opened_from(picnic()), path, [Limit("joy", 5)])["Front"])
    assert header == ["Plan", "Chosen", "Cost", "Joy", "Net cost", "Inside the limits"]
    assert sorted(row[2:4] + row[1:2] + row[5:] for row in rows) == [
        [0, 0, None, "no"],
        [2, 3, None, "no"],
        [3, 5, None, "yes"],
        [5, 8, "yes", "yes"],
        [9, 9, None, "yes"],
    ]


def test_assumptions_list_the_defaults_used_and_the_rows_left_out(path):
    book = picnic([good("Bread", Waste=0.1), good("Cheese")])
    left_out = Problem(Severity.NOTE, "2 rows are old.", Place("Goods", "A9"), "Left out")
    opened = replace(opened_from(book), problems=(left_out,))
    assert rows_of(export_best(opened, path)["Assumptions"])[1:] == [
        ["Default used", "Settings", "Budget", None, "Not given, so taken as unlimited."],
        ["Default used", "Goods", "Waste", 1, "Blank in 1 of 2, so taken as 0%."],
        ["Left out", "Goods", "Input Goods!A9", None, "2 rows are old."],
    ]


def test_assumptions_start_with_the_changes_of_a_what_if(path):
    workbook = opened_from(picnic())
    edit = Edit("Budget is 4", (Cell("Settings", 0, "Budget", 4.0),))
    opened = open_edited(workbook, apply_edit(workbook.book, edit), [edit])
    first = rows_of(export_best(opened, path)["Assumptions"])[1]
    assert first == ["What-if", None, None, None, "Changed in the window: Budget is 4."]


def test_a_table_has_typed_cells_formats_a_frozen_header_a_filter_and_print_set_up(path):
    more = {"Waste": 0.125, "Best before": dt.date(2027, 7, 1), "Remark": "Fresh from the oven"}
    sheet = export_best(opened_from(picnic([good("Bread", 1234.5, 2000, **more)])), path)["Goods"]
    _, price, _, waste, best_before, remark = sheet[2]
    assert (price.value, waste.value, best_before.value) == (1234.5, 0.125, dt.datetime(2027, 7, 1))
    assert price.number_format.startswith("#,##0.00") and waste.number_format.endswith("%")
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("B2", "A1:F2")
    assert sheet.print_title_rows == "$1:$1" and sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet.column_dimensions["F"].width > len(remark.value)


def test_charts_are_native_and_point_at_their_data(path):
    workbook = export_best(opened_from(picnic()), path)
    bars, front = workbook["Charts"]._charts
    sheet, cells = bars.series[0].val.numRef.f.split("!")
    assert [row[0].value for row in workbook[sheet.strip("'")][cells]] == [2, 3]
    assert front.tagname == "scatterChart"


def test_names_that_look_like_formulas_stay_text_everywhere(path):
    book = picnic([good(name) for name in RISKY_NAMES], Host="=2+2")
    book = replace(book, extras={"Goods": pd.DataFrame({"=Mine": RISKY_NAMES})})
    workbook = export_best(replace(opened_from(book), path=path.with_name("=in.xlsx")), path)
    for name, column in (("Goods", "A"), ("Goods", "D"), ("Basket", "A"), ("Chart data", "A")):
        assert [cell.value for cell in workbook[name][column][1:]][:8] == RISKY_NAMES
    kinds = {cell.data_type for sheet in workbook for row in sheet.rows for cell in row}
    assert kinds == {"s", "n", "d"}
    with ZipFile(path) as archive:
        sheets = [archive.read(name) for name in archive.namelist() if "sheets/sheet" in name]
    assert sheets and not any(b"<f>" in xml for xml in sheets)


def test_notes_on_the_plan_stay_with_the_rows_that_did_not_change(path):
    basket = [{"Good": "Olives", "Packs": 1}, {"Good": "Cheese", "Packs": 1}]
    notes = {"Basket": pd.DataFrame({"Note": ["green", "mild"]})}
    workbook = export_best(opened_from(replace(picnic(basket=basket), extras=notes)), path)
    assert rows_of(workbook["Basket"])[1:] == [["Bread", 1, 2, None], ["Cheese", 1, 3, "mild"]]


def test_the_planners_own_plan_is_exported_with_the_rules_that_it_breaks(path):
    opened = opened_from(picnic(basket=[{"Good": "Olives", "Packs": 2}]))
    export_plan(opened, opened.own_plan, None, (), path)
    workbook = openpyxl.load_workbook(path)
    assert "This plan breaks 1 rule" in lines_of(workbook["Summary"])
    assert rows_of(workbook["Broken rules"])[1] == [
        *("One pack each", "Basket", "Olives is packed twice.")
    ]
    assert rows_of(workbook["Front"])[1] == ["Your plan", "yes", 8, 2, 6]


def test_a_text_too_long_for_a_cell_is_refused_and_not_cut(path):
    with pytest.raises(Refusal, match=r"Remark in Goods holds a text of 40,000 characters"):
        export_best(opened_from(picnic([good("Bread", Remark="x" * 40_000)])), path)
    assert not path.exists()
