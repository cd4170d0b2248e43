"""The selected plan against others: the trade in a sentence, the figures, the rows that differ."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QMenu, QTabBar

from gui import formats, wording
from gui.background import BackgroundTask
from gui.session import LazyPage, Session
from gui.state import suggestions
from gui.state.choice import ChoiceState
from gui.state.reports import Comparison, compare
from gui.widgets import ui
from gui.widgets.grid import DataGrid
from gui.widgets.grid_model import GridColumn, GridData, frame_columns, list_columns
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.row_match import RowMatch
from solvers.core.schema import Kind, Table

if TYPE_CHECKING:
    from solvers.decision.differences import Differences

MAX_OTHERS = 4


class ComparePane(LazyPage):
    def __init__(self, session: Session) -> None:
        choice = session.choice
        super().__init__(session, choice.selection_changed, choice.pins_changed)
        self.comparison: Comparison | None = None
        self._ticked: list[Plan] | None = None
        """The plans to compare with. None until the planner has ticked or unticked one."""
        self._task = BackgroundTask(self)
        self._requested: list[Plan] = []
        self.title = ui.ElidedLabel(role="title")
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._fill_compare_menu)
        others = ui.button("Compare with", role="menu")
        others.setMenu(self.menu)
        self._sentences = QFormLayout()
        self._sentences.setHorizontalSpacing(14)
        self.figures, self.rows = DataGrid("Side by side"), DataGrid("Rows that differ")
        self.tables = QTabBar(expanding=False)
        self.tables.currentChanged.connect(self._show_differing_rows)
        self._alike = ui.ElidedLabel(role="muted")
        heading = ui.label("Rows that differ", "heading")
        tools = self._alike, *self.rows.row_actions.buttons()
        bar = ui.row(heading, 6, self.tables, None, *tools, margins=(9, 0, 9, 0))
        below = ui.card(ui.column(bar, self.rows, spacing=2), role="")
        split = ui.Splitter("compare", True, (self.figures, 50), (below, 50))
        top = ui.column(ui.row(self.title, None, others), self._sentences, spacing=4)
        top.setContentsMargins(9, 0, 6, 2)
        self.setLayout(ui.column(top, split, margins=(1, 0, 1, 2)))
        choice.reset.connect(self._clear_comparison)

    def refresh(self) -> None:
        """Compare the selected plan with the others in the background, unless already asked for."""
        choice = self.session.choice
        if (opened := choice.opened) is None or choice.selected is None:
            self.title.setText("Select a plan to compare")
            return
        plans = [choice.selected, *self._other_plans()]
        if plans != self._requested:
            self._requested = plans
            self._task.run(lambda: compare(opened, plans), self._show_comparison)
        elif self.comparison is not None:
            self._show_comparison(self.comparison)

    def _other_plans(self) -> list[Plan]:
        """Return the plans to compare with: those ticked, or else pinned, recommended and own."""
        choice, plans = self.session.choice, self._ticked
        if plans is None:
            own = [plan for plan in choice.references if plan.name == OWN_PLAN]
            kept = [*(pin.plan for pin in choice.pins.values()), choice.recommended, *own]
            plans = self._without_selected(kept) or self._without_selected(self._candidates())[:1]
        return self._without_selected(plans)[:MAX_OTHERS]

    def _candidates(self) -> list[Plan]:
        """Return the plans that the menu lists: the reference, pinned and shortlisted ones."""
        choice = self.session.choice
        listed = (*suggestions.pinned_plans(choice), *suggestions.shortlisted_plans(choice))
        return [*choice.references, *(each.plan for each in listed)]

    def _without_selected(self, plans: Sequence[Plan | None]) -> list[Plan]:
        """Return those plans without repeats, None and the selected plan."""
        selected = self.session.choice.selected
        titled = {plan.title: plan for plan in plans if plan is not None}
        return [plan for title, plan in titled.items() if not selected or title != selected.title]

    def _fill_compare_menu(self) -> None:
        """Rebuild the menu of plans to compare with, in which up to `MAX_OTHERS` can be ticked."""
        choice, others = self.session.choice, self._other_plans()
        headlines = {each.plan: each.headline for each in suggestions.shortlisted_plans(choice)}
        self.menu.clear()
        for plan in self._without_selected([*self._candidates(), *others]):
            text = "  ·  ".join(filter(None, (choice.title_of(plan), headlines.get(plan))))
            action = self.menu.addAction(
                formats.button_text(text), partial(self._toggle_compared, plan)
            )
            action.setCheckable(True)
            action.setChecked(plan in others)
            action.setEnabled(plan in others or len(others) < MAX_OTHERS)
        self.menu.addSeparator()
        self.menu.addAction("Pin any other plan to list it here").setEnabled(False)

    def _toggle_compared(self, plan: Plan) -> None:
        """Add the plan to those compared with, or take it out, and compare again."""
        others = self._other_plans()
        self._ticked = [e for e in others if e is not plan] if plan in others else [*others, plan]
        self.refresh()

    def _clear_comparison(self) -> None:
        """Cancel any comparison under way, forget the ticked plans, and empty the pane."""
        self._task.cancel()
        self._ticked, self._requested = None, []
        self._show_comparison(Comparison((), [], []))

    def _show_comparison(self, comparison: Comparison) -> None:
        """Show a comparison: a sentence for each other plan, the figures, and the tables' tabs."""
        choice, self.comparison = self.session.choice, comparison
        plans, headlines = comparison.plans, comparison.headlines
        self.title.setText(choice.title_of(plans[0]) if plans else "")
        while self._sentences.rowCount():
            self._sentences.removeRow(0)
        for other, figures in zip(plans[1:], headlines[1:], strict=True):
            counts = wording.describe_counts(headlines[0], figures, choice.objectives)
            words = suggestions.describe_trade(choice, plans[0], other, counts)
            sentence = ui.label(words, wraps=True)
            sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            against = ui.label(f"against {choice.title_of(other)}", "muted")
            for each in (against, sentence):
                each.setAlignment(Qt.AlignmentFlag.AlignTop)
            self._sentences.addRow(against, sentence)
        axes = self.session.axes.listed
        self.figures.set_content(_figures_table(choice, axes, comparison) if plans else GridData())
        self.figures.fit_columns()
        while self.tables.count() > len(comparison.tables):
            self.tables.removeTab(0)
        for place, (table, rows) in enumerate(comparison.tables):
            if place == self.tables.count():
                self.tables.addTab("")
            self.tables.setTabText(place, f"{table.name} ({formats.fixed(len(rows.keys), 0)})")
        self._show_differing_rows()

    def _show_differing_rows(self) -> None:
        """Show the rows of the current tab's table in which plans differ, and count the rest."""
        comparison, place = self.comparison, self.tables.currentIndex()
        if comparison is None or not 0 <= place < len(comparison.tables):
            self.rows.set_content(GridData())
            return
        table, rows = comparison.tables[place]
        is_alone = len(comparison.plans) == 1
        self.rows.when_empty = "Tick a plan under Compare with." if is_alone else "None differ."
        self._alike.setText("" if is_alone else f"{formats.counted(rows.alike, 'row')} alike")
        self.rows.set_content(_differing_rows_table(table, rows, comparison.plans))


def _figures_table(choice: ChoiceState, axes: Sequence[int], comparison: Comparison) -> GridData:
    """Tabulate the plans' objectives and headline figures, with differences from the first."""
    objectives, plans = choice.objectives, comparison.plans
    names = {objective.name for objective in objectives}
    figures = [figure for figure in comparison.headlines[0] if figure.label not in names]
    labels = [formats.name_with_unit(objectives[axis]) for axis in axes]
    labels += [f"{each.label} ({each.unit})" if each.unit else each.label for each in figures]
    kinds = [*(objectives[axis].kind for axis in axes), *(f.kind for f in figures), Kind.WHOLE]
    by_plan = [
        [
            *(choice.values_of(plan)[axis] for axis in axes),
            *({f.label: f.value for f in own}.get(each.label, math.nan) for each in figures),
            len(plan.evaluation.broken_rules),
        ]
        for plan, own in zip(plans, comparison.headlines, strict=True)
    ]
    columns = list_columns({"": [*labels, "Broken rules"]})

    def add_column(header: str, values: list[float], help: str, signed: bool = False) -> None:
        """Append a column with a value for each row, shown with its sign if `signed`."""
        cells = np.array(list(map(formats.NumberWithKind, values, kinds)), object)
        formatter = _format_difference if signed else _format_amount
        columns.append(GridColumn(header, cells, help=help, formatter=formatter))

    for plan, values in zip(plans, by_plan, strict=True):
        add_column(plan.title, values, choice.title_of(plan))
        if plan is not plans[0]:
            differences = [float(a) - float(b) for a, b in zip(by_plan[0], values, strict=True)]
            help = f"{plans[0].title} less {plan.title}"
            add_column("Difference", differences, help, signed=True)
    return GridData(columns, key_columns=1)


def _differing_rows_table(table: Table, rows: Differences, plans: tuple[Plan, ...]) -> GridData:
    """Tabulate the rows in which plans differ: their keys, then each amount in each plan."""
    kinds = {column.name: column.kind for column in table.columns}
    columns = frame_columns(rows.keys, table.columns)
    columns += [
        GridColumn(f"{name}: {plan.title}", values, kinds.get(name))
        for name, by_plan in rows.amounts.items()
        for plan, values in zip(plans, by_plan, strict=True)
    ]
    return GridData(columns, stands_for=RowMatch(table.name))


def _format_amount(value: formats.NumberWithKind, _: object) -> str:
    """Format a cell's number, rounded as suits its own kind and with no unit."""
    return formats.amount(float(value), value.kind)


def _format_difference(value: formats.NumberWithKind, _: object) -> str:
    """Format a difference with its sign, or as a dash where it is zero."""
    text = formats.points(value) if value.kind is Kind.SHARE else _format_amount(value, _)
    return "+" * (value > 0) + text if value else "–"
