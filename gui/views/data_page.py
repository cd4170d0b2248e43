"""The workbook as it was read: its tables, settings, sources and problems."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from gui import formats
from gui.dialogs.mapping import KEEP_MATCH, UNDO_MATCH
from gui.menus import Menus
from gui.session import LazyPage, Page, Session
from gui.theme import SEVERITY_STYLES
from gui.views.book_tables import input_table
from gui.views.problem_list import ProblemList, count_by_severity
from gui.views.sources_pane import SourcesPane
from gui.widgets import ui
from gui.widgets.grid_model import GridData
from gui.widgets.notice import Notice
from gui.widgets.side_list import SideItem, SideList
from gui.widgets.table_pane import TablePane
from io_excel.jobs.opened import Opened
from solvers.core.edits import Cell, Edit
from solvers.core.problems import Place, Problem, SettingSuggestion, Severity
from solvers.core.schema import SETTINGS
from solvers.core.sources import SOURCES

if TYPE_CHECKING:
    from solvers.core.book import Book

WORKBOOK, TABLES, UNUSED = "Workbook", "Tables", "Not in this workbook"


class DataPage(LazyPage):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__(session, session.opener.opened, session.what_if.switched)
        self._path: Path | None = None
        self.name, self.status = ui.ElidedLabel(role="title"), ui.ElidedLabel(role="muted")
        self._edit = ui.button_for(menus.edit, "Edit in Excel", icon="open-in-new")
        self.edit_here = ui.button("Edit…", self._edit_here, icon="pencil-outline")
        self.edit_here.setToolTip("Change the settings, the tables and the exports' matches")
        self._refresh = ui.button_for(menus.refresh, "Refresh", icon="refresh")
        self._save = ui.button("Save as a workbook…", self._save_example)
        tools = self._save, self.edit_here, self._edit, self._refresh
        top = ui.row(4, self.name, 6, self.status, None, *tools)
        self.question, self.suggestion = Notice(), Notice()
        self.side = SideList("Tables")
        self.table, self.settings, self.sources = TablePane(), SettingsForm(), SourcesPane(session)
        self._panes = ui.stack(self.table, self.settings, self.sources)
        self.problems, self._problem_counts = ProblemList(), ui.ElidedLabel(role="heading")
        hint = ui.label("Click one to see its cell", "muted")
        heading = ui.row(self._problem_counts, None, hint, margins=(9, 4, 8, 0))
        self._problem_card = ui.card(ui.column(heading, self.problems, margins=5, spacing=4))
        pane_card = ui.card(ui.column(self._panes))
        self._split = ui.Splitter("data", True, (pane_card, 72), (self._problem_card, 28))
        body = ui.row(self.side.card, self._split, spacing=ui.GAP)
        self.setLayout(ui.column(top, self.question, self.suggestion, body, spacing=ui.GAP))
        self.setFocusProxy(self.side)
        self.side.chosen.connect(self._show_item)
        self.problems.place_chosen.connect(self.go_to)
        session.place_requested.connect(self.go_to)

    def refresh(self) -> None:
        """Show the open workbook's name, state, buttons, open question, problems and tables."""
        if (opened := self.session.choice.opened) is None:
            return
        if opened.path != self._path:
            self._path = opened.path
            self.side.forget_current()
        self.name.setText(opened.path.name)
        state = "Ready to run" if opened.is_usable else "Mend the errors and save the workbook"
        self.status.setText(f"{opened.model.name}  ·  {state}" if opened.model else state)
        ui.set_role(self.status, "muted" if opened.is_usable else "error")
        is_file = self.session.opener.file is not None
        self._save.setVisible(not is_file)
        self.edit_here.setVisible(is_file and opened.book is not None)
        self._edit.setVisible(is_file)
        self._refresh.setVisible(is_file)
        self._offer_question(opened)
        self._offer_suggestion(opened)
        self._problem_counts.setText(count_by_severity(opened.problems))
        self.problems.show_problems(opened.problems)
        self._problem_card.setVisible(bool(opened.problems))
        entries = list(_side_items(opened))
        self._show_table("", "", GridData())
        first_table = next((each for each in entries if each.section == TABLES), None)
        self.side.set_items(entries, first_table)

    def forget(self) -> None:
        self.table.show_message()

    def go_to(self, place: Place) -> None:
        """Show this page, with the table and the cell, or the setting, that `place` names."""
        self.session.go_to(Page.DATA)
        name = place.table or place.sheet or ""
        if not any(self.side.choose(section, name) for section in (WORKBOOK, TABLES, UNUSED)):
            return
        if name == SETTINGS:
            self.settings.go_to(place.column)
        elif name != SOURCES.name:
            headers = self.table.grid.cells.content.headers
            column = headers.index(place.column) if place.column in headers else None
            self.table.go_to(place.row, column)

    def _show_item(self, entry: SideItem) -> None:
        """Show the pane for a side list's entry: the settings, the sources or an input table."""
        opened = self.session.choice.opened
        if opened is None or opened.book is None:
            return
        if entry.name == SETTINGS:
            self.settings.show_book(opened.book, opened.problems)
            self._panes.setCurrentWidget(self.settings)
        elif entry.name == SOURCES.name:
            self.sources.show_sources(opened.sources)
            self._panes.setCurrentWidget(self.sources)
        else:
            sheet = input_table(opened.book, entry.name, opened.problems)
            self._show_table(entry.name, entry.help, sheet, entry.section == UNUSED)

    def _show_table(self, name: str, help: str, sheet: GridData, is_missing: bool = False) -> None:
        """Bring the table pane forward with that content, and say how to add it if `is_missing`."""
        advice = f"To use this table, press Edit, or add a sheet named {name} with these headers."
        self.table.show_table(name, help, sheet, advice if is_missing else "No rows.")
        self._panes.setCurrentWidget(self.table)

    def _offer_question(self, opened: Opened) -> None:
        """Show the weightiest open question. A doubted match is undone with one click."""
        question = max(opened.questions, key=lambda q: (q.blocking, bool(q.doubted)), default=None)
        opener = self.session.opener
        if question and question.doubted:
            undo = partial(opener.answer, question, next(iter(question.suggested), None))
            self.question.show_text(question.text, UNDO_MATCH, undo)
            self.question.offer_also(KEEP_MATCH, partial(opener.answer, question, question.doubted))
        else:
            text = question.text if question else ""
            self.question.show_text(text, "Answer…", opener.ask_mapping_question)

    def _offer_suggestion(self, opened: Opened) -> None:
        """Show the first note that suggests a setting at the top, where no warning can hide it."""
        for note in opened.problems if opened.is_usable else ():
            if offer := note.suggestion:
                action = partial(self._try_suggestion, offer)
                self.suggestion.show_text(note.message, offer.label, action)
                return
        self.suggestion.show_text("")

    def _try_suggestion(self, suggestion: SettingSuggestion) -> None:
        """Show the data with the suggested setting as a what-if, beside the workbook's own."""
        what_if, setting = self.session.what_if, suggestion.setting
        cell = Cell(SETTINGS, 0, setting, suggestion.value)
        edit = Edit(f"{setting} set to {formats.cell_text(suggestion.value)}", (cell,))
        if not self.session.may_drop_edited_plan():
            return
        if what_if.applied_edits == (edit,) and not what_if.is_on_screen:
            what_if.switch_sides()  # It may have plans already.
        else:
            what_if.apply_and_show(edit, search=False)

    def _edit_here(self) -> None:
        """Open the workbook for editing, at the table that is on show."""
        self.session.plant_setup.edit(self.side.current.name if self.side.current else "")

    def _save_example(self) -> None:
        """Ask for a path, and save the open model's example as a workbook."""
        if model := self.session.choice.model:
            self.session.exporter.save_example(model)


def _side_items(opened: Opened) -> Iterator[SideItem]:
    """Yield the side list's entries, each marked with the worst problem in its table."""
    if (book := opened.book) is None:
        return
    severities = {(each.place.table or each.place.sheet, each.severity) for each in opened.problems}

    def entry(section: str, name: str, icon: str, help: str, count: int | None) -> SideItem:
        """Make one entry, with an error's or a warning's icon if its table has one."""
        found = (each for each in (Severity.ERROR, Severity.WARNING) if (name, each) in severities)
        icon, colour_role = next((SEVERITY_STYLES[each] for each in found), (icon, "muted"))
        return SideItem(section, name, icon, help, count, colour_role)

    yield entry(WORKBOOK, SETTINGS, "cog-outline", "", None)
    yield entry(WORKBOOK, SOURCES.name, "link-variant", SOURCES.help, len(opened.sources) or None)
    for table in book.schema.tables:
        if table.name in book.frames:
            yield entry(TABLES, table.name, "table", table.help, len(book.frames[table.name]))
    for table in book.schema.tables:
        if table.name not in book.frames:
            yield entry(UNUSED, table.name, "table-off", table.help, None)


class SettingsForm(QWidget):
    """The settings in force, each with its help or its error. It is read-only."""

    def __init__(self) -> None:
        super().__init__()
        heading = ui.PaneHeader()
        heading.set_text(SETTINGS, "Press Edit to change them. Grey is a default.")
        self.boxes: dict[str, QLineEdit] = {}
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(14)
        self._grid.setColumnStretch(2, 1)
        self._area = ui.scrolled(ui.column(self._grid, None, margins=(14, 4, 14, 12)))
        self.setLayout(ui.column(heading, self._area, margins=1, spacing=0))

    def show_book(self, book: Book, problems: Sequence[Problem]) -> None:
        """Rebuild the form with a line for each of the book's settings, and its help or error."""
        ui.clear_layout(self._grid)
        errors = {
            problem.place.column: problem.message
            for problem in problems
            if problem.place.table == SETTINGS and problem.severity is Severity.ERROR
        }
        self.boxes = {}
        for line, setting in enumerate(book.schema.settings):
            box = QLineEdit(formats.exact_text(book.settings.get(setting.name), setting.kind))
            box.setReadOnly(True)
            box.setFixedWidth(210)
            box.setAccessibleName(setting.name)
            error = errors.get(setting.name)
            box.setPlaceholderText("" if error else formats.blank_meaning(setting))
            help = ui.label(error or setting.help, "error" if error else "muted", wraps=True)
            for place, widget in enumerate((ui.label(formats.column_title(setting)), box, help)):
                self._grid.addWidget(widget, line, place)
            self.boxes[setting.name] = box

    def go_to(self, name: str | None) -> None:
        """Highlight the setting with that name, and scroll to it."""
        for setting, box in self.boxes.items():
            ui.set_role(box, "found" if setting == name else "")
        if name in self.boxes:
            self._area.ensureWidgetVisible(self.boxes[name])
