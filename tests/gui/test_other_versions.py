"""Saved runs of earlier and later versions, in the window."""

import json
import shutil
from dataclasses import replace

import pytest

from gui.session import Page
from solvers.core.objective import Objective
from tests.gui.test_keeping import save
from tests.io_excel.saved.test_formats import EXPECTED, FILES, MODELS
from tests.io_excel.saved.test_saved_run import rewrite


def visit_every_page(planner):
    for page in filter(planner.session.is_available, Page):
        planner.session.go_to(page)
        planner.window.grab()


@pytest.mark.parametrize("slug", EXPECTED)
def test_a_run_in_format_1_comes_on_screen(planner, slug):
    planner.open(FILES / f"1/{slug}.stockfront")
    visit_every_page(planner)
    assert list(planner.choice.pins) == [pin[0] for pin in EXPECTED[slug]["shown"]["pins"]]


def test_every_page_shows_a_run_that_lacks_an_axis(planner, monkeypatch):
    model = MODELS["supply-plan"]
    objectives, evaluate = model.objectives, model.evaluate

    def with_noise(data, decisions):
        evaluation = evaluate(data, decisions)
        return replace(evaluation, values=(*evaluation.values, 7.0))

    noise = Objective("noise", "Noise", "")
    monkeypatch.setattr(model, "objectives", lambda data: (*objectives(data), noise))
    monkeypatch.setattr(model, "evaluate", with_noise)
    planner.open(FILES / "1/supply-plan.stockfront")
    visit_every_page(planner)
    assert planner.choice.selected.values[-1] == 7


def test_save_leaves_the_original_of_a_run_with_an_unknown_column(planner):
    def add_column(content):
        data = json.loads(content)
        cells = {"is": "cells", "shape": [4], "items": [1, 2, 3, 4]}
        data["tables"]["Offers"]["columns"].append(["Rebate", cells])
        return json.dumps(data)

    file = shutil.copy(FILES / "2/replenishment.stockfront", planner.folder / "later.stockfront")
    rewrite(file, "data.json", add_column)
    before = file.read_bytes()
    planner.open(file)
    assert "Rebate" in planner.dialog().informativeText()
    planner.press("OK")
    visit_every_page(planner)
    planner.wait(lambda: planner.choice.metric_axis is not None)
    save(planner, planner.folder / "copy")
    assert file.read_bytes() == before and (planner.folder / "copy.stockfront").exists()
