"""The plans on parallel axes, with a scatter plot and a table that share limits and selection."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QComboBox, QFrame, QMenu, QTabBar, QWidget

from gui import formats
from gui.charts.parallel_axes import ParallelAxes
from gui.charts.scatter import ScatterChart
from gui.menus import Menus
from gui.session import Page, Session
from gui.views.compare_pane import ComparePane
from gui.views.plan_map import PlanMap
from gui.views.plan_table import PlanTable
from gui.views.shortlist_pane import ShortlistPane
from gui.widgets import ui
from gui.widgets.notice import Notice
from solvers.core.objective import statement_order

COMPARE = 2


class ChoosePage(QWidget):
    def __init__(self, session: Session, menus: Menus) -> None:
        super().__init__()
        self._session, self._menus = session, menus
        choice, axes = session.choice, session.axes
        self.parallel = ParallelAxes(choice, axes)
        self.matrix = ScatterChart("Scatter matrix", choice, axes)
        self.scatter = ScatterChart("Scatter plot", choice, axes)
        self.table, self.map = PlanTable(choice, axes), PlanMap(choice, self)
        self.compare, self.side = ComparePane(session), ShortlistPane(session, menus)
        self.notice = Notice()
        self._scatter_choices: tuple[list[str], list[int]] = ([], [])
        scatter, table = self._build_scatter_card(), ui.card(ui.column(self.table, margins=4))
        self._lower = ui.Splitter("below the axes", False, (scatter, 28), (table, 72))
        split = ui.Splitter("choose", True, (self._build_axes_card(), 62), (self._lower, 38))
        across = ui.Splitter("beside the axes", False, (split, 79), (self.side, 21))
        self.setLayout(ui.column(self.notice, across, spacing=ui.GAP))
        self.setFocusProxy(self.parallel)
        QShortcut(Qt.Key.Key_Escape, self).activated.connect(choice.clear_limits)
        self.parallel.limits_requested.connect(menus.open_limits_dialog)
        for chart in (self.parallel, self.matrix, self.scatter):
            chart.plan_opened.connect(self._show_plan_page)
            self.side.plan_hovered.connect(chart.set_hovered)
        self.table.activated.connect(self._show_plan_page)
        menus.compare.triggered.connect(lambda: self.tabs.setCurrentIndex(COMPARE))
        choice.reset.connect(self._fill_scatter_axis_boxes)
        choice.axes_changed.connect(self._fill_scatter_axis_boxes)
        for signal in (
            choice.front_changed,
            session.availability_changed,
            self.tabs.currentChanged,
        ):
            signal.connect(self._update_toolbar_and_notice)

    def _build_axes_card(self) -> QFrame:
        """Build the card with the parallel axes, matrix and comparison as tabs, and its toolbar."""
        axes = ui.Splitter("beside the map", False, (self.parallel, 54), (self.map.chart, 46))
        menus, charts = self._menus, ui.stack(axes, self.matrix, self.compare)
        self.tabs = QTabBar(expanding=False, usesScrollButtons=False)
        self.tabs.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        for name in ("Parallel axes", "All pairs", "Compare"):
            self.tabs.addTab(name)
        self.tabs.currentChanged.connect(charts.setCurrentIndex)
        # The matrix and the comparison need the whole height.
        self.tabs.currentChanged.connect(lambda tab: self._lower.setVisible(tab == 0))
        self.count, self._hint = ui.label(role="heading"), ui.ElidedLabel(role="muted")
        self._axes_menu = QMenu(self)
        self._axes_menu.aboutToShow.connect(self._fill_axes_menu)
        layout = ui.button("Axes", role="menu")
        layout.setMenu(self._axes_menu)
        self.tabs.currentChanged.connect(lambda tab: layout.setEnabled(tab != COMPARE))
        self.more = ui.button_for(menus.find_more, "Find more here", "link", "magnify-plus-outline")
        self._clear = ui.button_for(menus.clear, "Clear limits", "link")
        self.open = ui.button("", self._show_plan_page, "primary")
        self.open.setMinimumWidth(self.fontMetrics().horizontalAdvance("See Plan 00000  ›") + 34)
        limits = ui.button_for(menus.limits, "Limits…")
        tools = (limits, layout, self.open)
        top = ui.row(self.tabs, 12, self.count, self._clear, self.more, self._hint, None, *tools)
        top.setContentsMargins(8, 5, 6, 0)
        return ui.card(ui.column(top, charts, margins=3, spacing=6))

    def _build_scatter_card(self) -> QFrame:
        """Build the card with the scatter plot, and the two boxes that choose its objectives."""
        self.up, self.across = QComboBox(), QComboBox()
        for box, name in ((self.up, "Up"), (self.across, "Across")):
            box.setAccessibleName(name)
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
            box.setMinimumWidth(80)
            box.activated.connect(self._apply_scatter_axes)
        top = ui.row(self.up, ui.label("by", "muted"), self.across, None, spacing=4)
        top.setContentsMargins(6, 4, 6, 0)
        return ui.card(ui.column(top, self.scatter, margins=3, spacing=2))

    def _show_plan_page(self) -> None:
        self._session.go_to(Page.PLAN)

    def _fill_scatter_axis_boxes(self) -> None:
        """List the objectives in the scatter plot's two boxes if they have changed, and plot.

        New lists start on the first two objectives that decide.
        """
        objectives = self._session.choice.objectives
        names = [objective.name for objective in objectives]
        order = statement_order(objectives)
        if (names, order) != self._scatter_choices:
            self._scatter_choices = (names, order)
            for box, start in ((self.across, order[:1]), (self.up, order[:2])):
                box.clear()
                box.addItems(names)
                box.setCurrentIndex(start[-1] if start else -1)
        self._apply_scatter_axes()

    def _apply_scatter_axes(self) -> None:
        """Plot the pair of objectives that the two boxes name."""
        self.scatter.pair = (self.across.currentIndex(), self.up.currentIndex())
        self.scatter.redraw()

    def _fill_axes_menu(self) -> None:
        """Rebuild the Axes menu: colour, show, flip, post hoc metrics, restore, copy and save."""
        menu, axes = self._axes_menu, self._session.axes
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        menu.clear()
        for title, change, ticked in (
            ("Colour by", axes.set_colour_axis, [axes.colour_by]),
            ("Show", axes.toggle_hidden, axes.shown),
            ("Flip", axes.flip, axes.flipped),
        ):
            choices = menu.addMenu(title)
            for axis in axes.order:
                name = formats.button_text(self._session.choice.objectives[axis].name)
                action = choices.addAction(name, partial(change, axis))
                action.setCheckable(True)
                action.setChecked(axis in ticked)
        menu.addActions(list(self._menus.metric_actions.values()))
        menu.addAction("Restore the axes", axes.reset_layout)
        menu.addSeparator()
        menu.addActions((self.matrix if self.tabs.currentIndex() else self.parallel).actions())

    def _update_toolbar_and_notice(self) -> None:
        """Update the count of plans, the hint and the buttons, and offer Run if there are none."""
        choice, menus = self._session.choice, self._menus
        inside, total = int(choice.inside.sum()), len(choice.plans)
        whole = formats.counted(total, "plan")
        shown = f"{formats.fixed(inside, 0)} of {whole}" if choice.limits else whole
        more = self._session.metrics.held_back_count
        self.count.setText(shown + f", {formats.fixed(more, 0)} more being measured" * bool(more))
        self._clear.setVisible(bool(choice.limits))
        self.more.setVisible(bool(choice.limits))
        self._hint.setVisible(not choice.limits and self.tabs.currentIndex() == 0)
        brief = "Drag along an axis to set a limit."
        self._hint.setText(f"Each line is a plan. {brief}", brief)
        self.open.setEnabled(choice.selected is not None)
        title = choice.selected.title if choice.selected else "the plan"
        self.open.setText(formats.button_text(f"See {title}  ›"))
        if choice.plans or self._session.runner.is_running:
            self.notice.show_text("")
        else:
            why = choice.front.message if choice.front else "No search has run on this data yet."
            self.notice.show_text(why, "Run", menus.run.trigger)
