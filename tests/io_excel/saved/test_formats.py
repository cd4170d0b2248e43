"""Files of each format open whole, also in a version that has moved on."""

import copy
import json
import re
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from io_excel.commands.json_text import LazyTables, json_chunks
from io_excel.jobs.export import export_plan
from io_excel.jobs.open import open_workbook
from io_excel.jobs.saved_run import open_run, save_run
from io_excel.saved.migrations import FORMAT
from solvers import registry
from solvers.core.front import Bound
from solvers.core.objective import Limit, Objective
from solvers.core.problems import Refusal
from tests.io_excel.saved.test_saved_run import rewrite
from tests.shared import shared_file

FILES = Path(__file__).parent / "files"
EXPECTED = json.loads((FILES / "expected.json").read_text())
"""As the version that wrote format 1 had them."""
MODELS = {model.slug: model for model in registry.MODELS}
every_model = pytest.mark.parametrize("slug", EXPECTED)
every_format = pytest.mark.parametrize("version", range(1, FORMAT + 1))


@pytest.fixture
def changed(tmp_path):
    """Copies a file, and changes its documents in place by a function for each name."""

    def change(slug="replenishment", version=FORMAT, **changes):
        path = shutil.copy(FILES / f"{version}/{slug}.stockfront", tmp_path / "run.stockfront")
        for name, edit in changes.items():

            def edited(content, edit=edit):
                edit(document := json.loads(content))
                return json.dumps(document)

            rewrite(path, f"{name}.json", edited)
        return path

    return change


def released_axes(values):
    """The values by key, on the axes that the first version had."""
    return {key: value for key, value in values.items() if key != "open_sites"}


def released_values(opened, plan):
    return released_axes(opened.values_by_key(plan.values))


def plans_of(run):
    return {plan.title: released_values(run.opened, plan) for plan in run.front.plans}


def picked_tables(run):
    tables = run.opened.model.plan_tables(run.opened.data, run.picked.decisions)
    return json.loads("".join(json_chunks({"": LazyTables(lambda: tables)})))[""]


def assert_side(run, expected):
    assert plans_of(run) == {title: pytest.approx(v) for title, v in expected["plans"].items()}
    assert run.front.bounds == expected["bounds"]
    assert [
        [pin.plan.title, pin.label, pin.note, [*released_values(run.opened, pin.plan).values()]]
        for pin in run.pins
    ] == [[*words, pytest.approx(values)] for *words, values in expected["pins"]]
    assert picked_tables(run) == expected["picked"]


@every_format
@every_model
def test_a_run_opens_with_its_plans_pins_what_if_and_edited_plan(slug, version, tmp_path):
    first = open_run(FILES / f"{version}/{slug}.stockfront")
    save_run(first, tmp_path / "again.stockfront")
    for run in (first, open_run(tmp_path / "again.stockfront")):
        key = run.front.objectives[0].key
        assert run.caveat == "" and run.limits[0] == Limit(key, high=1e6)
        assert (run.priorities.steps, run.priorities.targets) == ({key: 2}, {key: 100})
        assert_side(run, EXPECTED[slug]["shown"])
        assert_side(run.what_if.behind, EXPECTED[slug]["behind"])
        assert [edit.title for edit in (*run.what_if.edits, *run.what_if.tried)] == ["A change"] * 2
        assert run.edited_plan.before == pytest.approx(run.picked.values)
        assert run.edited_plan.start.replaced and run.edited_plan.edits[0].title == "Typed"
    export_plan(run.opened, run.picked, run.front, (), tmp_path / "plan.xlsx")


@every_format
def test_a_locked_order_and_the_extra_axis_survive(version):
    run = open_run(FILES / f"{version}/replenishment.stockfront")
    assert (run.extra_axis, set(run.readings.values())) == ("shortage_chance", {0.25})
    assert Limit("shortage_chance", high=0.5) in run.limits
    for plan, references in ((run.picked, ["PO-7"]), (run.pins[1].plan, ["PO-7", "PO-6"])):
        report = run.opened.model.report(run.opened.data, plan.decisions)
        orders = next(table.frame for table in report.tables if table.name == "Orders")
        assert orders["Reference"].dropna().tolist() == references
        assert orders["Reference"][orders["Locked"].eq(True)].tolist() == ["PO-7"]


@every_model
def test_an_export_of_the_first_version_opens_with_its_plan(slug):
    opened = open_workbook(FILES / f"1/{slug}-export.xlsx")
    values = released_values(opened, opened.own_plan)
    assert [*values.values()] == pytest.approx(EXPECTED[slug]["export"])
    assert not opened.own_plan.evaluation.broken_rules


@every_model
def test_the_released_files_open_whole(slug):
    expected = json.loads(shared_file("released/1/expected.json").read_text())[slug]
    run = open_run(shared_file(f"released/1/{slug}.stockfront"))
    keys = [objective.key for objective in run.front.objectives]
    assert (run.caveat, len(run.front.plans)) == ("", expected["plans"])
    sums = dict(zip(keys, run.front.values.sum(axis=0), strict=True))
    assert released_axes(sums) == pytest.approx(expected["sums"], abs=1e-3)
    assert [(pin.label, pin.note) for pin in run.pins] == [("Monday", "Agreed with purchasing")]
    export = open_workbook(shared_file(f"released/1/{slug}-export.xlsx"))
    assert released_values(export, export.own_plan) == pytest.approx(expected["export"])


@every_model
def test_this_version_writes_the_tags_of_its_format_and_no_python_name(slug, tmp_path):
    def tags(value, path=()):
        items = value.items() if isinstance(value, dict) else ()
        if isinstance(value, list):
            items = (("", each) for each in value)
        return {path}.union(*(tags(each, (*path, key)) for key, each in items))

    kept = FILES / f"{FORMAT}/{slug}.stockfront"
    save_run(open_run(kept), tmp_path / "again.stockfront")
    with zipfile.ZipFile(kept) as old, zipfile.ZipFile(tmp_path / "again.stockfront") as new:
        for name in (name for name in old.namelist() if name.endswith(".json")):
            assert tags(json.loads(old.read(name))) <= tags(json.loads(new.read(name)))
            assert not re.search(rb'"record"|solvers|siting|Schedule', new.read(name))


@every_format
@every_model
def test_plans_keep_their_meaning_where_a_version_lists_things_in_another_order(
    slug, version, monkeypatch
):
    model = MODELS[slug]
    prepare = model.prepare

    def reversing(book, problems):
        rows = {t.name: book.frames.get(t.name) for t in book.schema.tables if not t.is_plan}
        turned = {name: frame[::-1] for name, frame in rows.items() if frame is not None}
        return prepare(book.changed(tables=turned), problems)

    monkeypatch.setattr(model, "prepare", reversing)
    run = open_run(FILES / f"{version}/{slug}.stockfront")
    assert run.caveat == ""
    for title, values in plans_of(run).items():
        assert values == pytest.approx(EXPECTED[slug]["shown"]["plans"][title])


def test_an_order_finds_its_offer_by_its_date_where_the_validity_differs(changed):
    def merge(plans):
        for key in plans["decisions"]["keys"]["offer"]:
            key["items"][4:] = None, None

    run = open_run(changed(plans=merge))
    assert run.caveat == ""
    assert_side(run, EXPECTED["replenishment"]["shown"])


@every_format
def test_one_more_axis_keeps_the_bounds_and_raises_no_caveat(version, monkeypatch):
    model = MODELS["replenishment"]
    objectives, evaluate = model.objectives, model.evaluate

    def with_carbon(data, decisions):
        evaluation = evaluate(data, decisions)
        return replace(evaluation, values=(7.0, *evaluation.values))

    carbon = Objective("carbon", "Carbon", "")
    monkeypatch.setattr(model, "objectives", lambda data: (carbon, *objectives(data)))
    monkeypatch.setattr(model, "evaluate", with_carbon)
    run = open_run(FILES / f"{version}/replenishment.stockfront")
    assert (run.caveat, run.front.bounds) == ("", EXPECTED["replenishment"]["shown"]["bounds"])
    assert run.edited_plan.before == pytest.approx(run.picked.values)
    assert np.isnan(run.front.history[-1].best["carbon"])


def test_an_axis_that_this_version_lacks_is_named_and_the_rest_stays(changed):
    def plans(document):
        search, limit = document["search"], {"carbon": [0, 5]}
        for plan in document["front"]:
            plan["values"]["carbon"] = 7
        search["limits"] = limit
        search["bounds"] += [
            {"key": "carbon", "value": 1, "condition": {}},
            {"key": "order_cost", "value": 1, "condition": limit},
        ]

    def choice(document):
        document["limits"]["carbon"], document["priorities"]["carbon"] = [0, 5], 1

    run = open_run(changed(plans=plans, choice=choice))
    assert 'the axis "carbon"' in run.caveat and "differently" not in run.caveat
    assert_side(run, EXPECTED["replenishment"]["shown"])
    assert len(run.limits) == 2 and not run.front.options.limits
    assert run.priorities.steps == {"order_cost": 2}


@every_format
def test_a_bound_keeps_the_condition_of_the_least_shortage(version):
    front = open_run(FILES / f"{version}/replenishment.stockfront").front
    assert front.proofs == (Bound("total_cost", 460.7, (Limit("shortage_cost", high=0),)),)


def test_in_format_1_such_a_bound_is_dropped_after_a_search_inside_limits(changed):
    def limit(plans):
        plans["search"]["limits"] = {"holding_cost": [0, 99]}

    run = open_run(changed(version=1, plans=limit))
    assert not run.front.proofs and not any(row.bounds for row in run.front.history)
    assert run.what_if.behind.front.proofs and run.caveat == ""


def test_a_bound_that_a_plan_refutes_is_dropped_with_its_history(changed):
    def falsify(plans):
        plans["search"]["bounds"]["total_cost"] = 50

    run = open_run(changed("scenario-network", 1, plans=falsify))
    assert (run.caveat, run.front.bounds) == ("", {"flow_time": 0})
    assert run.front.history[-1].bounds == {"flow_time": 0}


def test_what_this_version_lacks_is_named_and_kept(changed, tmp_path):
    def data(document):
        tables, cells = document["tables"], {"is": "cells", "shape": [4], "items": [1, None, 3, 4]}
        tables["Offers"]["columns"].append(["Rebate", cells])
        tables["Haggling"] = copy.deepcopy(tables["Materials"])
        document["settings"]["Moon"] = "full"

    def edits(document):
        for edit in (*document["what_if"], *document["plan"]["edits"]):
            edit["cells"] += [["Offers", 0, "Rebate", 2], ["Settings", 0, "Moon", "new"]]
            edit["dropped"]["Haggling"] = [0]

    first = open_run(changed(data=data, edits=edits))
    names = 'the setting "Moon", the column "Rebate" of Offers, the table "Haggling".'
    assert names in first.caveat
    assert len(first.what_if.edits[0].cells) == 1 and not first.what_if.edits[0].dropped
    save_run(first, tmp_path / "again.stockfront")
    for run in (first, open_run(tmp_path / "again.stockfront")):
        assert_side(run, EXPECTED["replenishment"]["shown"] | {"bounds": {}})
        book = run.opened.book
        assert book.extras["Offers"]["Rebate"].tolist() == [1, None, 3, 4]
        assert book.extras["Haggling"]["Material"].tolist() == ["Salt", "Flour"]
        assert book.settings["Moon"] == "full" and "Haggling" in run.caveat
        assert run.extra_axis == "shortage_chance"
    export_plan(run.opened, run.picked, run.front, (), tmp_path / "plan.xlsx")
    assert "Rebate" in open_workbook(tmp_path / "plan.xlsx").book.extras["Offers"]


@pytest.mark.parametrize("hook", ["prepare", "decode_plans", "evaluate", "objectives"])
def test_a_fault_of_the_model_is_not_called_damage(hook, monkeypatch):
    monkeypatch.setattr(MODELS["replenishment"], hook, lambda *_: {}["ours"])
    with pytest.raises(KeyError, match="ours"):
        open_run(FILES / "1/replenishment.stockfront")


def places(value, path=()):
    """The path to every value of a JSON document, with only the first item of a long list."""
    if isinstance(value, list):
        value = dict(enumerate(value if len(value) < 8 else value[:1]))
    for key, each in value.items() if isinstance(value, dict) else ():
        yield (*path, key)
        yield from places(each, (*path, key))


def spoil(document, path, junk):
    for key in path[:-1]:
        document = document[key]
    if junk is ...:
        del document[path[-1]]
    else:
        document[path[-1]] = junk


@every_format
@pytest.mark.parametrize("name", ["stockfront", "data", "origin", "plans", "choice", "edits"])
def test_a_malformed_document_is_refused_or_opens(changed, version, name):
    with zipfile.ZipFile(FILES / f"{version}/replenishment.stockfront") as archive:
        paths = list(places(json.loads(archive.read(f"{name}.json"))))
    random = np.random.default_rng(0)
    for at in random.permutation(len(paths))[:12]:
        junk = (..., None, "x", -1, [], {})[random.integers(6)]
        file = changed(version=version, **{name: lambda d, a=at, j=junk: spoil(d, paths[a], j)})
        try:
            open_run(file)
        except Refusal as refusal:
            assert "damaged" in str(refusal) or "lacks" in str(refusal)
