"""The exports of a plant: the table that each holds, and the column that each header is."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from gui import formats
from gui.background import BackgroundTask
from gui.dialogs import files, messages
from gui.dialogs.mapping import NoWheelComboBox, make_choice_box
from gui.state.plant_draft import DraftState
from gui.theme import SEVERITY_STYLES
from gui.widgets import ui
from gui.widgets.side_list import SideItem, SideList
from io_excel.jobs.exports import (
    Export,
    HeaderMatch,
    header_matches,
    kept_plant,
    lacking_values,
    plants_in,
    propose_exports,
    read_export,
    with_constant,
    with_match,
    with_plant,
    with_table,
)
from solvers.core.problems import Place, Refusal, Severity
from solvers.core.schema import Table
from solvers.core.sources import BLANKS_OF, SOURCES

NOT_USED = "Not used"
GUESS = "A guess: check it"


class ExportsPane(QWidget):
    refused = Signal(str)
    """Fires with the reason why a change was not made."""

    def __init__(self, state: DraftState, folder: Path) -> None:
        super().__init__()
        self._state, self._folder, self._schema = state, folder, state.draft.model.schema
        self._position = 0
        self._positions: dict[SideItem, int] = {}
        self._seen: set[str] = set()
        self._shown: Export | None = None
        self.reading = BackgroundTask(self)
        self.boxes: dict[str, QComboBox] = {}
        """The box of each header."""
        self.side = SideList("Exports")
        self.side.card.setFixedWidth(260)
        self._panes = ui.stack(self._build_drop_zone(), self._build_matches())
        self.plant = NoWheelComboBox()
        self.plant.setAccessibleName("Plant")
        self.plant.activated.connect(
            lambda: state.set_exports(with_plant(state.exports, self.plant.currentData()))
        )
        ask = ui.label("The exports hold several plants. Plan for")
        self._plants = ui.card(ui.row(ask, self.plant, None, margins=(12, 3, 4, 3)), "notice")
        body = ui.row(self.side.card, self._panes, spacing=ui.GAP)
        self.setLayout(ui.column(self._plants, (body, 1)))
        self.side.chosen.connect(lambda item: self._show_export(self._positions[item]))
        state.exports_changed.connect(self._list_exports)
        state.exports_changed.connect(self._list_plants)
        state.checked.connect(self._list_exports)
        self._list_exports()
        self._list_plants()

    def add(self, paths: Sequence[Path]) -> None:
        """Read more files and folders in the background, and propose their tables."""
        state = self._state
        self.reading.run(
            partial(propose_exports, paths, self._schema, state.exports),
            lambda added: state.set_exports([*state.exports, *added]),
            lambda error: self.refused.emit(messages.error_text(error)),
        )

    def go_to(self, place: Place) -> bool:
        """Show the export that `place` is in. Return whether there is one."""
        found = [item for item, at in self._positions.items() if self._holds(at, place)]
        return bool(found) and self.side.choose(found[0].section, found[0].name)

    def show_next_doubtful(self) -> bool:
        """Show an export with a guess or no table that has not been seen. Return whether any is."""
        for item, position in self._positions.items():
            export = self._state.exports[position]
            if (export.has_guess or not export.source.table) and export.title not in self._seen:
                return self.side.choose(item.section, item.name)
        return False

    def show_export(self, export: Export) -> None:
        for item, position in self._positions.items():
            if self._state.exports[position] is export:
                self.side.choose(item.section, item.name)

    def _holds(self, position: int, place: Place) -> bool:
        source = self._state.exports[position].source
        if place.file:
            return place.file == Path(source.file).name and source.sheet in ("", place.sheet)
        return place.table == source.table

    def _build_drop_zone(self) -> QWidget:
        words = (
            ui.label("Drop your exports here, or their folder", "title"),
            ui.label(
                "Such as the item master, prices, stock, open orders and requirements.", "muted"
            ),
        )
        buttons = ui.row(
            None,
            ui.button("Choose files…", self._ask_for_files, "primary"),
            ui.button("Choose a folder…", self._ask_for_folder),
            None,
        )
        layout = ui.column(None, *words, 8, buttons, None)
        for label in words:
            layout.setAlignment(label, Qt.AlignmentFlag.AlignHCenter)
        return ui.card(layout, "drop")

    def _build_matches(self) -> QWidget:
        self.table = NoWheelComboBox()
        self.table.setMaxVisibleItems(20)
        self.table.addItems([NOT_USED, *(t.name for t in self._schema.tables if not t.is_plan)])
        self.table.activated.connect(self._change_table)
        self.only_where = QLineEdit(placeholderText="Such as Plant=1000")
        self.only_where.editingFinished.connect(self._change_options)
        self.decimal_mark = make_choice_box(SOURCES.column("Decimal mark"), "")
        self.date_order = make_choice_box(SOURCES.column("Date order"), "")
        self.encoding = QLineEdit(placeholderText="As found")
        self.encoding.setMaximumWidth(120)
        self.encoding.editingFinished.connect(self._change_encoding)
        options = QGridLayout()
        editors = self.table, self.only_where, self.decimal_mark, self.date_order, self.encoding
        titles = "Table", "Only where", "Decimal mark", "Date order", "Encoding"
        for place, name in enumerate(titles):
            editors[place].setAccessibleName(name)
            editors[place].setToolTip(formats.tooltip(SOURCES.column(name).help))
            options.addWidget(ui.label(name, "muted"), 0, place)
            options.addWidget(editors[place], 1, place)
        options.setColumnStretch(1, 1)
        options.setVerticalSpacing(2)
        for box in (self.decimal_mark, self.date_order):
            box.activated.connect(self._change_options)
        self.undo = ui.button("Undo", self._state.undo_exports, "link", "undo")
        remove = ui.button("Remove", self._remove, "link", "trash-can-outline")
        add = ui.button("Add files…", self._ask_for_files, "link", "plus")
        self._heading = ui.PaneHeader(self.undo, remove, add)
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(14)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        self._grid.setColumnMinimumWidth(3, 130)
        area = ui.scrolled(ui.column(self._grid, None, margins=(14, 6, 14, 8)))
        top = ui.column(options, margins=(14, 0, 14, 4))
        return ui.card(ui.column(self._heading, top, (area, 1), margins=1, spacing=0))

    def _list_exports(self) -> None:
        """List the exports under their tables, each marked with its worst problem or a guess."""
        exports, names = self._state.exports, [table.name for table in self._schema.tables]
        ranks = {name: rank for rank, name in enumerate((*names, ""))}
        order = sorted(range(len(exports)), key=lambda at: ranks[exports[at].source.table])
        is_first = not self._positions
        self._positions = {self._side_item(at): at for at in order}
        self.side.card.setVisible(bool(exports))
        self._panes.setCurrentIndex(bool(exports))
        self.undo.setEnabled(self._state.can_undo_exports)
        same = [item for item, at in self._positions.items() if at == self._position]
        self.side.forget_current()
        self.side.set_items(list(self._positions), None if is_first or not same else same[0])

    def _list_plants(self) -> None:
        plants = plants_in(self._state.exports)
        self._plants.setVisible(len(plants) > 1)
        self.plant.clear()
        for plant in (*plants, ""):
            self.plant.addItem(plant or "All of them together", plant)
        self.plant.setCurrentIndex(self.plant.findData(kept_plant(self._state.exports)))

    def _side_item(self, position: int) -> SideItem:
        export, check = self._state.exports[position], self._state.check
        problems = check.opened.problems if check else ()
        found = {each.severity for each in problems if self._holds(position, each.place)}
        found |= {Severity.WARNING} if export.fault else set()
        icon, colour = ("help-circle-outline", "accent") if export.has_guess else ("table", "muted")
        for severity in found.intersection([Severity.ERROR]) or found - {Severity.NOTE}:
            icon, colour = SEVERITY_STYLES[severity]
        section = export.source.table or NOT_USED
        return SideItem(section, export.title, icon, export.source.file, None, colour)

    def _show_export(self, position: int) -> None:
        """Fill the pane for an export, unless it is on show: a refill would close an open list."""
        self._position, export = position, self._state.exports[position]
        self._seen.add(export.title)
        if export is self._shown:
            return
        self._shown, source, table = export, export.source, self._table_of(export)
        about = table.help if table else "Choose the table that this file holds."
        if export.is_table_guessed:
            about = f"The table is a guess: check it. {about}"
        self._heading.set_text(export.title, export.fault or about)
        ui.set_role(self._heading.help, "heading" if export.is_table_guessed else "muted")
        self.table.setCurrentText(source.table or NOT_USED)
        self.only_where.setText(source.only_where)
        self.encoding.setText(source.encoding)
        self.decimal_mark.setCurrentIndex(self.decimal_mark.findData(source.decimal_mark))
        self.date_order.setCurrentIndex(self.date_order.findData(source.date_order))
        ui.clear_layout(self._grid)
        for place, text in enumerate(("Header in the file", "First values", "Read as")):
            self._grid.addWidget(ui.label(text, "heading"), 0, place)
        self.boxes = {}
        matches = header_matches(export, table)
        for line, match in enumerate(matches, 1):
            header = ui.ElidedLabel(match.header)
            header.setFixedWidth(190)
            samples = ui.ElidedLabel("  ·  ".join(match.samples), "muted")
            note = ui.label(GUESS, "heading") if match.is_guess else ui.label(role="muted")
            if match.perhaps:
                note.setText(f"Perhaps {match.perhaps}")
            for place, widget in enumerate((header, samples, self._make_box(match, table), note)):
                self._grid.addWidget(widget, line, place)
        if table is not None:
            self._add_lacking(lacking_values(export, table), len(matches) + 1)

    def _add_lacking(self, lacking: dict[str, str | None], line: int) -> None:
        """From that line on, add a box for each value that is given or needed, and offer others."""
        others = NoWheelComboBox()
        others.setAccessibleName("Add a value")
        others.addItems(["Add a value…", *(name for name in lacking if lacking[name] is None)])
        lines = count(line)

        def add_box(name: str) -> None:
            is_fill = name.startswith(BLANKS_OF)
            rows, where = (
                ("blank cell", "Blank in the file") if is_fill else ("row", "Not in the file")
            )
            box = QLineEdit(lacking[name] or "", placeholderText=f"One value for every {rows}")
            box.setAccessibleName(name)
            box.editingFinished.connect(lambda: self._change_constant(shown, name, box.text()))
            at = next(lines)
            for place, widget in enumerate((ui.label(where, "muted"), box, ui.label(name))):
                self._grid.addWidget(widget, at, place)
            if lacking[name] is None:
                others.removeItem(others.currentIndex())
                others.setCurrentIndex(0)
                box.setFocus()

        shown = self._shown
        for name in (name for name in lacking if lacking[name] is not None):
            add_box(name)
        others.textActivated.connect(lambda name: add_box(name) if name in lacking else None)
        self._grid.addWidget(others, line + len(lacking), 2)

    def _change_constant(self, shown: Export | None, name: str, text: str) -> None:
        """A box also reports when it is taken away for another export, which is no entry."""
        if shown is self._shown:
            self._change(lambda old: with_constant(old, name, text.strip()))

    def _make_box(self, match: HeaderMatch, table: Table | None) -> QWidget:
        """Make the list of columns for a header, or a label where there is nothing to choose."""
        if table is None or not match.options:
            return ui.label(match.column)
        self.boxes[match.header] = box = NoWheelComboBox()
        box.setAccessibleName(match.header)
        box.setMaxVisibleItems(20)
        box.setFixedWidth(200)
        box.addItem(NOT_USED, "")
        for name in match.options:
            box.addItem(name, name)
            tip = formats.tooltip(table.column(name).help)
            box.setItemData(box.count() - 1, tip, Qt.ItemDataRole.ToolTipRole)
        box.setCurrentIndex(box.findData(match.column))
        box.setProperty("role", "" if match.column else "unused")
        box.activated.connect(
            lambda: self._change(
                lambda old: with_match(old, table, match.header, box.currentData())
            )
        )
        return box

    def _table_of(self, export: Export) -> Table | None:
        return self._schema.table(export.source.table) if export.source.table else None

    def _change(self, change: Callable[[Export], Export]) -> None:
        """Replace the export on show by a changed one, or tell why that is refused."""
        old = self._state.exports[self._position]
        try:
            new = change(old)
        except Refusal as refusal:
            self._shown = None
            self._show_export(self._position)
            self.refused.emit(str(refusal))
        else:
            if (new.source, new.guessed) != (old.source, old.guessed):
                self._state.replace_export(old, new)

    def _change_table(self, index: int) -> None:
        table = self._schema.table(self.table.currentText()) if index else None
        self._change(lambda old: old if table is self._table_of(old) else with_table(old, table))

    def _change_options(self) -> None:
        options = {
            "only_where": self.only_where.text().strip(),
            "decimal_mark": self.decimal_mark.currentData(),
            "date_order": self.date_order.currentData(),
        }
        if self._state.exports:
            self._change(lambda old: replace(old, source=replace(old.source, **options)))

    def _change_encoding(self) -> None:
        """Read the export on show again in the background, in the encoding that was typed."""
        old, encoding = self._shown, self.encoding.text().strip()
        if old is not None and encoding != old.source.encoding:
            new = replace(old, source=replace(old.source, encoding=encoding))
            done = partial(self._state.replace_export, old)
            self.reading.run(partial(read_export, new, self._schema), done)

    def _remove(self) -> None:
        self._state.set_exports([each for each in self._state.exports if each is not self._shown])

    def _ask_for_files(self) -> None:
        if paths := files.ask_for_exports(self, self._folder):
            self.add(paths)

    def _ask_for_folder(self) -> None:
        if path := files.ask_for_folder(self, self._folder, "Choose the folder of exports"):
            self.add([path])
