"""The window's commands, with their menus and shortcuts. Buttons on the pages share them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from gui import formats
from gui.brief.pages import brief_writer
from gui.dialogs import files, help, messages
from gui.dialogs.forms import LimitsDialog, PinDialog
from gui.flows.exporting import Writing
from gui.session import ASIDES, STEPS, Page, Session
from gui.theme import THEMES, theme
from io_excel.jobs.log import start_log
from io_excel.jobs.new_workbook import models
from solvers.core.insight import PostHocMetric
from solvers.decision.shortlist import Pin

Keys = QKeySequence.StandardKey | str


class Menus(QObject):
    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        bar = window.menuBar()
        self._fill_file_menu(bar.addMenu("&File"))
        self._fill_optimise_menu(bar.addMenu("&Optimise"))
        self._fill_plan_menu(bar.addMenu("&Plan"))
        self._fill_view_menu(bar.addMenu("&View"))
        menu = bar.addMenu("&Help")
        _add_action(menu, "&Manual", partial(help.show_manual, window), keys="Shift+F1")
        _add_action(menu, "&Keys and mouse", partial(help.show_keys, window), keys="F1")
        _add_action(
            menu, "Show the &log folder", lambda: files.open_outside(window, start_log().parent)
        )
        _add_action(menu, "&About", partial(help.show_about, window))
        session.abilities_changed.connect(self._update_action_states)
        session.gauging.changed.connect(self._update_action_states)
        session.choice.reset.connect(self._fill_model_actions)
        self._update_action_states()

    def type_limits(self, key: str = "") -> None:
        """Open the dialog for exact limits, with the focus on the objective with that key."""
        LimitsDialog(self._window, self._session.choice, self._session.axes.order, key).open()

    def _fill_file_menu(self, menu: QMenu) -> None:
        opening, exporting = self._session.opening, self._session.exporting
        keys = QKeySequence.StandardKey
        self.open = _add_action(
            menu, "&Open…", opening.ask_for_workbook, "Open a workbook or a saved run", keys.Open
        )
        _add_action(menu, "Open a &folder of CSV files…", opening.ask_for_folder)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._fill_recent_menu)
        examples, templates = menu.addMenu("E&xamples"), menu.addMenu("New from a &template")
        for model in models():
            name = formats.caption(model.name)
            _add_action(examples, f"Open {name}", partial(opening.open_example, model))
            _add_action(
                examples, f"Save {name} as a workbook…", partial(exporting.save_example, model)
            )
            if model.example_sources():
                save = partial(exporting.save_example, model, sources=True)
                _add_action(examples, f"Save {name} as separate ERP files…", save)
            examples.addSeparator()
            _add_action(templates, f"{name}…", partial(exporting.save_template, model))
        menu.addSeparator()
        tip = "Read the workbook and every source again"
        self.refresh = _add_action(menu, "Refres&h", opening.refresh, tip, "F5")
        self.edit = _add_action(
            menu, "Edit in Ex&cel", self._open_in_spreadsheet, "Open it in your spreadsheet program"
        )
        _add_action(menu, "Forget remembered &matches…", opening.forget_answers)
        menu.addSeparator()
        tip = "Keep the data, the plans, your limits, notes and edits in one file"
        self.save = _add_action(menu, "&Save the run", exporting.save, tip, keys.Save)
        save_as = partial(exporting.save, elsewhere=True)
        self.save_as = _add_action(menu, "Save the run &as…", save_as, keys="Ctrl+Shift+S")
        tip = "Write the selected plan as a new workbook"
        self.export = _add_action(menu, "&Export…", exporting.export, tip, "Ctrl+E")
        tip = "Two pages for a manager: the decision, its alternatives and its risks"
        self.brief = _add_action(menu, "Decision as &PDF…", self._export_pdf, tip, keys.Print)
        menu.addSeparator()
        _add_action(menu, "&Quit", self._window.close, keys="Ctrl+Q")

    def _fill_optimise_menu(self, menu: QMenu) -> None:
        session = self._session
        tip = "Search for plans, going on from those on screen"
        self.run = _add_action(menu, "&Run", session.searching.run, tip, "Ctrl+R")
        self.stop = _add_action(menu, "&Stop", session.runner.stop, "Keep what was found", "Ctrl+.")
        tip = "Spend a whole search inside your limits. The other plans stay"
        more = session.searching.find_more
        self.find_more = _add_action(menu, "Find &more here", more, tip, "Ctrl+Shift+R")
        tip = "Drop the plans on screen, and search from nothing"
        self.afresh = _add_action(menu, "Start &afresh", self._run_afresh, tip)

    def _fill_plan_menu(self, menu: QMenu) -> None:
        choice = self._session.choice
        self.limits = _add_action(
            menu, "Type &limits…", self.type_limits, "Type exact limits", "Ctrl+L"
        )
        tip = "Remove every limit (Esc)"
        self.clear = _add_action(menu, "&Clear all limits", choice.clear_limits, tip)
        tip = "Select the recommended plan, and keep following it"
        self.follow = _add_action(
            menu, "Select the &recommended plan", choice.follow_recommendation, tip
        )
        menu.addSeparator()
        tip = "Keep the selected plan, whatever the search finds"
        self.pin = _add_action(menu, "&Pin or unpin", self._toggle_pin, tip, "Ctrl+D")
        tip = "Give the selected plan a name, and write down why"
        self.describe = _add_action(menu, "&Name and note…", self._open_pin_dialog, tip, "Ctrl+N")
        tip = "Set the selected plan beside others"
        self.compare = _add_action(
            menu, "C&ompare", partial(self._session.go, Page.CHOOSE), tip, "Ctrl+K"
        )
        menu.addSeparator()
        tip = "Change, add, delete or lock rows in a copy of the plan"
        self.edit_plan = _add_action(
            menu, "&Edit the plan", self._session.edit_plan, tip, "Ctrl+Shift+E"
        )
        self._plan_menu, self._after_metrics = menu, menu.addSeparator()
        self.metric_actions: dict[PostHocMetric, QAction] = {}
        self.model_actions: list[QAction] = []

    def _fill_view_menu(self, menu: QMenu) -> None:
        session = self._session
        self._pages = {
            page: _add_action(menu, page.value, partial(session.go, page), keys=f"Ctrl+{number}")
            for number, page in enumerate((Page.START, *STEPS, *ASIDES))
        }
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name in THEMES:
            action = group.addAction(_add_action(themes, name, partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == session.preferences.get("theme", THEMES[0]))

    def _set_theme(self, name: str) -> None:
        self._session.preferences.set("theme", name)
        theme.choose(name)

    def _open_in_spreadsheet(self) -> None:
        if file := self._session.opening.file:
            files.open_outside(self._window, file)

    def _export_pdf(self) -> None:
        session, choice = self._session, self._session.choice
        if choice.opened is not None and choice.selected is not None:
            name = f"{choice.opened.path.stem} - {choice.selected.title}"
            write = brief_writer(choice, session.axes)
            session.exporting.ask_where(Writing("Decision as PDF", name, write, suffix=".pdf"))

    def _toggle_pin(self) -> None:
        choice = self._session.choice
        if (plan := choice.selected) is None:
            return
        if (pin := choice.pin_of(plan)) is None:
            choice.pin(Pin(plan))
        elif not pin.note or messages.ask(
            self._window, f"Unpin {choice.title(plan)}?", "Your note on it will be lost.", "Unpin"
        ):
            choice.unpin(plan)

    def _open_pin_dialog(self) -> None:
        if (plan := self._session.choice.selected) is not None:
            PinDialog(self._window, self._session.choice, plan).open()

    def _run_afresh(self) -> None:
        if self._session.exporting.may_drop_plans("Start afresh"):
            self._session.searching.run(afresh=True)

    def _fill_recent_menu(self) -> None:
        self._recent.clear()
        for path in self._session.preferences.recent_files():
            text = formats.caption(path.name)
            _add_action(self._recent, text, partial(self._session.opening.open, path), str(path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _fill_model_actions(self) -> None:
        """Refill the Plan menu with the open model's post hoc metrics and actions."""
        session, menu, model = self._session, self._plan_menu, self._session.choice.model
        for action in (*self.metric_actions.values(), *self.model_actions):
            menu.removeAction(action)
            action.deleteLater()
        self.metric_actions, self.model_actions = {}, []
        for metric in session.gauging.offered:
            text = formats.caption(f"{metric.axis.name} as an axis")
            action = _add_action(
                menu, text, partial(session.gauging.toggle, metric), metric.axis.help
            )
            action.setCheckable(True)
            menu.insertAction(self._after_metrics, action)
            self.metric_actions[metric] = action
        for each in model.actions if model else ():
            text, run = formats.caption(f"{each.title}…"), partial(session.exporting.act, each)
            self.model_actions.append(_add_action(menu, text, run, each.help))

    def _update_action_states(self) -> None:
        session, choice = self._session, self._session.choice
        is_usable, is_running = session.can_go(Page.OPTIMISE), session.runner.is_running
        for actions, is_enabled in (
            ([self.refresh, self.edit], session.opening.file is not None),
            ([self.export, self.edit_plan, *self.model_actions], choice.selected is not None),
            ([self.run], is_usable and not is_running and not session.studying.running),
            ([self.afresh], bool(choice.plans) and not is_running),
            ([self.stop], is_running),
            ([self.find_more], bool(choice.limits) and not session.studying.running),
            ([self.pin, self.describe, self.compare, self.brief], choice.selected is not None),
            ([self.limits, self.save, self.save_as], is_usable),
            ([self.clear], bool(choice.limits)),
            ([self.follow], choice.recommended not in (None, choice.selected)),
            *(([action], session.can_go(page)) for page, action in self._pages.items()),
        ):
            for action in actions:
                action.setEnabled(is_enabled)
        for metric, action in self.metric_actions.items():
            action.setChecked(metric is session.gauging.gauge)


def _add_action(
    menu: QMenu, text: str, slot: Callable[[], object], tip: str = "", keys: Keys = ""
) -> QAction:
    action = menu.addAction(text)
    action.setStatusTip(tip)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: slot())
    return action
