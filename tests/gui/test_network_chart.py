from itertools import pairwise

import numpy as np
import pytest
from PySide6.QtCore import Qt

from gui.views.chart_pane import ChartPane
from solvers.core.report import Mark
from solvers.models.common.flow_diagram import flow_diagram
from solvers.models.common.network import Lanes, Sites
from tests.maps import network_chart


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
def test_sites_stand_at_their_positions_only_where_most_have_one(qtbot, x, is_map):
    pane = shown(qtbot, x)
    assert pane.map.isVisible() == is_map != pane.network.isVisible()
    if is_map:
        works, town = pane.map.figure.panels[0].layout.points
        assert town[0] < works[0] and town[1] == works[1]


def test_the_columns_follow_the_flow_and_describe_what_is_pointed_at(qtbot):
    network = shown(qtbot, [np.nan, np.nan]).network
    layout = network.layout_of_sites
    town, works = layout.boxes["Town"], layout.boxes["<b>Works</b>"]
    assert works.x() < town.x()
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


def test_open_sites_keep_room_for_their_names_in_a_crowded_column(qtbot):
    places = {f"D{n}": ("depot", np.nan, np.nan) for n in range(100)}
    places["Town"] = ("customer", np.nan, np.nan)
    pane = shown(qtbot, [np.nan, np.nan])
    pane.show_chart(network_chart(places, {(f"D{n}", "Town"): 1 for n in range(0, 100, 10)}))
    boxes = [pane.network.layout_of_sites.boxes[f"D{n}"] for n in range(100)]
    assert all(box.height() >= pane.fontMetrics().height() for box in boxes[::10])
    assert all(one.bottom() < other.top() for one, other in pairwise(boxes))
