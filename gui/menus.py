"""The window's commands, with their menus and shortcuts. Buttons on the pages share them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from gui import formats
from gui.controllers.exporter import WriteJob
from gui.controllers.plan_today import Stage
from gui.dialogs import files, help, messages
from gui.dialogs.forms import LimitsDialog, PinDialog
from gui.dialogs.own_filter import FilterDialog
from gui.pdf.pages import make_pdf_writer
from gui.session import STEP_PAGES, TOOL_PAGES, Page, Session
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
        _add(menu, "&Manual", partial(help.show_manual, window), keys="Shift+F1")
        _add(menu, "&Keys and mouse", partial(help.show_keys, window), keys="F1")
        _add(
            menu, "Show the &log folder", lambda: files.open_externally(window, start_log().parent)
        )
        _add(menu, "&About", partial(help.show_about, window))
        session.availability_changed.connect(self._update_action_states)
        for signal in (session.metrics.changed, session.buying.changed, session.plan_today.changed):
            signal.connect(self._update_action_states)
        session.choice.reset.connect(self._fill_model_actions)
        self._update_action_states()

    def open_limits_dialog(self, key: str = "") -> None:
        """Open the dialog for exact limits, with the focus on the objective with that key."""
        LimitsDialog(self._window, self._session.choice, self._session.axes.order, key).open()

    def _fill_file_menu(self, menu: QMenu) -> None:
        """Add the File menu's entries, and keep as attributes the actions used elsewhere."""
        opener, exporter = self._session.opener, self._session.exporter
        keys, after_edits = QKeySequence.StandardKey, self._session.pending.then
        tip = "Read the plant's sources again, go on from its last plan, and list what to order"
        start = after_edits(self._session.plan_today.start)
        self.plan_today = _add(menu, "Plan to&day", start, tip, "Ctrl+T")
        menu.addSeparator()
        self.open = _add(
            menu, "&Open…", opener.ask_for_workbook, "Open a workbook or a saved run", keys.Open
        )
        _add(menu, "Open a &folder of CSV files…", opener.ask_for_folder)
        tip = "Make a plant workbook from the files that your ERP system exports"
        self.new_plant = _add(
            menu, "&New from ERP exports…", self._session.plant_setup.start_new, tip, keys.New
        )
        self._recent = menu.addMenu("Open &recent")
        menu.aboutToShow.connect(self._fill_recent_menu)
        examples, templates = menu.addMenu("E&xamples"), menu.addMenu("New from a &template")
        for model in models():
            name = formats.button_text(model.name)
            _add(examples, f"Open {name}", partial(opener.open_example, model))
            _add(examples, f"Save {name} as a workbook…", partial(exporter.save_example, model))
            if model.example_sources():
                save = partial(exporter.save_example, model, sources=True)
                _add(examples, f"Save {name} as separate ERP files…", save)
            examples.addSeparator()
            _add(templates, f"{name}…", partial(exporter.save_template, model))
        menu.addSeparator()
        tip = "Read the workbook and every source again"
        self.refresh = _add(menu, "Refres&h", after_edits(opener.confirm_and_reload), tip, "F5")
        self.edit = _add(
            menu, "Edit in Ex&cel", self._open_in_spreadsheet, "Open it in your spreadsheet program"
        )
        _add(menu, "Forget remembered &matches…", opener.forget_mappings)
        menu.addSeparator()
        tip = "Keep the data, the plans, your limits, notes and edits in one file"
        self.save = _add(menu, "&Save the run", exporter.save_run, tip, keys.Save)
        save_as = partial(exporter.save_run, save_as=True)
        self.save_as = _add(menu, "Save the run &as…", save_as, keys="Ctrl+Shift+S")
        tip = "Write the selected plan as a new workbook"
        self.export = _add(menu, "&Export…", exporter.export_plan, tip, "Ctrl+E")
        tip = "A few pages for a manager: the decision, its alternatives and its risks"
        self.export_pdf = _add(
            menu, "Decision as &PDF…", after_edits(self._export_pdf), tip, keys.Print
        )
        orders = self._session.orders
        tip = "A file for your ERP system, and a workbook and a PDF for each supplier"
        self.write_orders = _add(menu, "&Write today's orders…", orders.write_orders, tip, "Ctrl+B")
        tip = "Set the headers and the separator that your ERP system imports"
        self.order_format = _add(menu, "Or&der format…", orders.set_format, tip)
        menu.addSeparator()
        _add(menu, "&Quit", self._window.close, keys="Ctrl+Q")

    def _fill_optimise_menu(self, menu: QMenu) -> None:
        """Add Run, Stop, Find more here and Start afresh, and keep their actions as attributes."""
        session = self._session
        tip = "Search for plans, going on from those on screen"
        self.run = _add(menu, "&Run", session.search.run, tip, "Ctrl+R")
        self.stop = _add(menu, "&Stop", session.plan_today.stop, "Keep what was found", "Ctrl+.")
        tip = "Spend a whole search inside your limits. The other plans stay"
        more = session.search.find_more
        self.find_more = _add(menu, "Find &more here", more, tip, "Ctrl+Shift+R")
        tip = "Drop the plans on screen, and search from nothing"
        self.afresh = _add(menu, "Start &afresh", self._confirm_and_run_afresh, tip)

    def _fill_plan_menu(self, menu: QMenu) -> None:
        """Add the entries for limits, pins, comparing and editing. The model's own come later."""
        choice = self._session.choice
        self.limits = _add(
            menu, "Type &limits…", self.open_limits_dialog, "Type exact limits", "Ctrl+L"
        )
        tip = "Remove every limit (Esc)"
        self.clear = _add(menu, "&Clear all limits", choice.clear_limits, tip)
        tip = "Select the recommended plan, and keep following it"
        self.follow = _add(menu, "Select the &recommended plan", choice.follow_recommendation, tip)
        menu.addSeparator()
        tip = "Keep the selected plan, whatever the search finds"
        self.pin = _add(menu, "&Pin or unpin", self._toggle_pin, tip, "Ctrl+D")
        tip = "Give the selected plan a name, and write down why"
        self.describe = _add(menu, "&Name and note…", self._open_pin_dialog, tip, "Ctrl+N")
        tip = "Set the selected plan beside others"
        self.compare = _add(
            menu, "C&ompare", partial(self._session.go_to, Page.CHOOSE), tip, "Ctrl+K"
        )
        menu.addSeparator()
        tip = "Change, add, delete or lock rows in a copy of the plan"
        edit = self._session.pending.then(self._session.edit_plan)
        self.edit_plan = _add(menu, "&Edit the plan", edit, tip, "Ctrl+Shift+E")
        self._plan_menu, self._after_metrics = menu, menu.addSeparator()
        self.metric_actions: dict[PostHocMetric, QAction] = {}
        self.model_actions: list[QAction] = []

    def _fill_view_menu(self, menu: QMenu) -> None:
        """Add an entry for each page, with Ctrl and its number, and the choice of theme."""
        session = self._session
        self._pages = {
            page: _add(menu, page.value, partial(session.go_to, page), keys=f"Ctrl+{number}")
            for number, page in enumerate((Page.START, *STEP_PAGES, *TOOL_PAGES, Page.BUYERS_LIST))
        }
        self.buyers_list = self._pages[Page.BUYERS_LIST]
        self.buyers_list.setStatusTip("What needs attention, and today's orders and trucks")
        menu.addSeparator()
        tip = "Open the page with its stock, orders and needs, by its code or name"
        self.find_item = _add(menu, "", session.show_item, tip, "Ctrl+G")
        tip = "Show in every list only what has certain values in your own columns"
        self.filter = _add(menu, "&Filter the lists…", self._open_filter_dialog, tip, "Ctrl+J")
        session.links.changed.connect(self._update_action_states)
        menu.addSeparator()
        themes, group = menu.addMenu("&Theme"), QActionGroup(self)
        for name in THEMES:
            action = group.addAction(_add(themes, name, partial(self._set_theme, name)))
            action.setCheckable(True)
            action.setChecked(name == session.preferences.get("theme", THEMES[0]))

    def _open_filter_dialog(self) -> None:
        FilterDialog(self._window, self._session.links).open()

    def _set_theme(self, name: str) -> None:
        """Apply the theme, and remember it between starts."""
        self._session.preferences.set("theme", name)
        theme.apply(name)

    def _open_in_spreadsheet(self) -> None:
        """Open the workbook's file in the system's program for it."""
        if file := self._session.opener.file:
            files.open_externally(self._window, file)

    def _export_pdf(self) -> None:
        """Ask for a path, and write the selected plan's decision PDF there."""
        session, choice = self._session, self._session.choice
        if choice.opened is not None and choice.selected is not None:
            name = f"{choice.opened.path.stem} - {choice.selected.title}"
            write = make_pdf_writer(choice, session.axes)
            session.exporter.write_as(WriteJob("Decision as PDF", name, write, suffix=".pdf"))

    def _toggle_pin(self) -> None:
        """Pin the selected plan or unpin it, asking first if that would lose a note."""
        choice = self._session.choice
        if (plan := choice.selected) is None:
            return
        question = f"Unpin {choice.title_of(plan)}?", "Your note on it will be lost."
        if (pin := choice.pin_of(plan)) is None:
            choice.pin(Pin(plan))
        elif not pin.note or messages.ask(self._window, *question, "Unpin"):
            choice.unpin(plan)

    def _open_pin_dialog(self) -> None:
        """Open the dialog that names, annotates and pins the selected plan."""
        if (plan := self._session.choice.selected) is not None:
            PinDialog(self._window, self._session.choice, plan).open()

    def _confirm_and_run_afresh(self) -> None:
        """Search anew without the plans on screen, after asking if unsaved work may be lost."""
        if self._session.exporter.may_drop_plans("Start afresh"):
            self._session.search.run(afresh=True)

    def _fill_recent_menu(self) -> None:
        """Rebuild Open recent from the preferences, and disable it if it is empty."""
        self._recent.clear()
        for path in self._session.preferences.recent_files():
            text = formats.button_text(path.name)
            open_it = self._session.pending.then(partial(self._session.opener.open, path))
            _add(self._recent, text, open_it, str(path))
        self._recent.setEnabled(not self._recent.isEmpty())
        if plant := self._session.plan_today.plant:
            self.plan_today.setText(f"Plan to&day: {formats.button_text(plant.name)}")

    def _fill_model_actions(self) -> None:
        """Refill the Plan menu with the open model's post hoc metrics and actions."""
        session, menu, model = self._session, self._plan_menu, self._session.choice.model
        for action in (*self.metric_actions.values(), *self.model_actions):
            menu.removeAction(action)
            action.deleteLater()
        self.metric_actions, self.model_actions = {}, []
        for metric in session.metrics.available:
            text = formats.button_text(f"{metric.axis.name} as an axis")
            action = _add(menu, text, partial(session.metrics.toggle, metric), metric.axis.help)
            action.setCheckable(True)
            menu.insertAction(self._after_metrics, action)
            self.metric_actions[metric] = action
        run_action = session.exporter.run_action
        for each in model.actions if model else ():
            text = formats.button_text(f"{each.title}…")
            start = session.pending.then(partial(run_action, each))
            self.model_actions.append(_add(menu, text, start, each.help))

    def _update_action_states(self) -> None:
        """Enable the commands that can be used now, and tick the post hoc metric that is on."""
        session, choice = self._session, self._session.choice
        is_usable, is_running = session.is_available(Page.OPTIMISE), session.runner.is_running
        for actions, is_enabled in (
            ([self.refresh, self.edit], session.opener.file is not None),
            ([self.export, self.edit_plan, *self.model_actions], choice.selected is not None),
            ([self.run], is_usable and not is_running and not session.studies.running),
            ([self.afresh], bool(choice.plans) and not is_running),
            ([self.stop], is_running or session.plan_today.stage is Stage.READING),
            ([self.plan_today], session.plan_today.plant is not None),
            ([self.filter], bool(session.links.items and session.links.items.own)),
            ([self.write_orders], session.orders.is_available),
            ([self.find_more], bool(choice.limits) and not session.studies.running),
            ([self.pin, self.describe, self.compare, self.export_pdf], choice.selected is not None),
            ([self.limits, self.save, self.save_as], is_usable),
            ([self.clear], bool(choice.limits)),
            ([self.follow], choice.recommended not in (None, choice.selected)),
            *(([action], session.is_available(page)) for page, action in self._pages.items()),
        ):
            for action in actions:
                action.setEnabled(is_enabled)
        self.find_item.setVisible(session.links.has_pages)
        if items := session.links.items:
            self.find_item.setText(f"&Go to a {items.header.lower()}")
        for metric, action in self.metric_actions.items():
            action.setChecked(metric is session.metrics.metric)


def _add(
    menu: QMenu, text: str, slot: Callable[[], object], tip: str = "", keys: Keys = ""
) -> QAction:
    """Add an entry that calls `slot` to a menu, with its status tip and shortcut."""
    action = menu.addAction(text)
    action.setStatusTip(tip)
    action.setShortcut(QKeySequence(keys))
    action.triggered.connect(lambda: slot())
    return action
