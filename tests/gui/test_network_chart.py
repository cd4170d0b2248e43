import numpy as np
import pytest
from PySide6.QtCore import Qt

from gui.views.chart_pane import ChartPane
from solvers.core.report import Mark
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.network import Lanes, Sites


def shown(qtbot, x):
    names = np.array(["Town", "<b>Works</b>"], dtype=object)
    sites = Sites(
        names, np.array(["customer", "plant"]), np.array(x), np.zeros(2), *np.full((2, 2), np.nan)
    )
    lanes = Lanes(np.array([1]), np.array([0]), np.array([0]))
    down = np.array([[False, False], [False, True]])
    chart = flow_diagram(
        *(sites, ("plant", "customer"), lanes, "Period", ["First", "Second"]),
        *(np.array([[40.0, 0]]), {Mark.DOWN: down}),
    )
    pane = ChartPane()
    qtbot.addWidget(pane)
    pane.resize(700, 400)
    pane.show()
    pane.show_chart(chart)
    return pane


@pytest.mark.parametrize(("x", "is_map"), [([0.0, 5.0], True), ([0.0, np.nan], False)])
def test_sites_stand_at_their_positions_only_where_all_have_one(qtbot, x, is_map):
    network = shown(qtbot, x).network
    layout = network.layout_of_sites
    town, works = layout.boxes["Town"], layout.boxes["<b>Works</b>"]
    assert layout.is_map == is_map == (town.x() < works.x())
    assert network.tooltip_text(town.center()) == "Town (customer)\nReceives: 40"
    middle = layout.lane("<b>Works</b>", "Town").pointAtPercent(0.5)
    assert network.tooltip_text(middle) == "<b>Works</b> → Town: 40"


def test_an_arrow_key_steps_to_a_period_in_which_nothing_flows(qtbot):
    pane = shown(qtbot, [np.nan, np.nan])
    before = pane.network.picture()
    for _ in range(2):
        qtbot.keyClick(pane.network, Qt.Key.Key_Right)
    works = pane.network.layout_of_sites.boxes["<b>Works</b>"]
    assert pane.picker.value == "Second"
    assert pane.network.tooltip_text(works.center()).endswith("\nDown")
    assert pane.network.picture() != before
