import datetime

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, QPoint

from gui import formats
from gui.charts.band_chart import BandChart
from gui.charts.report_chart import ReportChart
from gui.charts.scale import fit_scale
from gui.dialogs.forms import FormDialog
from gui.session import STEP_PAGES
from gui.theme import DARK, LIGHT, theme
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridColumn, GridData
from io_excel.writing.chart_sheets import AS_TABLES
from solvers.core.report import Chart, ChartKind
from solvers.core.schema import Kind

DAYS = [datetime.date(2027, 3, day) for day in (1, 2, 3)]


@pytest.mark.parametrize(
    ("locale", "texts"),
    [
        ("en_US", ["1,234.50", "12.5%", "3/1/2027", ""]),
        ("de_DE", ["1.234,50", "12,5%", "01.03.2027", ""]),
    ],
)
def test_values_follow_the_locale(locale, texts):
    QLocale.setDefault(QLocale(locale))
    values = ((1234.5, Kind.MONEY), (0.125, Kind.SHARE), (DAYS[0], None), (pd.NaT, Kind.DATE))
    assert [formats.cell_text(*each) for each in values] == texts
    assert formats.parse_number(formats.editable_text(1234.5678)) == 1234.5678


@given(st.lists(st.floats(-1e12, 1e12), min_size=1, max_size=5))
def test_a_scale_holds_its_values_and_no_two_ticks_read_alike(values):
    scale = fit_scale(np.array(values))
    shares = scale.share(np.array(values))
    texts = [text for _, text in scale.ticks(Kind.NUMBER)]
    assert ((shares > -1e-6) & (shares < 1 + 1e-6)).all()
    assert 0 < len(texts) == len(set(texts))


@pytest.mark.parametrize(("low", "high"), [(101, 102), (31, 34)])
def test_a_count_has_whole_ticks(low, high):
    ticks = fit_scale(np.array([low, high]), kind=Kind.WHOLE).ticks(Kind.WHOLE)
    assert [value for value, _ in ticks] == list(range(low, high + 1))


@pytest.mark.parametrize("kind", [kind for kind in ChartKind if kind not in AS_TABLES])
@pytest.mark.parametrize("x", [DAYS, ["a", "b", "c"], [1.0, 2.0, 3.0], ["only"]])
def test_every_kind_of_chart_draws_on_every_kind_of_axis(qtbot, kind, x):
    frame = pd.DataFrame({"x": x, "Used": [5.0, np.nan, -2][: len(x)], "Most": 4.0})
    series = ("Used",)
    if kind is ChartKind.BOX:
        frame = frame.assign(a=1.0, b=2.0, c=3.0, d=3.5)
        series = ("a", "b", "c", "d", "Used")
    plot = ReportChart()
    qtbot.addWidget(plot)
    plot.resize(500, 300)
    plot.show()
    plot.show_chart(Chart("Fill", kind, frame, "x", series, guides=("Most",)))
    picture = plot.picture().copy(0, 80, 1000, 520)
    pixels = np.frombuffer(picture.constBits(), np.uint8).reshape(-1, 4).astype(int)
    assert (pixels[:, 0] - pixels[:, 2] > 100).any(), "the first series is blue"
    assert plot.tooltip_text(plot.plot_data, plot.plot_data.places[0]).endswith("Used: 5\nMost: 4")


@pytest.mark.parametrize("periods", [[1], [1, 2], [1, 2, 3, 4]])
def test_bars_are_centred_and_only_their_own_periods_are_named(qtbot, periods):
    plot = ReportChart()
    qtbot.addWidget(plot)
    frame = pd.DataFrame({"Period": periods, "Cost": 5.0})
    plot.show_chart(Chart("Cost", ChartKind.BARS, frame, "Period", ("Cost",)))
    axis = plot.centralWidget.getAxis("bottom")
    assert axis.tickValues(*axis.range, 1000) == [(1, periods)]
    assert axis.label.toPlainText().strip() == "Period"
    assert np.mean(axis.range) == pytest.approx(np.mean(periods))


def bands_of(qtbot, chart):
    bands = BandChart()
    qtbot.addWidget(bands)
    bands.resize(500, 300)
    bands.show()
    bands.show_chart(chart)
    picture = bands.picture()

    def lightness(row, column):
        return picture.pixelColor((2 * bands.cell_rect(row, column).center()).toPoint()).lightness()

    return bands, lightness


def test_a_heat_map_is_darker_where_the_share_is_larger(qtbot):
    frame = pd.DataFrame([["Barn", 0.0, 0.25, 0.9]], columns=["Site", *DAYS])
    bands, lightness = bands_of(qtbot, Chart("Fill", ChartKind.HEAT, frame, "Site", (*DAYS,)))
    assert lightness(0, 0) > lightness(0, 1) > lightness(0, 2)
    assert bands.tooltip_text(bands.cell_rect(0, 1).center()).endswith(": 25%")


def test_a_timeline_has_a_bar_from_each_start_to_its_end(qtbot):
    frame = pd.DataFrame({"What": ["a", "b"], "From": DAYS[::2], "To": DAYS[1:]})
    chart = Chart("Orders", ChartKind.TIMELINE, frame, "What", ("From", "To"))
    _, lightness = bands_of(qtbot, chart)
    drawn = [[lightness(row, column) < 200 for column in range(3)] for row in range(2)]
    assert drawn == [[True, True, False], [False, False, True]]


def test_a_column_is_aligned_by_its_first_cell_that_is_not_blank():
    assert not GridColumn("Open", np.array([np.nan, "yes"], object)).is_numeric
    assert GridColumn("Batches", np.array([np.nan, 2], object)).is_numeric


def test_key_columns_stay_in_view(qtbot):
    grid = DataGrid("Ledger")
    qtbot.addWidget(grid)
    grid.resize(400, 200)
    grid.show()
    grid.set_content(
        GridData([GridColumn(f"Day {n}", np.arange(50) + 100 * n) for n in range(40)], 1)
    )
    grid.horizontalScrollBar().setValue(900)
    grid.verticalScrollBar().setValue(20)
    corner = QPoint(5, grid.horizontalHeader().height() + 5)
    assert grid.childAt(corner).parent().indexAt(QPoint(5, 5)).data() == "20"


def test_every_page_fits_a_laptop_in_both_themes(planner):
    planner.open()
    planner.run()
    for name, colours in (("Dark", DARK), ("Light", LIGHT)):
        theme.apply(name)
        for page in STEP_PAGES:
            planner.go(page)
            picture = planner.window.grab().toImage()
            assert (picture.width(), picture.height()) == (1366, 700)
            least = planner.window.minimumSizeHint()
            assert least.width() <= 1264 and least.height() <= 628, "with a frame, on 1280 x 720"
            assert picture.pixelColor(3, 400).name() == colours.window


def test_a_default_button_has_room_for_its_whole_text(planner):
    dialog = FormDialog(planner.window, "Title", "", "Save the new workbook somewhere else…")
    dialog.open()

    def text_width(spare):
        dialog.confirm.setFixedWidth(dialog.confirm.sizeHint().width() + spare)
        picture = dialog.confirm.grab().toImage()
        xs, y = range(5, picture.width() - 5), picture.height() // 2
        marked = [x for x in xs if picture.pixel(x, y) != picture.pixel(5, y)]
        return marked[-1] - marked[0]

    assert text_width(0) == pytest.approx(text_width(200), abs=1)
