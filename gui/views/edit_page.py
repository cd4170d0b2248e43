"""A plan's rows to change, add, delete and lock, under its costs and over its broken rules."""

from __future__ import annotations

import math

from gui import formats
from gui.session import LazyPage, Session
from gui.views.book_editor import BookEditor
from gui.views.problem_list import ProblemList
from gui.widgets import ui
from gui.widgets.tiles import FigureTiles
from solvers.core.objective import Objective, main_axes
from solvers.core.problems import Place, Problem, Severity
from solvers.core.report import Figure

MAX_TILES = 7


class EditPage(LazyPage):
    def __init__(self, session: Session) -> None:
        editor = session.plan_editor
        super().__init__(session, editor.changed, session.studies.changed)
        self.editor, self.tiles = BookEditor(editor.edited, of_plan=True), FigureTiles()
        self.title, self.status = ui.label(role="title"), ui.ElidedLabel(role="muted")
        self.keep = ui.button("Make it my plan", lambda: editor.make_own_plan(search=False))
        self.keep.setToolTip("It becomes Your plan, to read, stress and export")
        self.optimise = ui.button("", lambda: editor.make_own_plan(search=True), "primary", "play")
        top = ui.row(4, self.title, 6, self.status, None, self.keep, self.optimise)
        self.rules_status, self.problems = ui.ElidedLabel(role="heading"), ProblemList()
        heading = ui.row(self.rules_status, margins=(9, 4, 8, 0))
        below = ui.card(ui.column(heading, self.problems, margins=5, spacing=4))
        split = ui.Splitter("edit", True, (self.editor, 80), (below, 20))
        self.setLayout(ui.column(top, self.tiles, split, spacing=ui.GAP))
        self.editor.commit_cell_before(self.keep, self.optimise)
        self.setFocusProxy(self.editor)
        self.problems.place_chosen.connect(self.editor.go_to)

    def refresh(self) -> None:
        """Update the title, buttons and objectives' tiles and, once scored, the problems."""
        editor, opened = self.session.plan_editor, self.session.choice.opened
        if opened is None or opened.model is None or not editor.title:
            return
        plan, locked = editor.scored, editor.locked_rows
        self.title.setText(f"Edit {editor.title}")
        parts = ["A copy", formats.counted(len(editor.edited.edits), "change")]
        if editor.start and editor.start.unlisted and opened.model.purchasing:
            parts.append("The orders after the last day stay as they were planned")
        self.status.setText("  ·  ".join(parts))
        self.editor.setEnabled(editor.edited.book is not None)
        is_ready = plan is not None and not editor.task.is_busy
        self.keep.setEnabled(is_ready)
        self.optimise.setEnabled(is_ready and bool(locked) and not self.session.studies.running)
        self.optimise.setVisible(locked is not None)
        rows = formats.counted(locked, "locked row") if locked else "locked rows"
        self.optimise.setText(f" Optimise around {rows}")
        objectives = opened.model.objectives(opened.data)
        unknown = [math.nan] * len(objectives)
        values, before = (plan.values, editor.original_values) if plan else (unknown, unknown)
        axes = main_axes(objectives)[:MAX_TILES]
        self.tiles.show_figures(
            [_objective_figure(objectives[a], values[a], before[a]) for a in axes]
        )
        if not editor.task.is_busy:
            self._show_problems()

    def _show_problems(self) -> None:
        """List the edited plan's broken rules, errors and warnings, and mark their cells."""
        editor = self.session.plan_editor
        plan, book = editor.scored, editor.edited.book
        tables = {each.name for each in book.schema.tables if each.is_plan} if book else ()
        broken = [
            Problem(Severity.ERROR, each.message, Place(table=each.table, row=each.row), each.rule)
            for each in (plan.evaluation.broken_rules if plan else ())
        ]
        others = [
            each
            for each in editor.problems
            if each.severity is Severity.ERROR
            or (each.severity is Severity.WARNING and each.place.table in tables)
        ]
        if plan is None:
            words = "It cannot be costed until this is mended" if others else "The plan is empty"
        else:
            words = formats.counted(len(broken), "broken rule") if broken else "No rule is broken"
        self.rules_status.setText(words)
        self.problems.show_problems([*broken, *others])
        self.editor.mark_problems([*broken, *others])


def _objective_figure(objective: Objective, value: float, before: float) -> Figure:
    """Make an objective's tile. Any change from `before` stands in the place of the unit."""
    change = formats.amount(abs(value - before), objective.kind)
    is_same = not change or math.isclose(value, before, rel_tol=1e-9, abs_tol=1e-9)
    beside = objective.unit if is_same else f"{'+' if value > before else '−'}{change}"
    was = "" if is_same else f"\nBefore your changes: {formats.objective_text(objective, before)}"
    return Figure(objective.name, value, objective.kind, beside, objective.help + was)
