"""What one study asks for: its own parameters, and only those options that it uses."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QWidget

from gui import formats
from gui.dialogs import files
from gui.flows.studying import Question
from gui.session import Session
from gui.widgets import parts
from gui.widgets.parameter_form import ParameterForm
from solvers.core.model import Study, Uses
from solvers.core.options import RunOptions
from solvers.core.schema import Column, Kind
from solvers.decision.picking import BALANCED

TIME_LIMIT = "Time limit"
SEED = Column("Seed", Kind.WHOLE, "Another seed makes other random choices.", default=0, minimum=0)


class StudyForm(QWidget):
    def __init__(self, session: Session, study: Study) -> None:
        super().__init__()
        self._session, self.study = session, study
        opened = session.choice.opened
        self._methods = opened.model.methods if opened and opened.model else ()
        self._books: list[Path] = []
        self.parameters, self.method_parameters = ParameterForm(), ParameterForm()
        self.method, self.pick = QComboBox(), QComboBox()
        for box in (self.method, self.pick):  # A long entry must not widen the form.
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self._basis, self._book_names = (parts.label(role="muted", wraps=True) for _ in range(2))
        help = "The longest that it may take, or each of its runs where it says so above."
        seconds = Column(
            TIME_LIMIT, Kind.NUMBER, help, default=study.seconds, unit="seconds", positive=True
        )
        budget = [seconds] if Uses.BUDGET in study.uses else []
        own = [each for each in study.parameters if each not in study.command_only]
        self.parameters.ask_for([*own, *budget, SEED])
        layout = parts.column(parts.label(study.help, "muted", wraps=True), 2, self.parameters)
        self.setLayout(layout)
        if Uses.METHOD in study.uses:
            self.parameters.add_row("Method", self.method)
            layout.addWidget(self.method_parameters)
            self.method.currentIndexChanged.connect(self._show_method)
            self.method.addItems([method.name for method in self._methods])
        if Uses.CHOICE in study.uses:
            self.parameters.add_row("Pick", self.pick)
            self.pick.addItem("Recommended", None)
            self.pick.addItem("Balanced", BALANCED)
            for objective in session.choice.model_objectives:
                self.pick.addItem(f"Best {objective.name.lower()}", objective.key)
        if Uses.MORE_BOOKS in study.uses:
            add = parts.button("Add a workbook…", self._add_book, "link")
            layout.addLayout(parts.row(add, parts.button("Clear", self._list_books, "link"), None))
            layout.addWidget(self._book_names)
            self._list_books()
        layout.addWidget(self._basis)
        layout.addStretch(1)

    def show_basis(self) -> None:
        """Says what the study takes from the other pages."""
        choice, lines = self._session.choice, []
        if Uses.PLAN in self.study.uses:
            plan = choice.selected
            lines.append(
                f"It is about {plan.title}." if plan else "It needs a plan. Search for some first."
            )
        if Uses.CHOICE in self.study.uses:
            limits = [
                formats.limit_text(each, choice.limits[each.key])
                for each in choice.model_objectives
                if each.key in choice.limits
            ]
            lines.append(f"Your limits: {'; '.join(limits) or 'none. Set them under Choose'}.")
        self._basis.setText("\n".join(lines))

    def question(self) -> Question:
        """May raise `Refusal`."""
        values, uses = self.parameters.values(), self.study.uses
        options = RunOptions(
            time_limit=values.pop(TIME_LIMIT, self.study.seconds),
            seed=values.pop(SEED.name, SEED.default),
            method=self.method.currentText() or self._methods[0].name,
            parameters=self.method_parameters.values(),
            limits=tuple(self._session.choice.model_limits) if Uses.CHOICE in uses else (),
        )
        return Question(self.study, values, options, self.pick.currentData(), tuple(self._books))

    def _show_method(self, place: int) -> None:
        self.method.setToolTip(formats.tooltip(self._methods[place].help))
        self.method_parameters.ask_for(self._methods[place].parameters)

    def _add_book(self) -> None:
        if path := files.to_open(self, "Add a workbook", self._session.preferences.folder()):
            self._list_books(*self._books, path)

    def _list_books(self, *books: Path) -> None:
        self._books = list(dict.fromkeys(books))
        names = ", ".join(path.name for path in self._books)
        self._book_names.setText(f"Also on {names}" if names else "Only on the open workbook.")
