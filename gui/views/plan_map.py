"""The map beside the parallel axes, which follows the selected plan."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer

from gui.background import BackgroundTask
from gui.charts.map.map_chart import MapChart
from gui.state.choice import ChoiceState
from solvers.core.maps.scene import Scene, scenes_of
from solvers.core.plan import Plan
from solvers.core.report import Chart

REST_MS = 100
"""The least time between two maps, which leaves the rest of the window its share of the time."""


class PlanMap(QObject):
    """Shows its `chart` only for a workbook whose sites have positions.

    One map is made at a time, off the GUI thread, and is shown even if the selection has moved on
    meanwhile: otherwise a slow map would never appear during a brush.
    """

    def __init__(self, choice: ChoiceState, parent: QObject) -> None:
        super().__init__(parent)
        self._choice = choice
        self.chart = MapChart(beside_today=False)
        self.chart.hide()
        self.plan: Plan | None = None
        """The plan on the map."""
        self._has_no_map = False
        self._task = BackgroundTask(self)
        self._rest = QTimer(self, interval=REST_MS, singleShot=True)
        self._rest.timeout.connect(self._follow_selection)
        choice.reset.connect(self._start_over)
        choice.selection_changed.connect(self._follow_selection)

    def _start_over(self) -> None:
        self._task.cancel()
        self.plan, self._has_no_map = None, False
        self.chart.hide()

    def _follow_selection(self) -> None:
        """Start on the selected plan's map, unless it is on show or it is too soon."""
        opened, plan, model = self._choice.opened, self._choice.selected, self._choice.model
        if opened is None or model is None or (flow_chart := model.flow_chart) is None:
            return
        if self.chart.is_drawing and not self._rest.isActive():
            self._rest.start()
        is_occupied = self._task.is_busy or self._rest.isActive()
        if plan is None or plan is self.plan or self._has_no_map or is_occupied:
            return

        def draft() -> tuple[Plan, Chart, list[Scene]]:
            chart = flow_chart(opened.data, plan.decisions)
            return plan, chart, scenes_of(chart, chart.overview) if chart.positions else []

        self._task.run(draft, self._show)

    def _show(self, drafted: tuple[Plan, Chart, list[Scene]]) -> None:
        self.plan, chart, scenes = drafted
        self._has_no_map = not scenes
        if scenes:
            self.chart.caption = self._choice.title_of(self.plan)
            self.chart.show_scenes(chart, chart.overview, scenes)
            self.chart.show()
        self._rest.start()
