"""What the buyer's changes do: to the line and its order, to the plan's cost, and to production."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from PySide6.QtWidgets import QFrame

from gui import formats, wording
from gui.controllers.buying import LastChange
from gui.session import Session
from gui.state.order_list import OrderList
from gui.views.buyers_list.order_texts import goods_value, money
from gui.widgets import ui
from solvers.core.line_editing import NewShortage, Rounding
from solvers.core.objective import Objective
from solvers.core.schema import Kind

MOST_TROUBLES = 3
"""More broken rules and shortages are counted, and listed in the tooltip."""
MEANING = "A change here also plans that material's later orders again. Other materials stay."
PRICING = "You can go on typing. Orders and exports wait until every change is priced."
PLANNING = "Planning around your changes. Stop keeps the best plan so far."


class EffectsPanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.setProperty("role", "notice")
        self.refusal = ui.label(role="error", wraps=True)
        self.line, self.cost = ui.label(wraps=True), ui.label(role="heading", wraps=True)
        self.meaning = ui.label(role="muted", wraps=True)
        self.troubles = ui.label(role="error", wraps=True)
        self._labels = (self.refusal, self.line, self.cost, self.meaning, self.troubles)
        self.plan_around = ui.button(
            "Plan around my changes", session.buying.plan_around_changes, icon="play"
        )
        self.plan_around.setToolTip("Keep your lines as they are, and plan all the others again")
        cost = ui.row((ui.column(self.cost, self.meaning, spacing=2), 1), self.plan_around)
        parts = self.refusal, self.line, cost, self.troubles
        self.setLayout(ui.column(*parts, margins=(14, 8, 12, 8), spacing=5))
        self.hide()

    def show_effects(self, listed: OrderList | None) -> None:
        """Say what the last change did, and all of them together. With none, take no room."""
        buying, editor = self._session.buying, self._session.plan_editor
        is_edited = editor.is_selected and bool(editor.edited.edits)
        self.refusal.setText(buying.refusal and f"Nothing was changed. {buying.refusal}")
        edited_list = listed if listed and listed.edits else None
        self._describe(edited_list if is_edited else None)
        if buying.is_changing or (buying.is_busy and (is_edited or edited_list)):
            self.cost.setText(wording.describe_pricing(buying.unpriced_count))
            self.meaning.setText(PRICING)
        if buying.is_planning:
            self.meaning.setText(PLANNING)
        for label in self._labels:
            label.setVisible(bool(label.text()))
        self.plan_around.setVisible(is_edited)
        self.plan_around.setEnabled(
            not (buying.is_busy or buying.is_planning or self._session.studies.running)
        )
        self.setVisible(any(label.text() for label in self._labels))

    def _describe(self, listed: OrderList | None) -> None:
        if listed is None:
            for label in self._labels[1:]:
                label.clear()
            return
        last = self._session.buying.last_change(listed)
        self.line.setText(" ".join(_last_change(last, listed)) if last else "")
        self._describe_cost(listed)
        old = listed.original.plan.evaluation.broken_rules if listed.original else ()
        known = {each.message for each in old}
        rules = (each.message for each in listed.plan.evaluation.broken_rules)
        troubles = [*dict.fromkeys(each for each in rules if each not in known)]
        is_grave = bool(troubles) or any(each.order_by is None for each in listed.shortages)
        ui.set_role(self.troubles, "error" if is_grave else "warning")
        troubles += map(_shortage, sorted(listed.shortages, key=lambda x: x.order_by is not None))
        shown, more = troubles[:MOST_TROUBLES], len(troubles) - MOST_TROUBLES
        if more > 0:
            shown[-1] += f" {formats.fixed(more, 0)} more: point here, or see Attention."
        self.troubles.setText("\n".join(shown))
        self.troubles.setToolTip(formats.tooltip("\n".join(troubles)))

    def _describe_cost(self, listed: OrderList) -> None:
        editor = self._session.plan_editor
        result = _moves(listed.opened.objectives, editor.original_values, listed.plan.values)
        changes = formats.counted(len(editor.edited.edits), "change")
        self.cost.setText(f"{changes} to {editor.title}: {result}")
        self.meaning.setText(MEANING)


def _last_change(last: LastChange, listed: OrderList) -> Iterator[str]:
    """Sentences on the line, any rounding, its price, its order's value, and what follows."""
    key, typed = last.changes[0]
    old, new = last.before.line(key) if last.before else None, listed.line(key)
    if len(last.changes) > 1 or (line := new or old) is None:
        yield f"{last.result.edit.title}."
    else:
        unit, currency = line.now.unit, line.now.currency
        was, now = (x.now.quantity if x else 0.0 for x in (old, new))
        values = (x.now.value if x else 0.0 for x in (old, new))
        quantity = f"{formats.exact_text(was)} → {_quantity(now, unit)}"
        worth = f"{money(next(values), '')} → {money(next(values), currency)}"
        yield f"{f'{key.material} {line.now.description}'.strip()}: {quantity}, {worth}."
        if (rounding := last.result.roundings[0]) is not Rounding.NONE:
            to = {
                Rounding.PACK: f"up to whole packs of {_quantity(key.batch_size, unit)}",
                Rounding.MINIMUM: "up to the offer's minimum",
                Rounding.MAXIMUM: "down to the offer's maximum",
            }
            yield f"Your {formats.exact_text(typed)} was rounded {to[rounding]}."
        if old and new and was and now and old.now.unit_price != new.now.unit_price:
            before, after = (formats.exact_text(x.now.unit_price, Kind.MONEY) for x in (old, new))
            verb = "reaches" if new.now.unit_price < old.now.unit_price else "loses"
            yield f"It {verb} a price break: {before} → {f'{after} {currency}'.strip()}."
        if last.before and (first := last.before.order(key)) and (then := listed.order(key)):
            yield f"The order: {goods_value(first.now)} → {goods_value(then.now)}."
    if count := last.result.later_orders:
        yield f"{formats.counted(count, 'later order')} changed to make up for it."
    if count := last.result.transfers:
        yield f"{formats.counted(count, 'transfer')} changed to follow."


def _moves(objectives: Sequence[Objective], before: Sequence[float], now: Sequence[float]) -> str:
    """The change in the headline cost, and in each share that decides, such as a service level."""
    parts = []
    for each, old, new in zip(objectives, before, now, strict=False):
        if each.kind is Kind.SHARE and each.decides:
            first, then = (formats.percent(value, 4) for value in (old, new))
            change = f"stays {first}" if first == then else f"{first} → {then}"
            parts.append(f"{each.name} {change}")
        elif each.headline and not math.isnan(old):
            sign = "+" if new > old else "−"
            is_same = not round(new - old, 2)
            change = "stays the same" if is_same else sign + money(abs(new - old), each.unit)
            parts.insert(0, f"{each.name} {change}")
    return ", ".join(parts)


def _shortage(short: NewShortage) -> str:
    name = f"{short.material} {short.description}".strip()
    remedy = ". No new order can come by then."
    if short.order_by is not None:
        remedy = f", unless more is ordered by {formats.cell_text(short.order_by)}."
    return (
        f"{name} runs short from {formats.cell_text(short.first_day)}, by up to "
        f"{_quantity(short.quantity, short.unit)}{remedy}"
    )


def _quantity(quantity: float, unit: str) -> str:
    return f"{formats.number(quantity, 9)} {unit}".strip()
