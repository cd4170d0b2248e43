"""The selected plan against others: the trade in a sentence, the figures, the rows that differ."""

from __future__ import annotations

import math
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFormLayout, QMenu, QTabBar

from gui import formats, search_words, trade_words
from gui.background import Background
from gui.session import Session
from gui.state import offers
from gui.state.choice import Choice
from gui.state.comparison import Comparison, compare
from gui.views.page import LazyPage
from gui.widgets import parts
from gui.widgets.grid import Grid
from gui.widgets.grid_model import Field, Sheet, fields_from, fields_of
from solvers.core.plan import OWN_PLAN, Plan
from solvers.core.schema import Kind, Table

if TYPE_CHECKING:
    from solvers.decision.differences import Differences

MOST_OTHERS = 4


class ComparePane(LazyPage):
    def __init__(self, session: Session) -> None:
        choice = session.choice
        super().__init__(session, choice.selection_changed, choice.pins_changed)
        self.comparison: Comparison | None = None
        self._ticked: list[Plan] | None = None
        """None until the planner has chosen what to compare with."""
        self._working = Background(self)
        self._asked: list[Plan] = []
        self.title = parts.Line(role="title")
        self.menu = QMenu(self)
        self.menu.aboutToShow.connect(self._list_plans)
        others = parts.button("Compare with", role="menu")
        others.setMenu(self.menu)
        self._sentences = QFormLayout()
        self._sentences.setHorizontalSpacing(14)
        self.figures, self.rows = Grid("Side by side"), Grid("Rows that differ")
        self.tables = QTabBar(expanding=False)
        self.tables.currentChanged.connect(self._show_rows)
        self._alike = parts.Line(role="muted")
        heading = parts.label("Rows that differ", "heading")
        bar = parts.row(heading, 6, self.tables, None, self._alike, margins=(9, 0, 9, 0))
        below = parts.card(parts.column(bar, self.rows, spacing=2), role="")
        split = parts.Splitter("compare", True, (self.figures, 50), (below, 50))
        top = parts.column(parts.row(self.title, None, others), self._sentences, spacing=4)
        top.setContentsMargins(9, 0, 6, 2)
        self.setLayout(parts.column(top, split, margins=(1, 0, 1, 2)))
        choice.reset.connect(self._forget)

    def refresh(self) -> None:
        choice = self.session.choice
        if (opened := choice.opened) is None or choice.selected is None:
            self.title.setText("Select a plan to compare")
            return
        plans = [choice.selected, *self._others()]
        if plans != self._asked:
            self._asked = plans
            self._working.run(lambda: compare(opened, plans), self._show)
        elif self.comparison is not None:
            self._show(self.comparison)

    def _others(self) -> list[Plan]:
        """Unless the planner says otherwise: what they have pinned, and their own plan."""
        choice, plans = self.session.choice, self._ticked
        if plans is None:
            own = [plan for plan in choice.named if plan.name == OWN_PLAN]
            kept = [*(pin.plan for pin in choice.pins.values()), choice.recommended, *own]
            plans = self._besides(kept) or self._besides(self._on_offer())[:1]
        return self._besides(plans)[:MOST_OTHERS]

    def _on_offer(self) -> list[Plan]:
        choice = self.session.choice
        listed = (*offers.pinned(choice), *offers.shortlisted(choice))
        return [*choice.named, *(offer.plan for offer in listed)]

    def _besides(self, plans: list[Plan] | list[Plan | None]) -> list[Plan]:
        selected = self.session.choice.selected
        titled = {plan.title: plan for plan in plans if plan is not None}
        return [plan for title, plan in titled.items() if not selected or title != selected.title]

    def _list_plans(self) -> None:
        choice, others = self.session.choice, self._others()
        headlines = {offer.plan: offer.headline for offer in offers.shortlisted(choice)}
        self.menu.clear()
        for plan in self._besides([*self._on_offer(), *others]):
            text = "  ·  ".join(filter(None, (choice.title(plan), headlines.get(plan))))
            action = self.menu.addAction(formats.caption(text), partial(self._tick, plan))
            action.setCheckable(True)
            action.setChecked(plan in others)
            action.setEnabled(plan in others or len(others) < MOST_OTHERS)
        self.menu.addSeparator()
        self.menu.addAction("Pin any other plan to list it here").setEnabled(False)

    def _tick(self, plan: Plan) -> None:
        others = self._others()
        self._ticked = [e for e in others if e is not plan] if plan in others else [*others, plan]
        self.refresh()

    def _forget(self) -> None:
        self._working.cancel()
        self._ticked, self._asked = None, []
        self._show(Comparison((), [], []))

    def _show(self, comparison: Comparison) -> None:
        choice, self.comparison = self.session.choice, comparison
        plans, headlines = comparison.plans, comparison.headlines
        self.title.setText(choice.title(plans[0]) if plans else "")
        while self._sentences.rowCount():
            self._sentences.removeRow(0)
        for other, figures in zip(plans[1:], headlines[1:], strict=True):
            counts = trade_words.count_words(headlines[0], figures)
            values = choice.values_of(plans[0]), choice.values_of(other)
            words = trade_words.sentence(choice.objectives, *values, counts)
            sentence = parts.label(words, wraps=True)
            sentence.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            against = parts.label(f"against {choice.title(other)}", "muted")
            for each in (against, sentence):
                each.setAlignment(Qt.AlignmentFlag.AlignTop)
            self._sentences.addRow(against, sentence)
        self.figures.show_sheet(side_by_side(choice, comparison) if plans else Sheet())
        self.figures.fit_columns()
        while self.tables.count() > len(comparison.tables):
            self.tables.removeTab(0)
        for place, (table, rows) in enumerate(comparison.tables):
            if place == self.tables.count():
                self.tables.addTab("")
            self.tables.setTabText(place, f"{table.name} ({formats.fixed(len(rows.keys), 0)})")
        self._show_rows()

    def _show_rows(self) -> None:
        comparison, place = self.comparison, self.tables.currentIndex()
        if comparison is None or not 0 <= place < len(comparison.tables):
            self.rows.show_sheet(Sheet())
            return
        table, rows = comparison.tables[place]
        is_alone = len(comparison.plans) == 1
        self.rows.when_empty = "Tick a plan under Compare with." if is_alone else "None differ."
        self._alike.setText("" if is_alone else f"{formats.counted(rows.alike, 'row')} alike")
        self.rows.show_sheet(_rows_sheet(table, rows, comparison.plans))


def side_by_side(choice: Choice, comparison: Comparison) -> Sheet:
    objectives, plans = choice.objectives, comparison.plans
    axes = search_words.leading(objectives)
    names = {objective.name for objective in objectives}
    figures = [figure for figure in comparison.headlines[0] if figure.label not in names]
    labels = [formats.with_unit(objectives[axis]) for axis in axes]
    labels += [f"{each.label} ({each.unit})" if each.unit else each.label for each in figures]
    kinds = [*(objectives[axis].kind for axis in axes), *(f.kind for f in figures), Kind.WHOLE]
    columns = [
        [
            *(choice.values_of(plan)[axis] for axis in axes),
            *({f.label: f.value for f in own}.get(each.label, math.nan) for each in figures),
            len(plan.evaluation.broken_rules),
        ]
        for plan, own in zip(plans, comparison.headlines, strict=True)
    ]
    fields = fields_from({"": [*labels, "Broken rules"]})

    def add(header: str, values: list[float], help: str, signed: bool = False) -> None:
        cells = np.array(list(map(formats.Written, values, kinds)), object)
        fields.append(Field(header, cells, help=help, show=_signed if signed else _plain))

    for plan, values in zip(plans, columns, strict=True):
        add(plan.title, values, choice.title(plan))
        if plan is not plans[0]:
            apart = np.subtract(columns[0], values).tolist()
            add("Difference", apart, f"{plans[0].title} less {plan.title}", signed=True)
    return Sheet(fields, key_columns=1)


def _rows_sheet(table: Table, rows: Differences, plans: tuple[Plan, ...]) -> Sheet:
    kinds = {column.name: column.kind for column in table.columns}
    fields = fields_of(rows.keys, kinds, {column.name: column.help for column in table.columns})
    fields += [
        Field(f"{name}: {plan.title}", values, kinds.get(name))
        for name, columns in rows.amounts.items()
        for plan, values in zip(plans, columns, strict=True)
    ]
    return Sheet(fields)


def _plain(value: formats.Written, _: object) -> str:
    return formats.amount(float(value), value.kind)


def _signed(value: formats.Written, _: object) -> str:
    return "+" * (value > 0) + _plain(value, _) if value else "–"
