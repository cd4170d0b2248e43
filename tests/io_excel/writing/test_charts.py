import datetime as dt
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree
from zipfile import ZipFile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from openpyxl.utils.datetime import to_excel
from PySide6.QtGui import QImage

from io_excel.reading.files import open_file
from io_excel.reading.sheet_choice import without_reports
from io_excel.writing.study_book import write_study
from solvers.core.maps.style import LIGHT_MAP
from solvers.core.options import RunOptions
from solvers.core.report import BOX_SERIES, Chart, ChartKind, Report
from solvers.core.study import StudyResult
from solvers.studies.declarations import COMPARE
from tests.maps import GERMANY, SOUTH, crowded, germany_with_today, network_chart
from tests.toy_model import picnic

XS = ([dt.date(2027, 3, day) for day in (1, 2, 3)], ["=a", "<b>", "c & d"], [1, 2.5, 1e-9])
KINDS = (ChartKind.LINE, ChartKind.STEP, ChartKind.BARS, ChartKind.SCATTER, ChartKind.BOX)


def write(path: Path, *charts):
    study = replace(COMPARE, parameters=())
    result = StudyResult(study, Report(charts=charts), {}, RunOptions(), None, None, 1.0, False)
    write_study(result, picnic(), (), [("picnic.xlsx", "0")], path)
    with ZipFile(path) as archive:
        names = sorted(name for name in archive.namelist() if "charts/chart" in name)
        return [ElementTree.fromstring(archive.read(name)) for name in names]


def cached(ref):
    """The values that a reference holds, with None for a gap."""
    values = [None] * int(ref.find(".//{*}ptCount").get("val"))
    for point in ref.iterfind(".//{*}pt"):
        text = point.findtext("{*}v")
        values[int(point.get("idx"))] = float(text) if ref.tag.endswith("numRef") else text
    return values


def name_of(series):
    return cached(series.find("{*}tx/{*}strRef"))[0]


def test_bars_start_at_zero_unless_one_is_below_it(tmp_path):
    frames = (pd.DataFrame({"x": ["a", "b"], "y": [first, 101]}) for first in (100, -100))
    charts = (Chart("A", ChartKind.BARS, frame, "x", ("y",)) for frame in frames)
    above, below = (t.find(".//{*}valAx//{*}min") for t in write(tmp_path / "s.xlsx", *charts))
    assert float(above.get("val")) == 0 and below is None


def test_every_reference_of_every_kind_of_chart_holds_the_values_of_its_cells(tmp_path):
    columns = {name: [1 / 3, np.nan, -at] for at, name in enumerate(BOX_SERIES)}
    frames = [pd.DataFrame({"x": x, **columns, "Limit": 0}) for x in XS]
    charts = [
        Chart("A", kind, frame, "x", BOX_SERIES, guides=("Limit",) * (kind is not ChartKind.BOX))
        for kind in KINDS
        for frame in frames
    ]
    trees = write(path := tmp_path / "study.xlsx", *charts, germany_with_today())
    workbook = openpyxl.load_workbook(path)
    assert len(trees) == len(charts) + 2
    for series in (each for tree in trees for each in tree.iterfind(".//{*}ser")):
        refs = series.findall("*/{*}numRef") + series.findall("*/{*}strRef")
        assert len(refs) == 3, "its name, its categories and its values"
        for ref in refs:
            sheet, cells = ref.findtext("{*}f").split("!")
            values = [cell.value for cell in np.ravel(workbook[sheet.strip("'")][cells])]
            assert cached(ref) == [to_excel(v) if isinstance(v, dt.date) else v for v in values]


def test_the_map_has_outlines_and_names_what_is_open_today_and_in_the_plan(tmp_path):
    today, plan = write(path := tmp_path / "study.xlsx", germany_with_today())
    for tree, wanted in ((today, {"North", "West"}), (plan, {f"{SOUTH} (new)", "West"})):
        labelled = {name_of(series) for series in tree.iterfind(".//{*}ser[{*}dLbls]")}
        assert labelled >= {"Works", *wanted}
        drawn = set(map(name_of, tree.iterfind(".//{*}ser")))
        assert drawn >= {"Coast", "Borders", "Deliveries", "Customers", "Sites"}
    with ZipFile(path) as archive:
        assert b"../media/chart2.png" in archive.read("xl/charts/_rels/chart2.xml.rels")
        assert b'Extension="png"' in archive.read("[Content_Types].xml")
        ground = QImage.fromData(archive.read("xl/media/chart2.png"))
    # The North Sea lies north-west of Hamburg, and Germany in the middle.
    spots = ((0.2, 0.01), (0.5, 0.5))
    found = [ground.pixelColor(int(x * ground.width()), int(y * ground.height())) for x, y in spots]
    assert [colour.name() for colour in found] == [LIGHT_MAP.sea, LIGHT_MAP.land]
    assert plan.find(".//{*}plotArea/{*}spPr/{*}blipFill") is not None
    sheets = open_file(path).sheets
    assert [sheet.name for sheet in sheets] == ["Summary", "Flows", "Map", "Map data"]
    assert without_reports(sheets, ()) == []


@pytest.mark.parametrize(
    "chart",
    [crowded(12, 14, is_geographic=False), network_chart(GERMANY, {}, is_geographic=False)],
    ids=["crowded", "no flows"],
)
def test_a_map_on_x_and_y_has_no_outlines_and_keeps_within_excels_series(
    tmp_path, monkeypatch, chart
):
    monkeypatch.setattr("io_excel.writing.map_sheet.MAX_SERIES", 40)
    (tree,) = write(tmp_path / "study.xlsx", chart)
    names = list(map(name_of, tree.iterfind(".//{*}ser")))
    assert "Sites" in names and "Coast" not in names and len(names) <= 40
