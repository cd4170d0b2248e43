from itertools import pairwise

import numpy as np
import pytest

from solvers.core.maps.labels import boxes_around
from solvers.core.maps.layout import MapLayout
from solvers.core.maps.outlines import Outline, outline_pieces
from solvers.core.maps.projection import View, mercator
from solvers.core.maps.scene import scenes_of
from solvers.core.maps.style import LIGHT_MAP
from solvers.core.report import Positions
from tests.maps import GERMANY, PLANNED, SOUTH, crowded, germany_with_today, network_chart, overlaps


def laid_out(chart, width=700, height=500):
    scene = scenes_of(chart, "Period 1")[-1]
    view = View.fitting(scene.points[scene.is_placed], width, height)
    layout, corner = MapLayout(scene, view.scale, LIGHT_MAP), view.corner(width, height)
    room = np.hstack([corner, corner + np.array([width, height])])
    labels = layout.labels(room, lambda text, _: (7 * len(text), 15), np.empty((0, 4)))
    return layout, room, list(labels)


def is_on_land(latitude, longitude, scale):
    x, y = point = mercator(np.array([longitude]), np.array([latitude]))[0] * scale
    crossings = 0
    for ring in outline_pieces(Outline.LAND, scale, point, np.ones(2)):
        for (x0, y0), (x1, y1) in pairwise(ring):
            crossings += (y0 <= y) != (y1 <= y) and x < x0 + (y - y0) * (x1 - x0) / (y1 - y0)
    return crossings % 2 == 1


@pytest.mark.parametrize("scale", [2, 10, 100])
def test_the_outlines_part_land_from_sea_at_every_level_of_detail(scale):
    land = {"Madrid": (40.4, -3.7), "Denver, once around": (39.7, 255), "Perth": (-31.5, 117)}
    sea = {"Biscay": (45.5, -5), "Caspian": (42, 50.5), "Date line": (0.5, 180.5)}
    assert [n for n, spot in (land | sea).items() if is_on_land(*spot, scale)] == list(land)


@pytest.mark.parametrize("is_geographic", [True, False])
@pytest.mark.parametrize(("depots", "customers"), [(2, 2), (9, 150), (60, 300)])
def test_every_open_site_is_in_view_and_named_and_nothing_overlaps(
    depots, customers, is_geographic
):
    layout, room, labels = laid_out(crowded(depots, customers, depots, is_geographic))
    assert {e.text for e in labels if e.is_strong} == {f"Depot {n}" for n in range(depots)}
    symbols = boxes_around(layout.points[layout.main], 0.8 * layout.radii[layout.main, None])
    boxes = np.array([*symbols, *(label.box for label in labels)])
    assert overlaps(boxes) == []
    assert (boxes[:, :2] >= room[:2]).all() and (boxes[:, 2:] <= room[2:]).all()


def test_with_too_little_room_labels_are_left_out_and_never_overlap():
    _, _, labels = laid_out(crowded(60, 100), 220, 160)
    assert 0 < len(labels) < 60 and overlaps([label.box for label in labels]) == []


def test_a_network_across_the_date_line_stays_together():
    places = {"Auckland": ("depot", -36.8, 174.8), "Apia": ("customer", -13.8, -171.8)}
    (scene,) = scenes_of(network_chart(places, {}), "Period 1")
    assert scene.points[:, 0] == pytest.approx([174.8, 188.2])


def test_a_customer_has_the_area_of_its_demand_and_the_colour_of_its_main_source():
    layout, _, _ = laid_out(network_chart(GERMANY, PLANNED))
    symbols = {name: layout.symbol(site) for site, name in enumerate(layout.scene.name)}
    assert symbols["Hamburg"].radius == pytest.approx(2 * symbols["Munich"].radius)
    assert symbols["Berlin"].fill == symbols["North"].fill != symbols[SOUTH].fill
    assert symbols["Munich"].fill == symbols[SOUTH].fill


def test_sites_that_serve_have_different_colours_while_there_are_enough():
    places = {f"D{n}": ("depot", 40 + n % 7, n) for n in range(40)} | {"C": ("customer", 45, 5)}
    chart = network_chart(places, {(f"D{n}", "C"): 1 for n in range(0, 40, 4)})
    (scene,) = scenes_of(chart, "Period 1")
    assert sorted(scene.colour[scene.is_open]) == list(range(10))


def test_the_plan_names_what_opens_and_closes_and_keeps_todays_colours():
    today, plan = scenes_of(germany_with_today(), "Period 1")
    labels = [plan.label(site) for site in range(4)]
    assert labels == ["Works", "North", f"{SOUTH} (new)", "West"]
    assert plan.name[plan.closes].tolist() == ["West"]
    assert today.colour[:4].tolist() == plan.colour[:4].tolist()


def test_a_site_with_no_position_is_named_and_costs_the_others_no_map():
    chart = network_chart(GERMANY | {"Works": ("plant", np.nan, np.nan)}, PLANNED)
    layout, _, labels = laid_out(chart)
    assert chart.positions is Positions.GEOGRAPHIC
    assert layout.scene.name[layout.scene.destination[layout.flows]].tolist() == ["Berlin"] * 2
    assert layout.scene.omission == "Not shown, for lack of a position: Works."
    assert {"North", SOUTH} <= {label.text for label in labels}
