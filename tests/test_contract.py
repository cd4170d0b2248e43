"""What every model promises. The toy model proves that the core needs no model's name."""

import re
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from io_excel.commands.arguments import OWN_COMMANDS
from io_excel.jobs.export import export_plan
from io_excel.jobs.new_workbook import write_example, write_template
from io_excel.jobs.open import open_book, open_workbook
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from io_excel.jobs.saved_run import open_run, save_run
from io_excel.jobs.solve import solve
from solvers import registry
from solvers.core.front import Front
from solvers.core.objective import Limit, deciding, signs
from solvers.core.options import DEFAULT_METHOD, RunOptions
from solvers.core.problems import Severity
from solvers.decision.differences import differences
from solvers.decision.picking import pick
from solvers.decision.shortlist import Pin
from solvers.engines.pool import InlinePool
from tests.toy_model import Picnic

MODELS = [*registry.MODELS, Picnic()]
FEW_STEPS = RunOptions(time_limit=None, steps=2, seed=1)
MOST_TYPED_IN = 60


@dataclass
class Solved:
    opened: Opened
    front: Front


@pytest.fixture(scope="module", params=MODELS, ids=lambda model: model.slug)
def model(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(registry, "MODELS", MODELS)
        yield request.param


@pytest.fixture(scope="module")
def solved(model):
    opened = open_book(model.example(), Path("example.xlsx"))
    assert opened.is_usable, opened.problems
    front = solve(opened, FEW_STEPS, InlinePool())
    assert front.plans, front.message
    return Solved(opened, front)


def messages(opened, severity):
    return [str(problem) for problem in opened.problems if problem.severity is severity]


def assert_same_tables(book, expected):
    for table in expected.schema.tables:
        if not table.is_plan:
            pd.testing.assert_frame_equal(book.table(table.name), expected.table(table.name))
    for setting in expected.schema.settings:
        assert book.setting(setting.name) == expected.setting(setting.name)


def test_declarations_fit_together(model):
    schema = model.schema
    assert re.fullmatch(r"[a-z]+(-[a-z]+)*", model.slug)
    assert model.methods[0].name == DEFAULT_METHOD
    assert not {action.name for action in model.actions} & set(OWN_COMMANDS)
    assert any(table.is_plan for table in schema.tables)
    for table in schema.tables:
        names = [column.name for column in table.columns]
        assert len(set(names)) == len(names) and set(table.key) <= set(names)
        for column in table.columns:
            assert column.help.endswith("."), f"{table.name}: {column.name}"
            assert all(schema.table(other).column(name) for other, name in column.refers_to)


def test_every_plan_breaks_no_rule_and_has_the_objectives_of_its_rows(model, solved):
    opened = solved.opened
    # Typing a plan in prepares the whole book again, so a large front is sampled.
    for plan in solved.front.plans[:: 1 + len(solved.front.plans) // MOST_TYPED_IN]:
        book = opened.book.changed(tables=model.plan_tables(opened.data, plan.decisions))
        book = replace(book, unlisted=model.unlisted(opened.data, plan.decisions))
        typed_in = open_book(book, opened.path).own_plan
        # A plan with no rows cannot be typed in.
        verdict = typed_in.evaluation if typed_in else model.evaluate(opened.data, plan.decisions)
        assert verdict.broken_rules == ()
        assert verdict.values == pytest.approx(plan.values, rel=1e-9)


def test_no_plan_dominates_or_equals_another(solved):
    front = solved.front
    costs = (front.values * signs(front.objectives))[:, deciding(front.objectives)]
    indifference = (costs[:, None] <= costs[None, :]).all(axis=2)
    assert (indifference == np.eye(len(costs), dtype=bool)).all()


def test_no_plan_beats_a_proven_bound(solved):
    front = solved.front
    for objective, sign in zip(front.objectives, signs(front.objectives), strict=True):
        assert sign * front.best(objective.key) >= sign * front.bounds.get(
            objective.key, -sign * np.inf
        )


def test_a_seed_gives_the_same_front(solved):
    again = solve(solved.opened, FEW_STEPS, InlinePool())
    assert again.values.tolist() == solved.front.values.tolist()


def test_an_export_is_a_complete_input_with_the_same_objectives(model, solved, tmp_path):
    opened, front = solved.opened, solved.front
    plan = front.plans[pick(model, opened.data, front.plans)]
    export_plan(opened, plan, front, (), tmp_path / "plan.xlsx")
    again = open_workbook(tmp_path / "plan.xlsx")
    assert messages(again, Severity.ERROR) == []
    assert len(messages(again, Severity.WARNING)) == len(messages(opened, Severity.WARNING))
    assert again.own_plan.values == pytest.approx(plan.values, rel=1e-9)
    assert again.own_plan.evaluation.broken_rules == ()
    assert_same_tables(again.book, opened.book)


def test_a_saved_run_opens_with_the_same_front_limits_selection_and_notes(model, solved, tmp_path):
    opened, front = solved.opened, solved.front
    # Opening scores every plan again, so a large front is sampled.
    front = replace(front, plans=front.plans[:: 1 + len(front.plans) // MOST_TYPED_IN])
    plan, limits = front.plans[-1], (Limit(front.objectives[0].key, high=1e9),)
    run = SavedRun(opened, front, limits, plan, (Pin(plan, "Lean", "Agreed."),))
    save_run(run, tmp_path / "run.stockfront")
    again = open_run(tmp_path / "run.stockfront")
    assert (again.caveat, again.limits, again.front.bounds) == ("", limits, front.bounds)
    assert [(p.number, p.values) for p in again.front.plans] == [
        (p.number, p.values) for p in front.plans
    ]
    assert again.pins == (Pin(again.picked, "Lean", "Agreed."),)
    assert_same_tables(again.opened.book, opened.book)
    tables = model.plan_tables(again.opened.data, again.picked.decisions)
    for name, rows in model.plan_tables(opened.data, plan.decisions).items():
        pd.testing.assert_frame_equal(tables[name], rows)


def test_plans_that_differ_have_rows_that_differ(model, solved):
    def differing(*plans):
        tables = [model.plan_tables(solved.opened.data, plan.decisions) for plan in plans]
        return sum(
            len(differences(model.schema.table(name), [each[name] for each in tables]).keys)
            for name in tables[0]
        )

    first, last = solved.front.plans[0], solved.front.plans[-1]
    assert differing(first, first) == 0
    assert (differing(first, last) > 0) == (first is not last)


@pytest.mark.parametrize("sources", [False, True], ids=["one workbook", "separate files"])
def test_the_written_example_reads_as_it_was(model, tmp_path, sources):
    if sources and not model.example_sources():
        pytest.skip("It has no example in separate files")
    write_example(model, tmp_path / "example.xlsx", sources)
    opened = open_workbook(tmp_path / "example.xlsx")
    assert messages(opened, Severity.ERROR) == []
    assert_same_tables(opened.book, model.example())


def test_the_template_opens_says_what_is_missing_and_works_once_filled_in(model, tmp_path):
    path, example = tmp_path / "template.xlsx", model.example()
    write_template(model, path)
    empty = open_workbook(path)
    assert empty.model is model and not empty.questions
    assert messages(empty, Severity.ERROR)

    workbook = openpyxl.load_workbook(path)
    for name, value, *_ in workbook["Settings"].iter_rows(min_row=2):
        value.value = example.settings.get(name.value, value.value)
    for name, frame in example.frames.items():
        headers = [cell.value for cell in workbook[name][1]]
        for row in frame.reindex(columns=headers).astype(object).to_numpy():
            workbook[name].append([None if pd.isna(cell) else cell for cell in row])
    workbook.save(path)
    assert messages(open_workbook(path), Severity.ERROR) == []
