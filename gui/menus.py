"""The window's commands, with their menus and shortcuts. Buttons on the pages share them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from gui import formats
from gui.brief.pages import brief_writer
from gui.dialogs import about, files, manual, messages
from gui.dialogs.limits import LimitsDialog
from gui.dialogs.pin import PinDialog
from gui.flows.exporting import Writing
from gui.plan_tools import PlanTools
from gui.session import ASIDES, STEPS, Page, Session
from gui.theme import THEMES, theme
from io_excel.jobs.example import models
from io_excel.jobs.log import start_log
from solvers.decision.shortlist import Pin

Keys = QKeySequence.StandardKey | str


class Menus(QObject):
    def __init__(self, window: QMainWindow, session: Session) -> None:
        super().__init__(window)
        self._window, self._session = window, session
        bar = window.menuBar()
        self._file(bar.addMenu("&File"))
        self._search(bar.addMenu("&Optimise"))
        self._plan(bar.addMenu("&Plan"))
        self._view(bar.addMenu("&View"))
        help = bar.addMenu("&Help")
        _add(help, "&Manual", partial(manual.show_manual, window), keys="Shift+F1")
        _add(help, "&Keys and mouse", partial(about.show_keys, window), keys="F1")
        _add(help, "Show the &log folder", lambda: files.open_outside(window, start_log().parent))
        _add(help, "&About", partial(about.show_about, window))
        session.abilities_changed.connect(self._enable)
        session.choice.reset.connect(self._list_actions)
        self._enable()

    def type_limits(self, key: str = "") -> None:
        LimitsDialog(self._window, self._session.choice, self._session.axes.order, key).open()

    def _file(self, menu: QMenu) -> None:
        opening, exporting = self._session.opening, self._session.exporting
        keys = QKeySequence.StandardKey
        self.open = _add(
            menu, "&Open…", opening.ask_for_workbook, "Open a workbook or a saved run", keys.Open
        )
        _add(menu, "Open a &folder of CSV files…", opening.ask_for_folder)
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._list_recent)
        examples, templates = menu.addMenu("E&xamples"), menu.addMenu("New from a &template")
        for model in models():
            name = formats.caption(model.name)
            _add(examples, f"Open {name}", partial(opening.open_example, model))
            _add(examples, f"Save {name} as a workbook…", partial(exporting.save_example, model))
            if model.example_sources():
                save = partial(exporting.save_example, model, sources=True)
                _add(examples, f"Save {name} as separate ERP files…", save)
            examples.addSeparator()
            _add(templates, f"{name}…", partial(exporting.save_template, model))
        menu.addSeparator()
        tip = "Read the workbook and every source again"
        self.refresh = _add(menu, "Refres&h", opening.refresh, tip, "F5")
        self.edit = _add(menu, "Edit in Ex&cel", self._edit, "Open it in your spreadsheet program")
        _add(menu, "Forget remembered &matches…", opening.forget_answers)
        menu.addSeparator()
        tip = "Keep the data, the plans, your limits, notes and edits in one file"
        self.save = _add(menu, "&Save the run", exporting.save, tip, keys.Save)
        save_as = partial(exporting.save, elsewhere=True)
        self.save_as = _add(menu, "Save the run &as…", save_as, keys="Ctrl+Shift+S")
        tip = "Write the selected plan as a new workbook"
        self.export = _add(menu, "&Export…", exporting.export, tip, "Ctrl+E")
        tip = "Two pages for a manager: the decision, its alternatives and its risks"
        self.brief = _add(menu, "Decision as &PDF…", self._write_brief, tip, keys.Print)
        menu.addSeparator()
        _add(menu, "&Quit", self._window.close, keys="Ctrl+Q")

    def _search(self, menu: QMenu) -> None:
        session = self._session
        tip = "Search for plans, going on from those on screen"
        self.run = _add(menu, "&Run", session.searching.run, tip, "Ctrl+R")
        self.stop = _add(menu, "&Stop", session.runner.stop, "Keep what was found", "Ctrl+.")
        tip = "Spend a whole search inside your limits. The other plans stay"
        more = session.searching.find_more
        self.find_more = _add(menu, "Find &more here", more, tip, "Ctrl+Shift+R")
        tip = "Drop the plans on screen, and search from nothing"
        self.afresh = _add(menu, "Start &afresh", self._run_afresh, tip)

    def _plan(self, menu: QMenu) -> None:
        choice = self._session.choice
        self.limits = _add(menu, "Type &limits…", self.type_limits, "Type exact limits", "Ctrl+L")
        tip = "Remove every limit (Esc)"
        self.clear = _add(menu, "&Clear all limits", choice.clear_limits, tip)
        tip = "Select the recommended plan, and keep following it"
        self.follow = _add(menu, "Select the &recommended plan", choice.follow_recommendation, tip)
        menu.addSeparator()
        tip = "Keep the selected plan, whatever the search finds"
        self.pin = _add(menu, "&Pin or unpin", self._pin, tip, "Ctrl+D")
        tip = "Give the selected plan a name, and write down why"
        self.describe = _add(menu, "&Name and note…", self._describe, tip, "Ctrl+N")
        tip = "Set the selected plan beside others"
        self.compare = _add(menu, "C&ompare", partial(self._session.go, Page.CHOOSE), tip, "Ctrl+K")
        menu.addSeparator()
        self.tools = PlanTools(menu, self._session)
        self._plan_menu = menu
        self.model_actions: list[QAction] = []

    def _view(self, menu: QMenu) -> None:
        session = self._session
        self._pages = {
            page: _add(menu, page.value, partial(session.go, page), keys=f"Ctrl+{number}")
            for number, page in enumerate((Page.START, *STEPS, *ASIDES))
        }
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name in THEMES:
            action = group.addAction(_add(themes, name, partial(self._choose_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == session.preferences.get("theme", THEMES[0]))

    def _choose_theme(self, name: str) -> None:
        self._session.preferences.set("theme", name)
        theme.choose(name)

    def _edit(self) -> None:
        if file := self._session.opening.file:
            files.open_outside(self._window, file)

    def _write_brief(self) -> None:
        session, choice = self._session, self._session.choice
        if choice.opened is not None and choice.selected is not None:
            name = f"{choice.opened.path.stem} - {choice.selected.title}"
            write = brief_writer(choice, session.axes)
            session.exporting.ask_where(Writing("Decision as PDF", name, write, suffix=".pdf"))

    def _pin(self) -> None:
        choice = self._session.choice
        if (plan := choice.selected) is None:
            return
        if (pin := choice.pin_of(plan)) is None:
            choice.pin(Pin(plan))
        elif not pin.note or messages.ask(
            self._window, f"Unpin {choice.title(plan)}?", "Your note on it will be lost.", "Unpin"
        ):
            choice.unpin(plan)

    def _describe(self) -> None:
        if (plan := self._session.choice.selected) is not None:
            PinDialog(self._window, self._session.choice, plan).open()

    def _run_afresh(self) -> None:
        if self._session.exporting.may_drop_plans("Start afresh"):
            self._session.searching.run(afresh=True)

    def _list_recent(self) -> None:
        self._recent.clear()
        for path in self._session.preferences.recent_files():
            text = formats.caption(path.name)
            _add(self._recent, text, partial(self._session.opening.open, path), str(path))
        self._recent.setEnabled(not self._recent.isEmpty())

    def _list_actions(self) -> None:
        for action in self.model_actions:
            self._plan_menu.removeAction(action)
            action.deleteLater()
        opened, act = self._session.choice.opened, self._session.exporting.act
        self.model_actions = [
            _add(self._plan_menu, formats.caption(f"{each.title}…"), partial(act, each), each.help)
            for each in (opened.model.actions if opened and opened.model else ())
        ]

    def _enable(self) -> None:
        session, choice = self._session, self._session.choice
        is_usable, is_running = session.can_go(Page.OPTIMISE), session.runner.is_running
        for actions, is_enabled in (
            ([self.refresh, self.edit], session.opening.file is not None),
            ([self.export, *self.model_actions], choice.selected is not None),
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


def _add(
    menu: QMenu, text: str, do: Callable[[], object], tip: str = "", keys: Keys = ""
) -> QAction:
    action = menu.addAction(text)
    action.setStatusTip(tip)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: do())
    return action
