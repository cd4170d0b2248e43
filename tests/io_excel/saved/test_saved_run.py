import datetime
import io
import json
import subprocess
import sys
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from io_excel.jobs.open import open_book
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import open_run, save_run
from io_excel.jobs.solve import solve
from io_excel.saved.migrations import FORMAT
from solvers.core.objective import Limit
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.report import Chart, ChartKind, Mark, Report
from solvers.core.study import StudyResult
from solvers.decision.shortlist import Pin
from solvers.engines.pool import InlinePool
from solvers.studies.declarations import COMPARE
from tests.toy_model import Picnic, good, picnic, with_picnic  # noqa: F401

HERE = Path(__file__).parent


def picnic_run(book=None):
    opened = open_book(book or picnic(), Path("picnic.xlsx"))
    front = solve(opened, RunOptions(), InlinePool())
    return SavedRun(opened, front, (Limit("cost", high=5),), pins=(Pin(front.plans[1], "A", "B"),))


@pytest.fixture
def saved(tmp_path):
    save_run(picnic_run(), tmp_path / "run.stockfront")
    return tmp_path / "run.stockfront"


def rewrite(path, name, change):
    with zipfile.ZipFile(path) as archive:
        members = {each: archive.read(each) for each in archive.namelist()}
    members[name] = change(members[name])
    with zipfile.ZipFile(path, "w") as archive:
        for each, content in members.items():
            archive.writestr(each, content)


def test_every_kind_of_cell_comes_back_as_it_was(tmp_path):
    more = {"Best before": datetime.date(2027, 6, 9), "Chilled": True, "Remark": "=1+1 ü\n\ud83d"}
    book = picnic([good("007", 0.1 + 0.2, 3, **more), good("NA")], Budget=1e9, Host="is")
    cells = [[datetime.datetime(2027, 1, 2, 3, 4), 5], [datetime.time(6, 7), None]]
    book = replace(book, extras={"Goods": pd.DataFrame(cells, columns=["is", "B"], dtype=object)})
    save_run(picnic_run(book), tmp_path / "run.stockfront")
    again = open_run(tmp_path / "run.stockfront").opened.book
    assert again.settings == book.settings
    pd.testing.assert_frame_equal(again.frames["Goods"], book.frames["Goods"], check_exact=True)
    pd.testing.assert_frame_equal(again.extras["Goods"], book.extras["Goods"])


def test_a_pinned_plan_is_kept_after_the_front_has_dropped_it(tmp_path):
    run = picnic_run()
    run = replace(run, front=replace(run.front, plans=run.front.plans[2:]))
    save_run(run, tmp_path / "run.stockfront")
    again = open_run(tmp_path / "run.stockfront")
    assert len(again.front.plans) == 3 and again.pins[0].plan.values == run.pins[0].plan.values


@pytest.mark.parametrize("version", range(1, FORMAT + 1))
def test_a_file_of_each_format_still_opens(version):
    run = open_run(HERE / f"format-{version}.stockfront")
    assert run.caveat == "" and run.opened.model.name == "Replenishment"
    assert (run.limits, run.priorities.steps) == (
        (Limit("total_cost", high=1e6),),
        {"order_cost": 2},
    )
    assert [(pin.label, pin.note) for pin in run.pins] == [("Lean", "Agreed on Monday.")]
    assert run.picked is run.pins[0].plan and run.picked in run.front.plans
    assert run.what_if.tried[0].title == "Dearer flour" and run.what_if.behind.front.plans
    assert run.edited_plan.edits[0].cells[0].column == "Batches"


def test_any_damage_is_refused_in_words_or_does_no_harm(saved):
    whole, random = saved.read_bytes(), np.random.default_rng(0)
    values, refused = open_run(saved).front.values, 0
    broken = [b"", b"Material;Quantity", whole[: len(whole) // 2]]
    for place in random.integers(len(whole), size=40).tolist():
        broken.append(whole[:place] + bytes([whole[place] ^ 0xFF]) + whole[place + 1 :])
    for content in broken:
        saved.write_bytes(content)
        try:
            np.testing.assert_equal(open_run(saved).front.values, values)
        except Refusal as refusal:
            refused += "run.stockfront is damaged" in str(refusal)
    assert refused > 25


def test_a_newer_file_and_a_missing_one_say_what_to_do(saved):
    rewrite(saved, "stockfront.json", lambda _: json.dumps({"format": 99, "written_by": "7.0"}))
    with pytest.raises(Refusal, match=r"saved by Stockfront 7\.0, in a newer format.*Update"):
        open_run(saved)
    with pytest.raises(Refusal, match="cannot be read"):
        open_run(saved.with_name("gone.stockfront"))


def test_a_pickled_array_is_refused(saved):
    pickled = io.BytesIO()
    np.save(pickled, np.array([{}], object))
    rewrite(saved, "arrays/float64.npy", lambda _: pickled.getvalue())
    with pytest.raises(Refusal, match="damaged"):
        open_run(saved)


@pytest.mark.parametrize("words", [(b'"packs"', b'"crates"'), (b'"Bread"', b'"Cake"')])
def test_plans_in_an_unknown_form_are_left_out_and_the_data_opens(saved, words):
    rewrite(saved, "plans.json", lambda content: content.replace(*words))
    run = open_run(saved)
    assert run.opened.is_usable and run.front is None and "cannot read its plans" in run.caveat


def test_plans_are_scored_again_and_a_difference_is_told(saved, monkeypatch):
    evaluate = Picnic.evaluate
    monkeypatch.setattr(Picnic, "evaluate", lambda model, shop, n: evaluate(model, shop, n * 0.5))
    run = open_run(saved)
    assert run.front.best("joy") == 4.5 and not run.front.bounds and "differently" in run.caveat


def test_a_process_that_dies_in_a_save_leaves_the_last_file_whole(saved):
    before = saved.read_bytes()
    script = (
        "import os, sys, pathlib, numpy; from io_excel.saved.container import write_documents\n"
        "numpy.save = lambda *_, **__: os._exit(9)\n"
        "write_documents(pathlib.Path(sys.argv[1]), {'data': [numpy.ones(9), *range(99_999)]})"
    )
    ended = subprocess.run([sys.executable, "-c", script, saved], cwd=HERE.parents[2], check=False)
    (half_written,) = saved.parent.glob(".run.stockfront.*")
    assert ended.returncode == 9 and half_written.stat().st_size
    assert saved.read_bytes() == before


def test_a_studys_network_chart_keeps_its_marks_and_todays_network(tmp_path):
    sites = pd.DataFrame({"Site": ["A", "B"], "Mark": [Mark.NONE, Mark.DOWN]})
    lanes = pd.DataFrame({"From": ["A"], "To": ["B"], "Flow": [2.5]})
    today = Chart("Flows", ChartKind.NETWORK, lanes[:0], "From", ("Flow",), sites=sites[::-1])
    report = Report(charts=(replace(today, frame=lanes, sites=sites, today=today),))
    result = StudyResult(COMPARE, report, {}, RunOptions(), None, None, 1.0, False)
    save_run(replace(picnic_run(), studies=(result,)), tmp_path / "run.stockfront")
    (chart,) = open_run(tmp_path / "run.stockfront").studies[0].report.charts
    assert chart.sites["Mark"].tolist() == [Mark.NONE, Mark.DOWN]
    assert chart.frame.to_csv() == lanes.to_csv()
    assert chart.today.frame.empty and chart.today.sites["Site"].tolist() == ["B", "A"]
