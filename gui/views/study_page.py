"""Any study of any model: its form, Run and Stop, its report and its export."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtWidgets import QComboBox, QProgressBar, QTabBar, QWidget

from gui import formats, wording
from gui.controllers.studies import StudyInputs
from gui.dialogs import files
from gui.session import LazyPage, Session
from gui.views.report_view import ReportView
from gui.widgets import ui
from gui.widgets.parameter_form import ParameterForm
from gui.widgets.tiles import FigureTiles
from solvers.core.model import Model, Study, Uses
from solvers.core.options import RunOptions
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind
from solvers.core.study import StudyResult
from solvers.decision.picking import BALANCED

MAX_TILES = 5
TIME_LIMIT = "Time limit"
SEED = Column("Seed", Kind.WHOLE, "Another seed makes other random choices.", default=0, minimum=0)


class StudyPage(LazyPage):
    def __init__(self, session: Session) -> None:
        choice, studies = session.choice, session.studies
        signals = studies.changed, choice.selection_changed, choice.limits_changed
        super().__init__(session, *signals, session.document.changed)
        self._model: Model | None = None
        self._shown: StudyResult | None = None
        self._forms: list[StudyForm] = []
        self.tabs = QTabBar(expanding=False)
        self.tabs.setAccessibleName("Studies")
        self.tabs.currentChanged.connect(self.refresh_if_visible)
        self.status = ui.ElidedLabel(role="muted")
        self.export = ui.button("Export…", self._export_study, icon="tray-arrow-down")
        self.tiles, self.view = FigureTiles(), ReportView(session.links)
        self._empty = ui.label(role="muted")
        self.answer = ui.label(role="title", wraps=True)
        self.evidence = ui.label(wraps=True)
        self._verdict = ui.card(
            ui.column(self.answer, self.evidence, margins=(14, 8, 14, 10), spacing=2), "notice"
        )
        self._results = ui.stack(
            ui.card(ui.row(None, self._empty, None)),
            ui.card(ui.column(self._verdict, self.tiles, (self.view, 1), spacing=ui.GAP), role=""),
        )
        self.title, self._form_box = ui.label(role="title", wraps=True), ui.column()
        self.run = ui.button("Run the study", self._run_study, "primary", "play")
        self.stop = ui.button("Stop", studies.stop, icon="stop")
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setAccessibleName("Progress of the study")
        self.error, self._step = ui.label(role="error", wraps=True), ui.ElidedLabel(role="muted")
        buttons = ui.row(self.run, self.stop, None)
        below = (buttons, self.progress, self._step, self.error, None)
        form = ui.scrolled(ui.column(self.title, self._form_box, *below, margins=14))
        side = ui.card(ui.column(form))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 36) + 60)
        top = ui.row(self.tabs, 8, self.status, None, self.export)
        body = ui.row(side, self._results, spacing=ui.GAP)
        self.setLayout(ui.column(top, body, spacing=ui.GAP))
        self.setFocusProxy(self.tabs)
        studies.progressed.connect(self._show_progress)

    @property
    def form(self) -> StudyForm:
        """The form of the study whose tab is current."""
        return self._forms[self.tabs.currentIndex()]

    def show_study(self, name: str) -> None:
        """Show the tab of the study with that name."""
        self.refresh()
        self.tabs.setCurrentIndex([form.study.name for form in self._forms].index(name))

    def refresh(self) -> None:
        """Show the current study's form, buttons, error and report, with new tabs for new data."""
        studies, choice = self.session.studies, self.session.choice
        self._build_study_tabs()
        if not self._forms:
            return
        study, is_running = self.form.study, studies.running is not None
        for form in self._forms:
            form.setVisible(form is self.form)
        self.form.show_plan_and_limits()
        self.title.setText(study.title)
        lacks_plan = Uses.PLAN in study.uses and choice.selected is None
        self.run.setEnabled(not is_running and not lacks_plan)
        self.stop.setEnabled(is_running)
        self.progress.setVisible(is_running)
        self._step.setVisible(is_running)
        self.error.setText(studies.errors.get(study.name, ""))
        outcome = studies.outcomes.get(study.name)
        self.export.setEnabled(outcome is not None)
        self._results.setCurrentIndex(outcome is not None)
        is_awaited = studies.running is study
        self._empty.setText("Working it out…" if is_awaited else "Run the study to see its report.")
        self.status.setText(_result_status(outcome.result) if outcome else "")
        if outcome is not None and outcome.result is not self._shown:
            self._show_result(outcome.result)

    def forget(self) -> None:
        self._shown = None
        self.view.show_message("")

    def _build_study_tabs(self) -> None:
        """Make a tab and a form for each study, unless the model and its studies are the same."""
        before, self._model = self._model, self.session.choice.model
        studies = self.session.studies.available
        if before is self._model and studies == tuple(form.study for form in self._forms):
            return  # What was typed outlives a reload.
        self._forms = [StudyForm(self.session, study) for study in studies]
        ui.clear_layout(self._form_box)
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for form in self._forms:
            self._form_box.addWidget(form)
            self.tabs.addTab(formats.button_text(form.study.title))
        self.tabs.blockSignals(False)

    def _show_result(self, result: StudyResult) -> None:
        """Show a study's verdict, or else its main figures as tiles, and its report."""
        if self._shown is None or self._shown.study is not result.study:
            self.view.side.forget_current()
        self._shown, report = result, result.report
        figures = [each for each in report.figures if each.headline] or list(report.figures)
        self.tiles.show_figures(figures[:MAX_TILES])
        answer, _, evidence = report.verdict.partition("\n")
        self.answer.setText(answer)
        self.evidence.setText(evidence)
        self._verdict.setVisible(bool(answer))
        self.tiles.setVisible(bool(figures) and not answer)
        if self._model is not None:
            self.view.show_report(report, self._model.schema)

    def _show_progress(self, share: float, status: str) -> None:
        self.progress.setValue(round(1000 * share))
        self._step.setText(status)

    def _run_study(self) -> None:
        """Start the current study with what its form holds, or show why that is refused."""
        try:
            self.session.studies.run(self.form.inputs())
        except Refusal as refusal:
            self.error.setText(str(refusal))

    def _export_study(self) -> None:
        """Ask for a path, and write the current study's last report there."""
        self.session.studies.export(self.form.study)


def _result_status(result: StudyResult) -> str:
    """Say how long a study took, which plan it is about, and whether it was stopped early."""
    took = wording.duration(max(1.0, round(result.seconds)))
    ending = f"Stopped after {took}, so this is only a part" if result.stopped else f"Took {took}"
    return f"Of {result.plan.title}  ·  {ending}" if result.plan else ending


class StudyForm(QWidget):
    """What one study asks for: its own parameters, and only those options that it uses."""

    def __init__(self, session: Session, study: Study) -> None:
        super().__init__()
        self._session, self.study = session, study
        self._methods = session.choice.model.methods if session.choice.model else ()
        self._books: list[Path] = []
        self.parameters, self.method_parameters = ParameterForm(), ParameterForm()
        self.method, self.pick = QComboBox(), QComboBox()
        for box in (self.method, self.pick):  # A long entry must not widen the form.
            box.setSizeAdjustPolicy(
                QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
            )
        self._basis, self._book_names = (ui.label(role="muted", wraps=True) for _ in range(2))
        help = "The longest that it may take, or each of its runs where it says so above."
        seconds = Column(
            TIME_LIMIT, Kind.NUMBER, help, default=study.seconds, unit="seconds", positive=True
        )
        budget = [seconds] if Uses.BUDGET in study.uses else []
        own = [each for each in study.parameters if each not in study.command_only]
        self.parameters.set_columns([*own, *budget, SEED])
        layout = ui.column(ui.label(study.help, "muted", wraps=True), 2, self.parameters)
        self.setLayout(layout)
        if Uses.METHOD in study.uses:
            self.parameters.add_row("Method", self.method)
            layout.addWidget(self.method_parameters)
            self.method.currentIndexChanged.connect(self._show_method_parameters)
            self.method.addItems([method.name for method in self._methods])
        if Uses.CHOICE in study.uses:
            self.parameters.add_row("Pick", self.pick)
            self.pick.addItem("Recommended", None)
            self.pick.addItem("Balanced", BALANCED)
            for objective in session.choice.model_objectives:
                self.pick.addItem(f"Best {objective.name.lower()}", objective.key)
        if Uses.MORE_BOOKS in study.uses:
            add = ui.button("Add a workbook…", self._ask_for_extra_book, "link")
            layout.addLayout(ui.row(add, ui.button("Clear", self._set_extra_books, "link"), None))
            layout.addWidget(self._book_names)
            self._set_extra_books()
        layout.addWidget(self._basis)
        layout.addStretch(1)

    def show_plan_and_limits(self) -> None:
        """Say which plan and which limits the study takes from the other pages."""
        choice, lines = self._session.choice, []
        if Uses.PLAN in self.study.uses:
            plan, advice = choice.selected, "It needs a plan. Search for some first."
            lines.append(f"It is about {plan.title}." if plan else advice)
        if Uses.CHOICE in self.study.uses:
            limits = [formats.limit_text(choice.objectives, each) for each in choice.model_limits]
            lines.append(f"Your limits: {'; '.join(limits) or 'none. Set them under Choose'}.")
        self._basis.setText("\n".join(lines))

    def inputs(self) -> StudyInputs:
        """Return what is filled in. May raise `Refusal`."""
        values, uses = self.parameters.values(), self.study.uses
        options = RunOptions(
            time_limit=values.pop(TIME_LIMIT, self.study.seconds),
            seed=values.pop(SEED.name, SEED.default),
            method=self.method.currentText() or self._methods[0].name,
            parameters=self.method_parameters.values(),
            limits=tuple(self._session.choice.model_limits) if Uses.CHOICE in uses else (),
        )
        return StudyInputs(self.study, values, options, self.pick.currentData(), tuple(self._books))

    def _show_method_parameters(self, index: int) -> None:
        """Show the parameters' form of the method at that index, with its help as a tooltip."""
        self.method.setToolTip(formats.tooltip(self._methods[index].help))
        self.method_parameters.set_columns(self._methods[index].parameters)

    def _ask_for_extra_book(self) -> None:
        """Ask for a workbook, and add it to those that the study also runs on."""
        if path := files.ask_to_open(self, "Add a workbook", self._session.preferences.folder()):
            self._set_extra_books(*self._books, path)

    def _set_extra_books(self, *books: Path) -> None:
        """Replace the extra workbooks, without repeats, and name them on the form."""
        self._books = list(dict.fromkeys(books))
        names = ", ".join(path.name for path in self._books)
        self._book_names.setText(f"Also on {names}" if names else "Only on the open workbook.")
