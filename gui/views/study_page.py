"""Any study of any model: its form, Run and Stop, its report and its export."""

from __future__ import annotations

from PySide6.QtWidgets import QProgressBar, QTabBar

from gui import formats, search_words
from gui.session import Session
from gui.views.page import LazyPage
from gui.views.report_view import ReportView
from gui.views.study_form import StudyForm
from gui.widgets import parts
from gui.widgets.tiles import Tiles
from io_excel.jobs.opened import Opened
from solvers.core.model import Uses
from solvers.core.problems import Refusal
from solvers.core.study import StudyResult

MOST_TILES = 5


class StudyPage(LazyPage):
    def __init__(self, session: Session) -> None:
        choice, studying = session.choice, session.studying
        super().__init__(session, studying.changed, choice.selection_changed, choice.limits_changed)
        self._opened: Opened | None = None
        self._shown: StudyResult | None = None
        self._forms: list[StudyForm] = []
        self.tabs = QTabBar(expanding=False)
        self.tabs.setAccessibleName("Studies")
        self.tabs.currentChanged.connect(self._changed)
        self.words = parts.Line(role="muted")
        self.export = parts.button("Export…", self._export, icon="tray-arrow-down")
        self.tiles, self.view = Tiles(), ReportView()
        self._empty = parts.label(role="muted")
        self._results = parts.stack(
            parts.card(parts.row(None, self._empty, None)),
            parts.card(parts.column(self.tiles, self.view, spacing=parts.GAP), role=""),
        )
        self.title, self._form_box = parts.label(role="title", wraps=True), parts.column()
        self.run = parts.button("Run the study", self._run, "primary", "play")
        self.stop = parts.button("Stop", studying.stop, icon="stop")
        self.progress = QProgressBar(maximum=1000, textVisible=False)
        self.progress.setAccessibleName("Progress of the study")
        self.fault, self._step = parts.label(role="error", wraps=True), parts.Line(role="muted")
        buttons = parts.row(self.run, self.stop, None)
        below = (buttons, self.progress, self._step, self.fault, None)
        side = parts.card(
            parts.column(
                parts.scrolled(parts.column(self.title, self._form_box, *below, margins=14))
            )
        )
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 36) + 60)
        top = parts.row(self.tabs, 8, self.words, None, self.export)
        body = parts.row(side, self._results, spacing=parts.GAP)
        self.setLayout(parts.column(top, body, spacing=parts.GAP))
        self.setFocusProxy(self.tabs)
        studying.progressed.connect(self._show_progress)

    @property
    def form(self) -> StudyForm:
        return self._forms[self.tabs.currentIndex()]

    def choose(self, name: str) -> None:
        self.refresh()
        self.tabs.setCurrentIndex([form.study.name for form in self._forms].index(name))

    def refresh(self) -> None:
        studying, choice = self.session.studying, self.session.choice
        if choice.opened is not self._opened:
            self._list_studies()
        if not self._forms:
            return
        study, is_running = self.form.study, studying.running is not None
        for form in self._forms:
            form.setVisible(form is self.form)
        self.form.show_basis()
        self.title.setText(study.title)
        lacks_plan = Uses.PLAN in study.uses and choice.selected is None
        self.run.setEnabled(not is_running and not lacks_plan)
        self.stop.setEnabled(is_running)
        self.progress.setVisible(is_running)
        self._step.setVisible(is_running)
        self.fault.setText(studying.faults.get(study.name, ""))
        answer = studying.answers.get(study.name)
        self.export.setEnabled(answer is not None)
        self._results.setCurrentIndex(answer is not None)
        is_awaited = studying.running is study
        self._empty.setText("Working it out…" if is_awaited else "Run the study to see its report.")
        self.words.setText(_standing(answer.studied) if answer else "")
        if answer is not None and answer.studied is not self._shown:
            self._show(answer.studied)

    def _list_studies(self) -> None:
        before, self._opened = self._opened, self.session.choice.opened
        studies = self.session.studying.studies
        is_same = before and self._opened and before.model is self._opened.model
        if is_same and studies == tuple(form.study for form in self._forms):
            return  # What was typed outlives a reload.
        self._forms = [StudyForm(self.session, study) for study in studies]
        parts.empty(self._form_box)
        self.tabs.blockSignals(True)
        while self.tabs.count():
            self.tabs.removeTab(0)
        for form in self._forms:
            self._form_box.addWidget(form)
            self.tabs.addTab(formats.caption(form.study.title))
        self.tabs.blockSignals(False)

    def _show(self, studied: StudyResult) -> None:
        if self._shown is None or self._shown.study is not studied.study:
            self.view.side.start_over()
        self._shown, report = studied, studied.report
        figures = [each for each in report.figures if each.headline] or list(report.figures)
        self.tiles.show_figures(figures[:MOST_TILES])
        self.tiles.setVisible(bool(figures))
        if self._opened is not None and self._opened.model is not None:
            self.view.show_report(report, self._opened.model.schema)

    def _show_progress(self, share: float, words: str) -> None:
        self.progress.setValue(round(1000 * share))
        self._step.setText(words)

    def _run(self) -> None:
        try:
            self.session.studying.run(self.form.question())
        except Refusal as refusal:
            self.fault.setText(str(refusal))

    def _export(self) -> None:
        self.session.studying.export(self.form.study)


def _standing(studied: StudyResult) -> str:
    took = search_words.duration(max(1.0, round(studied.seconds)))
    ending = f"Stopped after {took}, so this is only a part" if studied.stopped else f"Took {took}"
    return f"Of {studied.plan.title}  ·  {ending}" if studied.plan else ending
