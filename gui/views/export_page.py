"""What will be written, the button that writes it, and what else the model can make of a plan."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from gui import formats, wording
from gui.menus import Menus
from gui.session import LazyPage, Session
from gui.widgets import ui
from solvers.core.plan import Plan

WIDTH = 820


class ExportPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        choice = session.choice
        super().__init__(
            session,
            session.availability_changed,
            choice.front_changed,
            session.reports.ready,
            choice.pins_changed,
        )
        self.title = ui.label(role="title")
        about = (
            "One new workbook with this plan, its reports and all of your input. Your own file is "
            "not changed. Edit the export in Excel and open it here to see what your edits cost."
        )
        self._names, self._values = ui.label(), ui.label(role="heading")
        self._values.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._names.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts = {name: ui.label(wraps=True) for name in ("Limits", "Search", "Sheets")}
        form = QGridLayout()
        form.setHorizontalSpacing(26)
        form.setVerticalSpacing(14)
        form.setColumnStretch(1, 1)
        plan = ui.card(ui.row(self._names, 20, self._values, None), role="")
        for line, (name, fact) in enumerate({"Plan": plan, **self.facts}.items()):
            form.addWidget(ui.label(name, "muted"), line, 0, Qt.AlignmentFlag.AlignTop)
            form.addWidget(fact, line, 1)
        self.warning = ui.label(role="error", wraps=True)
        self.export = ui.button_for(menus.export, "Export…", "primary", "tray-arrow-down")
        pdf = ui.button_for(menus.export_pdf, "Decision as PDF…", icon="file-document-outline")
        save = ui.button_for(menus.save, "Save the run", icon="content-save-outline")
        lines = (self.title, ui.label(about, "muted", wraps=True), 6, form, self.warning, 6)
        buttons = ui.row(self.export, pdf, save, None)
        main = ui.card(ui.column(*lines, buttons, margins=22))
        self._actions = ui.column(spacing=ui.GAP)
        self._orders = _orders_card(menus)
        content = ui.column(14, main, self._orders, self._actions, None, spacing=ui.GAP)
        self.setLayout(ui.column(ui.scrolled(ui.centred(content, WIDTH))))
        choice.reset.connect(self._build_action_cards)

    def refresh(self) -> None:
        """Show the selected plan's values, the limits, search, sheets to write, and any warning."""
        choice, report = self.session.choice, self.session.reports.selected_report()
        if (plan := choice.selected) is None:
            return
        self._orders.setVisible(self.session.orders.is_available)
        self.title.setText(f"Export {choice.title_of(plan)}")
        lines = choice.objective_values(plan)
        self._names.setText("\n".join(objective.name for objective, _ in lines))
        self._values.setText("\n".join(formats.objective_text(*line) for line in lines))
        limits = [formats.limit_text(choice.objectives, each) for each in choice.limits.values()]
        found = f"{formats.counted(len(choice.plans), 'plan')} found" if choice.front else "Not run"
        tables = [table.name for table in report.tables] if report else ["…"]
        for name, text in (
            ("Limits", "\n".join(limits) or "None"),
            (
                "Search",
                "  ·  ".join(filter(None, (found, wording.describe_gap(choice.front, plan)))),
            ),
            ("Sheets", f"Summary, {', '.join(tables)}, then the charts and your input"),
        ):
            self.facts[name].setText(text)
        self.warning.setText(self._warning_text(plan))
        self.warning.setVisible(bool(self.warning.text()))

    def _warning_text(self, plan: Plan) -> str:
        """Return a warning if the plan breaks rules or is outside the limits, or else nothing."""
        choice = self.session.choice
        if broken := len(plan.evaluation.broken_rules):
            return f"This plan has {formats.counted(broken, 'broken rule')}. See the Plan page."
        if plan in choice.plans and plan not in choice.plans_inside():
            return "This plan is outside your limits."
        return ""

    def _build_action_cards(self) -> None:
        """Replace the cards of the model's actions, each with its help and a button to run it."""
        ui.clear_layout(self._actions)
        model = self.session.choice.model
        for action in model.actions if model else ():
            run = self.session.pending.then(partial(self.session.exporter.run_action, action))
            start = ui.button(f"{action.title}…", run)
            self._actions.addWidget(_offer_card(action.title, action.help, start))


def _orders_card(menus: Menus) -> QFrame:
    set_format = ui.button_for(menus.order_format, "Order format…")
    write = ui.button_for(menus.write_orders, "Write today's orders…")
    return _offer_card("Today's orders", f"{menus.write_orders.statusTip()}.", set_format, write)


def _offer_card(title: str, help: str, *buttons: QWidget) -> QFrame:
    """Make a card with a title and its help at the left, and buttons at the right."""
    texts = ui.column(ui.label(title, "title"), ui.label(help, "muted", wraps=True), spacing=4)
    return ui.card(ui.row((texts, 1), ui.row(*buttons), margins=22, spacing=20))
