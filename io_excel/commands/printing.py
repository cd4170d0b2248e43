"""What the commands tell the person at the terminal."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

from io_excel.commands.documents import broken_rule_place
from io_excel.jobs.opened import Opened
from io_excel.jobs.run_state import SavedRun
from io_excel.writing.wording import format_value
from solvers.core.front import Front
from solvers.core.objective import statement_order
from solvers.core.plan import Plan
from solvers.core.problem_groups import FEWEST_REPEATS, group_problems
from solvers.core.problems import Problem, Severity
from solvers.core.report import NOTES, Figure, ReportTable
from solvers.core.schema import Kind
from solvers.core.study import StudyResult
from solvers.core.wording import counted

MOST_REPEATS = FEWEST_REPEATS - 1
PARAGRAPH_WIDTH = 96
MOST_BROKEN_RULES = 20
MOST_ROWS, MOST_COLUMNS = 40, 10
"""The largest table that is printed. A larger would not fit a terminal, so it is only named."""


def problem_lines(problems: Sequence[Problem]) -> list[str]:
    """The problems with repeats grouped and cut short, and errors last, where the eye lands."""
    lines = []
    order = list(reversed(Severity))
    for group in sorted(group_problems(problems), key=lambda each: order.index(each.severity)):
        lines.append(f"{group.severity.title()}: {group.title}")
        if group.is_repeat:
            lines += [f"  {problem}" for problem in group.problems[:MOST_REPEATS]]
            lines.append(f"  ... and {len(group.problems) - MOST_REPEATS:,} more.")
    return lines


def plan_lines(opened: Opened, plan: Plan) -> list[str]:
    """The plan's objectives, beside those of the plans to compare it with. The main ones lead."""
    plans = [plan, *(each for each in opened.named_plans if each is not plan)]
    rows = [["", "", *(each.title for each in plans), ""]]
    is_main = True
    for axis in statement_order(opened.objectives):
        objective = opened.objectives[axis]
        if is_main and not (is_main := objective.is_main):
            rows.append([""] * len(rows[0]))
        values = [_format_value(each.values[axis], objective.kind) for each in plans]
        rows.append([objective.name, objective.key, *values, objective.unit])
    breaches = [len(each.evaluation.broken_rules) for each in plans]
    if any(breaches):
        rows.append(["Broken rules", "", *(f"{count:,}" for count in breaches), ""])
    return _aligned_lines(rows, ["<", "<", *">" * len(plans), "<"])


def _aligned_lines(rows: Sequence[Sequence[str]], sides: Sequence[str]) -> list[str]:
    """Pad cells into columns. `sides` has "<" or ">" for each column."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "".join(
            f"  {text:{side}{width}}" for text, side, width in zip(row, sides, widths, strict=True)
        ).rstrip()
        for row in rows
    ]


def broken_rule_lines(opened: Opened, plan: Plan) -> list[str]:
    """A count of the plan's broken rules, and a line for each of the first `MOST_BROKEN_RULES`."""
    broken_rules = plan.evaluation.broken_rules
    if not broken_rules:
        return [f"{plan.title} breaks no rule."]
    lines = [f"{plan.title} breaks {counted(len(broken_rules), 'rule')}:"]
    for broken in broken_rules[:MOST_BROKEN_RULES]:
        place = broken_rule_place(opened, plan, broken)
        lines.append(f"  {f'{place}: ' if place else ''}{broken.rule}. {broken.message}")
    if (more := len(broken_rules) - MOST_BROKEN_RULES) > 0:
        lines.append(f"  ... and {more:,} more, which --json lists.")
    return lines


def search_lines(opened: Opened, front: Front, plan: Plan) -> list[str]:
    """A search's summary: how it ended, the picked `plan`'s values, and each proven bound."""
    found = f"{counted(len(front.plans), 'plan')} in {front.seconds:.1f} s ({front.status})"
    lines = [f"Found {found}. The pick is {plan.title}.", *filter(None, [front.warning])]
    lines += ["", *plan_lines(opened, plan), ""]
    for objective in (front.objectives[axis] for axis in statement_order(front.objectives)):
        # A pick gives way on single objectives by choice, so there the gap is the best plan's.
        is_judged = objective.headline or front.bound_of_its_kind(objective.key, plan)
        judged = plan if is_judged else None
        bound, gap = front.bound(objective.key, judged), front.gap(objective.key, judged)
        if bound is None or gap is None:
            continue
        if objective.headline or (is_judged and gap):
            ending = f"a proven gap of {gap:.2%}"
        elif gap:
            ending = (
                f"and the best found is {_format_value(front.best(objective.key), objective.kind)}"
            )
        else:
            ending = "and one reaches it"
        scope, value = bound.scope(front.objectives), _format_value(bound.value, objective.kind)
        lines.append(f"{objective.name}: no plan{scope} can beat {value}, {ending}.")
    return lines + overview_lines(opened, plan)


def overview_lines(opened: Opened, plan: Plan) -> list[str]:
    """The headline figures and tables of the plan's overview, where the model has one."""
    if (report := opened.overview(plan)) is None:
        return []
    lines = ["", *_figure_lines([each for each in report.figures if each.headline])]
    for table in report.tables:
        if table.headline:
            lines += [*_table_lines(table), *textwrap.wrap(table.help, PARAGRAPH_WIDTH), ""]
    return lines[:-1]


def saved_run_lines(name: str, run: SavedRun, picked: int | None) -> list[str]:
    """What the saved run in the file `name` holds: its plans, the pick and the pins."""
    assert run.opened.model is not None
    plans = run.front.plans if run.front else ()
    lines = [f"{name} is a saved {run.opened.model.name} run with {counted(len(plans), 'plan')}."]
    if run.front is not None and picked is not None:
        lines += search_lines(run.opened, run.front, plans[picked])
    pins = (filter(None, (pin.plan.title, pin.label, pin.note)) for pin in run.pins)
    return [*lines, *(f"Pinned: {' - '.join(words)}" for words in pins)]


def study_lines(result: StudyResult) -> list[str]:
    """A study's status, its figures, and those of its tables that fit a terminal."""
    report = result.report
    lines = [f"{result.study.title}: {result.status} after {result.seconds:.1f} s.", ""]
    lines += _paragraph_lines(report.verdict.splitlines())
    lines += _figure_lines(report.figures)
    for table in report.tables:
        lines += [*_table_lines(table), ""]
    return lines + _paragraph_lines((NOTES, *report.notes) if report.notes else ())


def _figure_lines(figures: Sequence[Figure]) -> list[str]:
    """The figures as aligned lines, with an empty line after any."""
    rows = [[each.label, _format_value(each.value, each.kind), each.unit] for each in figures]
    return [*_aligned_lines(rows, "<><"), ""] if rows else []


def _paragraph_lines(paragraphs: Sequence[str]) -> list[str]:
    """The paragraphs wrapped, each with an empty line after it."""
    return [line for each in paragraphs for line in (*textwrap.wrap(each, PARAGRAPH_WIDTH), "")]


def _table_lines(table: ReportTable) -> list[str]:
    """A table as aligned lines under its name, or just one line if it is empty or too large."""
    frame = table.frame
    if frame.empty:
        return [f"{table.name}: {table.when_empty}"]
    if len(frame) > MOST_ROWS or len(frame.columns) > MOST_COLUMNS:
        return [f"{table.name}: {counted(len(frame), 'row')}, which --out and --json hold."]
    columns = [
        [str(name), *(_format_value(value, table.kinds.get(name)) for value in values)]
        for name, values in frame.items()
    ]
    sides = [">" if dtype.kind in "fiu" else "<" for dtype in frame.dtypes]
    return [table.name, *_aligned_lines(list(zip(*columns, strict=True)), sides)]


def _format_value(value: object, kind: Kind | None) -> str:
    """A value as text for the terminal. A number keeps five digits, or two decimals from 100.

    A percentage keeps two decimals, except near 0 and 100, where the small rest matters.
    """
    import pandas as pd

    if pd.isna(value):
        return ""
    if isinstance(value, float) and kind is Kind.SHARE and 0.01 < abs(value) < 0.999:
        value = round(value, 4)
    if isinstance(value, float) and kind in (None, Kind.NUMBER):
        return format_value(
            round(value, 2) if abs(value) >= 100 else float(f"{value:.5g}"), Kind.NUMBER
        )
    return format_value(value, kind or (Kind.YES_NO if isinstance(value, bool) else Kind.TEXT))
