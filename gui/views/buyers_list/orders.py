"""The purchase orders to place, one a supplier, with lines whose quantities can be typed over."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QShortcut
from PySide6.QtWidgets import QPushButton, QWidget

from gui import formats
from gui.dialogs.add_line import AddLineDialog, parse_quantity
from gui.session import Session
from gui.state.order_list import ListedLine, ListedOrder, OrderKey, OrderList
from gui.views.book_editor import update_history_button
from gui.views.buyers_list import order_texts
from gui.views.buyers_list.effects import EffectsPanel
from gui.views.buyers_list.line_table import QUANTITY, line_table
from gui.views.report_view import WORKING
from gui.widgets import ui
from gui.widgets.edit_grid import EditGrid, EditorSpec
from gui.widgets.grid_model import GridData
from gui.widgets.side_list import SideItem, SideList
from gui.widgets.table_pane import TablePane
from solvers.core.line_editing import LineChange, LineKey
from solvers.core.problems import Refusal

EVERY_LINE = SideItem("", "All lines", "format-list-bulleted", "Those of every supplier.")
HINT = "Type over a quantity to change it."


class OrdersPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._list: OrderList | None = None
        self._unpriced: dict[LineKey, float] = {}
        self._orders: dict[tuple[str, str], ListedOrder] = {}
        """By the section and name of their entries in the side list."""
        self._lines: list[ListedLine] = []
        self._to_show: OrderKey | None = None
        self.side, self.grid = SideList("Suppliers"), EditGrid(self._editor_spec)
        self.side.card.setFixedWidth(self.fontMetrics().horizontalAdvance("x" * 36) + 72)
        self.table, self.effects = TablePane(self.grid), EffectsPanel(session)
        self.undo = ui.button("Undo", session.buying.undo, "link", "undo")
        self.redo = ui.button("Redo", session.buying.redo, "link", "redo")
        self.add = ui.button("Add a line…", self._ask_for_line, "link", "plus")
        self.drop = ui.button("Drop", self._drop_selected, "link", "trash-can-outline")
        self.drop.setToolTip("Drop the selected lines (Delete)")
        self.total, self.terms = ui.label(role="heading"), ui.label(role="muted", wraps=True)
        self.terms.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.terms.setContentsMargins(14, 0, 14, 0)
        self._tools = (self.add, self.drop, self.undo, self.redo)
        bar = ui.row(*self._tools, None, self.total, margins=(8, 0, 14, 4), spacing=2)
        # The buttons come last, so that no text above them moves them as it grows.
        below = ui.column(ui.row(self.effects, margins=(8, 0, 8, 0)), self.terms, bar, spacing=4)
        card = ui.card(ui.column((self.table, 1), below, spacing=0))
        self.setLayout(ui.row(self.side.card, card, spacing=ui.GAP))
        self.commit_cell_before(*self._tools, self.effects.plan_around)
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(self.undo.click)
        QShortcut(QKeySequence.StandardKey.Redo, self).activated.connect(self.redo.click)
        self.side.chosen.connect(self._show_entry)
        self.grid.text_entered.connect(self._enter_text)
        self.grid.selectionModel().selectionChanged.connect(self._update_buttons)
        self.grid.itemDelegate().closeEditor.connect(
            session.buying.changed, Qt.ConnectionType.QueuedConnection
        )
        session.links.changed.connect(self._fill_side_list)
        self._show_nothing(WORKING)

    def commit_cell_before(self, *buttons: QPushButton) -> None:
        """Make those buttons take the focus, which enters a half-typed cell before they act."""
        for button in buttons:
            button.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def show_list(self, listed: OrderList | None) -> None:
        """Show a plan's orders. While a cell is being typed in, the old ones stay."""
        is_typing = self.grid.state() == EditGrid.State.EditingState
        unpriced = self._session.buying.unpriced_quantities(listed) if listed else {}
        if (listed, unpriced) != (self._list, self._unpriced) and not (is_typing and listed):
            self._list, self._unpriced = listed, unpriced
            self._fill_side_list()
        self.effects.show_effects(listed)
        self._update_buttons()

    def _shows(self, order: ListedOrder) -> bool:
        """Whether the filter on the planner's own columns keeps one of the order's lines."""
        return self._session.links.keeps_any([line.now.material for line in order.lines])

    def _fill_side_list(self) -> None:
        """List the orders under their dates, and stay on the one that was shown."""
        if (listed := self._list) is None or not listed.orders:
            day = formats.long_date(listed.purchasing.today) if listed else ""
            self._show_nothing(f"Nothing to order on {day}." if listed else WORKING)
            return
        entries = {_side_item(each, listed): each for each in listed.orders if self._shows(each)}
        self._orders = {(each.section, each.name): order for each, order in entries.items()}
        for entry, order in entries.items():
            if order.key == self._to_show:
                self.side.current, self._to_show = entry, None
        self.side.set_items([EVERY_LINE, *entries], first=next(iter(entries), None))

    def _show_nothing(self, message: str) -> None:
        self._orders, self._lines = {}, []
        self.side.set_items([])
        self.table.show_table("Purchase orders", "", GridData(), message)
        self.total.clear()
        self.terms.clear()

    def _show_entry(self, entry: SideItem) -> None:
        """Show an order's lines, or all. The totals never depend on which rows are in view."""
        if (listed := self._list) is None:
            return
        order, grid = self._orders.get((entry.section, entry.name)), self.grid
        at = grid.currentIndex()
        line = self._lines[grid.data_row_at(at)].key if at.isValid() else None
        column = at.column()
        orders = [order] if order else listed.orders
        self._lines = [
            each.with_typed(self._unpriced[each.key]) if each.key in self._unpriced else each
            for shown in orders
            for each in shown.lines
        ]
        content = line_table(listed, self._lines, names_supplier=order is None)
        self.table.show_table(entry.name, HINT * self._can_edit, content, "")
        grid.fit_columns()
        keys = [each.key for each in self._lines]
        if line in keys and (row := grid.view_row_of(keys.index(line))) is not None:
            grid.setCurrentIndex(grid.cells.index(row, column))
        if order is None:
            self.total.setText(order_texts.grand_total(listed))
            self.terms.clear()
        else:
            self.total.setText(order_texts.total(order.now))
            self.terms.setText("  ·  ".join(order_texts.terms(order.now)))

    @property
    def _can_edit(self) -> bool:
        model = self._session.choice.model
        return bool(self._list and model and model.line_editing)

    def _update_buttons(self) -> None:
        for button in self._tools:
            button.setVisible(self._can_edit)
        self.drop.setEnabled(self.grid.selectionModel().hasSelection())
        update_history_button(self.undo, self._session.buying.to_undo)
        update_history_button(self.redo, self._session.buying.to_redo)

    def _editor_spec(self, row: int, column: int) -> EditorSpec | None:
        if self._can_edit and self.grid.cells.content.headers[column] == QUANTITY:
            return formats.editable_text(self._lines[row].now.quantity), (), False
        return None

    def _enter_text(self, cells: list[tuple[int, int]], text: str) -> None:
        """Give the cells' lines the typed quantity. A blank, as from Delete, drops them."""
        lines = [self._lines[row] for row in dict.fromkeys(row for row, _ in cells)]
        try:
            changes = [
                LineChange(x.key, parse_quantity(text, x.now.unit) if text.strip() else 0.0)
                for x in lines
                if text.strip() or x.now.quantity
            ]
        except Refusal as refusal:
            self._session.buying.refuse(str(refusal))
        else:
            self._change(changes)

    def _drop_selected(self) -> None:
        self._enter_text([(row, 0) for row in self.grid.selected_rows()], "")
        self.grid.setFocus()

    def _ask_for_line(self) -> None:
        if (listed := self._list) is not None:
            entry = self.side.current
            order = self._orders.get((entry.section, entry.name)) if entry else None
            AddLineDialog(self, listed, order.now.supplier if order else "", self._add_line).open()

    def _add_line(self, change: LineChange) -> None:
        if self.side.current != EVERY_LINE:
            self._to_show = change.line.order_date, change.line.supplier
        self._change([change])

    def _change(self, changes: list[LineChange]) -> None:
        """Pass the changes on, after asking if those to another plan would be lost."""
        if self._session.opener.reading.is_busy:
            self._session.buying.refuse("A file is being read. Enter it again in a moment.")
        elif changes and self._can_edit:
            self._session.buying.offer(changes, self._session.may_drop_edited_plan)


def _side_item(order: ListedOrder, listed: OrderList) -> SideItem:
    """An order's entry, with a mark where it is changed or below the supplier's minimum."""
    now = order.now
    icon, colour = "file-document-outline", "muted"
    if order_texts.is_below_minimum(now):
        icon, colour = "alert", "warning"
    elif any(each.is_changed for each in order.lines):
        icon, colour = "pencil-outline", "accent"
    is_today = now.order_date == listed.purchasing.today
    return SideItem(
        "Today" if is_today else formats.long_date(now.order_date),
        f"{now.supplier} {now.name}".strip(),
        icon,
        "\n".join(order_texts.terms(now)),
        colour_role=colour,
        figure=order_texts.goods_value(now),
    )
