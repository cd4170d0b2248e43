"""A report's chart under its title, with its selector."""

from __future__ import annotations

from PySide6.QtWidgets import QWidget

from gui import formats
from gui.charts.report_chart import ReportChart
from gui.widgets import parts
from gui.widgets.heading import Heading
from gui.widgets.picker import Picker
from solvers.core.report import Chart


class ChartPane(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.plot, self.picker = ReportChart(), Picker()
        self.picker.setFixedWidth(340)
        self.picker.activated.connect(self._draw)
        copy, save = self.plot.actions()
        tools = (parts.button("Copy", copy.trigger), parts.button("Save…", save.trigger))
        self.heading = Heading(self.picker, *tools)
        self._chart: Chart | None = None
        self.setLayout(parts.column(self.heading, self.plot, margins=(1, 1, 4, 5), spacing=0))

    def show_chart(
        self, chart: Chart, help: str = "", when_empty: str = "Nothing to draw."
    ) -> None:
        self._chart, self.plot.when_empty = chart, when_empty
        self.heading.say(chart.title, help or "Point at it for values. The wheel zooms.")
        values = chart.frame[chart.selector].unique() if chart.selector else ()
        self.picker.offer(chart.selector or "", {value: formats.shown(value) for value in values})
        self._draw()

    def _draw(self) -> None:
        if self._chart is not None:
            self.plot.show_chart(self._chart, self.picker.value)
