"""An export is a complete input."""

import datetime as dt
import shutil
import subprocess
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_workbook
from solvers import registry
from solvers.core.plan import Plan
from solvers.core.problems import Severity
from tests.io_excel.writing.picnics import export_best, opened_from
from tests.io_excel.writing.test_export import RISKY_NAMES
from tests.solvers.replenishment.plants import book_of, flour, need, offer
from tests.toy_model import good, picnic

NAMES = [*RISKY_NAMES, "NA", "TRUE", "1e3", "1.50", "2027-03-01", "Crème", "米", "a&b", "_x0041_"]
WORDS = st.text("aZ09é米😀=<>&\"'%_x", min_size=1, max_size=8)
TEXTS = st.sampled_from(NAMES) | st.lists(WORDS, min_size=1, max_size=3).map(" ".join)
AMOUNTS = st.floats(0, 1e11, allow_subnormal=False)
DATES = st.dates(dt.date(1990, 1, 1), dt.date(2199, 1, 1))


@st.composite
def picnics(draw):
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=6, unique=True))
    others = st.lists(st.sampled_from(names), min_size=1, max_size=3, unique=True)
    optional = {
        "Waste": st.floats(0, 1, allow_subnormal=False),
        "Pieces": st.integers(0, 10**9),
        "Course": st.sampled_from(["first", "last"]),
        "Chilled": st.booleans(),
        "Best before": DATES,
        "Goes with": others.map(", ".join),
        "Remark": TEXTS,
    }
    row = st.fixed_dictionaries({"Price": AMOUNTS, "Joy": st.floats(-1e9, 1e9)}, optional=optional)
    goods = [{"Good": name, **draw(row)} for name in names]
    book = picnic(goods, Day=draw(DATES), Budget=draw(AMOUNTS), Host=draw(TEXTS))
    notes = [draw(TEXTS | AMOUNTS) for _ in names]
    return replace(book, extras={"Goods": pd.DataFrame({"My note": notes}, dtype=object)})


@settings(max_examples=20)
@given(book=picnics())
def test_export_then_read_gives_the_same_tables(tmp_path_factory, book):
    path = tmp_path_factory.mktemp("trip") / "plan.xlsx"
    opened = opened_from(book)
    packs = np.arange(len(opened.data.goods)) % 2.0
    plan = Plan(packs, opened.model.evaluate(opened.data, packs), number=1)
    export_plan(opened, plan, None, (), path)

    again = open_workbook(path)
    assert [p for p in again.problems if p.severity is not Severity.NOTE] == []
    assert again.book.settings == book.settings
    pd.testing.assert_frame_equal(again.book.table("Goods"), book.table("Goods"), check_exact=True)
    assert again.book.extras["Goods"].to_dict() == book.extras["Goods"].to_dict()
    assert again.own_plan.values == plan.values


def test_own_columns_with_declared_names_survive_and_stay_the_planners_own(tmp_path):
    own = pd.DataFrame({"Price": ["low"], "WASTE": [0.5]})
    book = replace(picnic([good("Bread")]), extras={"Goods": own})
    export_best(opened_from(book), tmp_path / "plan.xlsx")
    again = open_workbook(tmp_path / "plan.xlsx").book
    pd.testing.assert_frame_equal(again.table("Goods"), book.table("Goods"))
    assert again.extras["Goods"].to_numpy().tolist() == [["low", 0.5]]


@pytest.mark.parametrize("name", RISKY_NAMES[:3])
def test_a_material_named_like_a_formula_stays_text_in_every_report(tmp_path, name):
    rows = {"Materials": flour(), "Offers": offer(), "Requirements": need(4, 45)}
    opened = opened_from(book_of(**{t: [row | {"Material": name}] for t, row in rows.items()}))
    export_plan(opened, opened.baselines[0], None, (), tmp_path / "plan.xlsx")
    workbook = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    cells = [cell for sheet in workbook for row in sheet.rows for cell in row]
    assert {"Orders", "Stock plan", "Materials"} <= {
        c.parent.title for c in cells if c.value == name
    }
    assert "f" not in {cell.data_type for cell in cells}
    assert open_workbook(tmp_path / "plan.xlsx").own_plan.values == opened.baselines[0].values


def test_an_edited_derived_column_is_an_error_that_names_the_column_to_edit(tmp_path):
    opened, path = opened_from(book_of()), tmp_path / "plan.xlsx"
    export_plan(opened, opened.baselines[0], None, (), path)
    workbook = openpyxl.load_workbook(path)
    cell = next(row for top, row in workbook["Orders"].columns if top.value == "Quantity")
    cell.value += 20
    workbook.save(path)
    (error,) = (each for each in open_workbook(path).problems if each.severity is Severity.ERROR)
    assert error.place.cell == cell.coordinate and "edit Batches" in error.message


def test_a_hand_edit_is_scored(tmp_path):
    path = tmp_path / "plan.xlsx"
    workbook = export_best(opened_from(picnic()), path)
    workbook["Basket"].append(["Olives", 2])
    workbook.save(path)
    plan = open_workbook(path).own_plan
    assert plan.values == (13, 10, 3)
    assert [broken.rule for broken in plan.evaluation.broken_rules] == ["One pack each"]


@pytest.fixture(scope="module")
def save_again(tmp_path_factory):
    """Has LibreOffice save every workbook of a folder into its subfolder `saved`."""
    if not shutil.which("soffice"):
        pytest.skip("LibreOffice is not installed")
    profile = tmp_path_factory.mktemp("libreoffice").as_uri()

    def save(folder, kind):
        command = [
            "soffice",
            f"-env:UserInstallation={profile}",
            "--headless",
            "--convert-to",
            kind,
        ]
        command += ["--outdir", folder / "saved", *folder.glob("*.xlsx")]
        subprocess.run(command, check=True, capture_output=True, timeout=300)

    return save


def test_libreoffice_shows_the_sign_of_a_negative_number(tmp_path, save_again):
    export_best(opened_from(picnic([good("Wasp", 3, -50)])), tmp_path / "plan.xlsx")
    every_sheet_as_shown = "csv:Text - txt - csv (StarCalc):59,34,76,1,,0,false,true,true,,,-1"
    save_again(tmp_path, every_sheet_as_shown)
    assert (tmp_path / "saved" / "plan-Goods.csv").read_text().split()[1].endswith(";-50")


@pytest.mark.parametrize("suffix", ["xlsx", "ods", "xls"])
def test_an_export_saved_again_by_libreoffice_costs_the_same(tmp_path, save_again, suffix):
    model = registry.MODELS[0]
    costs = {}
    for book in (model.example(), picnic([good(name) for name in NAMES])):
        opened, name = opened_from(book), book.schema.model
        export_plan(opened, opened.baselines[0], None, (), tmp_path / f"{name}.xlsx")
        costs[name] = opened.baselines[0].values
    save_again(tmp_path, suffix)

    for name, values in costs.items():
        again = open_workbook(tmp_path / "saved" / f"{name}.{suffix}")
        assert again.is_usable, [str(problem) for problem in again.problems]
        assert again.own_plan.values == pytest.approx(values, rel=1e-9)
    assert again.book.table("Goods")["Good"].tolist() == NAMES
