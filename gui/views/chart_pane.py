"""A report's chart under its title, with its selector."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from gui import formats
from gui.charts.band_chart import BandChart
from gui.charts.canvas import ReportCanvas
from gui.charts.map.map_chart import MapChart
from gui.charts.network_chart import NetworkChart
from gui.charts.report_chart import ReportChart
from gui.widgets import ui
from gui.widgets.picker import ValuePicker
from solvers.core.report import Chart, ChartKind


class ChartPane(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.picker = ReportChart(), ValuePicker()
        self.picker.setFixedWidth(340)
        self.picker.activated.connect(self._draw_picked_value)
        self.network, self.map = NetworkChart(), MapChart()
        for canvas in (self.network, self.map):
            canvas.stepped.connect(self._step_picker)
        self.bands = BandChart()
        self._canvases = ui.stack(self.plot, self.network, self.map, self.bands)
        tools = (
            ui.button("Copy", lambda: self._current_canvas.copy_to_clipboard()),
            ui.button("Save…", lambda: self._current_canvas.ask_to_save()),
        )
        self.heading = ui.PaneHeader(self.picker, *tools)
        self._chart: Chart | None = None
        self.setLayout(ui.column(self.heading, self._canvases, margins=(1, 1, 4, 5), spacing=0))

    def show_chart(
        self, chart: Chart, help: str = "", when_empty: str = "Nothing to draw."
    ) -> None:
        """Show a chart under its title and help, and fill the picker with its selector's values."""
        self._chart, self.plot.when_empty = chart, when_empty
        wheel = "steps through the list" if self._current_canvas is self.network else "zooms"
        hint = "" if self._current_canvas is self.bands else f" The wheel {wheel}."
        self.heading.set_text(chart.heading, help or f"Point at it for values.{hint}")
        titles = {value: formats.cell_text(value) for value in chart.choices}
        self.picker.set_choices(chart.selector or "", titles)
        self._draw_picked_value()

    def _draw_picked_value(self) -> None:
        """Bring the canvas for the chart's kind forward, and draw it for the picker's value."""
        if self._chart is not None:
            self._canvases.setCurrentWidget(self._current_canvas)
            self._current_canvas.show_chart(self._chart, self.picker.value)

    @property
    def _current_canvas(self) -> ReportCanvas:
        """The canvas that draws this kind of chart: bands, map, network or plot."""
        kind = self._chart and self._chart.kind
        if kind in (ChartKind.HEAT, ChartKind.TIMELINE):
            return self.bands
        if self._chart and self._chart.positions:
            return self.map
        return self.network if kind is ChartKind.NETWORK else self.plot

    def _step_picker(self, by: int) -> None:
        """Move the picker by that many entries and redraw, unless that would pass an end."""
        if 0 <= self.picker.currentIndex() + by < self.picker.count():
            self.picker.setCurrentIndex(self.picker.currentIndex() + by)
            self._draw_picked_value()
