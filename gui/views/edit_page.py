"""A plan's rows to change, add, delete and lock, under its costs and over its broken rules."""

from __future__ import annotations

import math

from gui import formats
from gui.session import LazyPage, Session
from gui.views.draft_editor import DraftEditor
from gui.views.problem_list import ProblemList
from gui.widgets import parts
from gui.widgets.tiles import Tiles
from solvers.core.objective import Objective
from solvers.core.problems import Place, Problem, Severity
from solvers.core.report import Figure

MAX_TILES = 7


class EditPage(LazyPage):
    def __init__(self, session: Session) -> None:
        editing = session.editing
        super().__init__(session, editing.changed, session.studying.changed)
        self.editor, self.tiles = DraftEditor(editing.draft, of_plan=True), Tiles()
        self.title, self.standing = parts.label(role="title"), parts.Line(role="muted")
        self.keep = parts.button("Make it my plan", lambda: editing.adopt(search=False))
        self.keep.setToolTip("It becomes Your plan, to read, stress and export")
        self.optimise = parts.button("", lambda: editing.adopt(search=True), "primary", "play")
        top = parts.row(4, self.title, 6, self.standing, None, self.keep, self.optimise)
        self.verdict, self.problems = parts.Line(role="heading"), ProblemList()
        heading = parts.row(self.verdict, margins=(9, 4, 8, 0))
        below = parts.card(parts.column(heading, self.problems, margins=5, spacing=4))
        split = parts.Splitter("edit", True, (self.editor, 80), (below, 20))
        self.setLayout(parts.column(top, self.tiles, split, spacing=parts.GAP))
        self.editor.finish_typing_for(self.keep, self.optimise)
        self.setFocusProxy(self.editor)
        self.problems.place_chosen.connect(self.editor.go_to)

    def refresh(self) -> None:
        editing, opened = self.session.editing, self.session.choice.opened
        if opened is None or opened.model is None or not editing.title:
            return
        plan, locked = editing.scored, editing.locked_rows
        self.title.setText(f"Edit {editing.title}")
        self.standing.setText(f"A copy  ·  {formats.counted(len(editing.draft.edits), 'change')}")
        self.editor.setEnabled(editing.draft.book is not None)
        is_ready = plan is not None and not editing.working.is_busy
        self.keep.setEnabled(is_ready)
        self.optimise.setEnabled(is_ready and bool(locked) and not self.session.studying.running)
        self.optimise.setVisible(locked is not None)
        rows = formats.counted(locked, "locked row") if locked else "locked rows"
        self.optimise.setText(f" Optimise around {rows}")
        objectives = opened.model.objectives(opened.data)
        unknown = [math.nan] * len(objectives)
        values, before = (plan.values, editing.before) if plan else (unknown, unknown)
        axes = formats.display_order(objectives)[:MAX_TILES]
        self.tiles.show_figures(
            [_objective_figure(objectives[a], values[a], before[a]) for a in axes]
        )
        if not editing.working.is_busy:
            self._show_problems()

    def _show_problems(self) -> None:
        editing = self.session.editing
        plan, book = editing.scored, editing.draft.book
        tables = {each.name for each in book.schema.tables if each.is_plan} if book else ()
        broken = [
            Problem(Severity.ERROR, each.message, Place(table=each.table, row=each.row), each.rule)
            for each in (plan.evaluation.broken_rules if plan else ())
        ]
        others = [
            each
            for each in editing.problems
            if each.severity is Severity.ERROR
            or (each.severity is Severity.WARNING and each.place.table in tables)
        ]
        if plan is None:
            words = "It cannot be costed until this is mended" if others else "The plan is empty"
        else:
            words = formats.counted(len(broken), "broken rule") if broken else "No rule is broken"
        self.verdict.setText(words)
        self.problems.show_problems([*broken, *others])
        self.editor.mark([*broken, *others])


def _objective_figure(objective: Objective, value: float, before: float) -> Figure:
    """Make an objective's tile. Any change from `before` stands in the place of the unit."""
    change = formats.amount(abs(value - before), objective.kind)
    is_same = not change or math.isclose(value, before, rel_tol=1e-9, abs_tol=1e-9)
    beside = objective.unit if is_same else f"{'+' if value > before else '−'}{change}"
    was = "" if is_same else f"\nBefore your changes: {formats.objective_text(objective, before)}"
    return Figure(objective.name, value, objective.kind, beside, objective.help + was)
