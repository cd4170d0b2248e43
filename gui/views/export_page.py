"""What will be written, the button that writes it, and what else the model can make of a plan."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout

from gui import formats, wording
from gui.menus import Menus
from gui.session import LazyPage, Session
from gui.widgets import parts
from solvers.core.plan import Plan

WIDTH = 820


class ExportPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        choice = session.choice
        super().__init__(
            session,
            session.abilities_changed,
            choice.front_changed,
            session.reports.ready,
            choice.pins_changed,
        )
        self.title = parts.label(role="title")
        about = (
            "One new workbook with this plan, its reports and all of your input. Your own file is "
            "not changed. Edit the export in Excel and open it here to see what your edits cost."
        )
        self._names, self._values = parts.label(), parts.label(role="heading")
        self._values.setAlignment(Qt.AlignmentFlag.AlignRight)
        self._names.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.facts = {name: parts.label(wraps=True) for name in ("Limits", "Search", "Sheets")}
        form = QGridLayout()
        form.setHorizontalSpacing(26)
        form.setVerticalSpacing(14)
        form.setColumnStretch(1, 1)
        plan = parts.card(parts.row(self._names, 20, self._values, None), role="")
        for line, (name, fact) in enumerate({"Plan": plan, **self.facts}.items()):
            form.addWidget(parts.label(name, "muted"), line, 0, Qt.AlignmentFlag.AlignTop)
            form.addWidget(fact, line, 1)
        self.warning = parts.label(role="error", wraps=True)
        self.export = parts.button_for(menus.export, "Export…", "primary", "tray-arrow-down")
        pdf = parts.button_for(menus.brief, "Decision as PDF…", icon="file-document-outline")
        save = parts.button_for(menus.save, "Save the run", icon="content-save-outline")
        lines = (self.title, parts.label(about, "muted", wraps=True), 6, form, self.warning, 6)
        buttons = parts.row(self.export, pdf, save, None)
        main = parts.card(parts.column(*lines, buttons, margins=22))
        self._actions = parts.column(spacing=parts.GAP)
        content = parts.column(14, main, self._actions, None, spacing=parts.GAP)
        self.setLayout(parts.column(parts.scrolled(parts.centred(content, WIDTH))))
        choice.reset.connect(self._build_action_cards)

    def refresh(self) -> None:
        choice, report = self.session.choice, self.session.reports.of_selected()
        if (plan := choice.selected) is None:
            return
        self.title.setText(f"Export {choice.title(plan)}")
        lines = choice.objective_values(plan)
        self._names.setText("\n".join(objective.name for objective, _ in lines))
        self._values.setText("\n".join(formats.objective_text(*line) for line in lines))
        limits = [formats.limit_text(choice.objectives, each) for each in choice.limits.values()]
        found = f"{formats.counted(len(choice.plans), 'plan')} found" if choice.front else "Not run"
        tables = [table.name for table in report.tables] if report else ["…"]
        for name, text in (
            ("Limits", "\n".join(limits) or "None"),
            ("Search", "  ·  ".join(filter(None, (found, wording.proof(choice.front, plan))))),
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
        parts.empty(self._actions)
        model = self.session.choice.model
        for action in model.actions if model else ():
            help = parts.label(action.help, "muted", wraps=True)
            texts = parts.column(parts.label(action.title, "title"), help, spacing=4)
            start = parts.button(f"{action.title}…", partial(self.session.exporting.act, action))
            layout = parts.row((texts, 1), start, margins=22, spacing=20)
            self._actions.addWidget(parts.card(layout))
