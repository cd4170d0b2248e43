"""An axis of numbers, days or names, written in the user's locale."""

from __future__ import annotations

import html
import math
from collections.abc import Sequence

import pyqtgraph as pg
from PySide6.QtCore import QDate, QLocale, Qt
from PySide6.QtGui import QFontMetrics

from gui import formats
from gui.charts import inks
from gui.theme import theme

_EPOCH = QDate(1970, 1, 1)
_FIRST_MONDAY = 4
_DAY_STEPS = (1, 2, 7, 14, 28, 56, 91, 182, 364)
_EVERYWHERE = (-math.inf, math.inf)
WIDEST_NAME = 260


class ReportAxis(pg.AxisItem):
    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.names: Sequence[str] = ()
        self.is_days = self.is_whole = False
        self.labelled = _EVERYWHERE
        """Ticks outside this range would name periods that the data does not have."""

    def dress(
        self, names: Sequence[str] = (), is_days: bool = False, is_whole: bool = False
    ) -> None:
        font = inks.font(0.92)
        metrics = QFontMetrics(font)
        self.names = [
            metrics.elidedText(n, Qt.TextElideMode.ElideRight, WIDEST_NAME) for n in names
        ]
        self.is_days, self.is_whole, self.labelled = is_days, is_whole, _EVERYWHERE
        self.setStyle(tickFont=font, tickTextOffset=7, tickAlpha=255, hideOverlappingLabels=False)
        self.setPen(theme.colours.outline)
        self.setTickPen(theme.colours.grid)
        self.setTextPen(theme.colours.muted)
        self.setGrid(False if names else 255)
        self.setZValue(-1000)
        if self.orientation == "left":
            self.setWidth(max(map(metrics.horizontalAdvance, self.names or ["-000,000"])) + 16)

    def entitle(self, title: str) -> None:
        """Names and days speak for themselves, and bare numbers do not."""
        self.label.setFont(inks.font(0.92))
        self.setLabel(html.escape(title), color=theme.colours.muted)
        self.showLabel(bool(title))

    def tickSpacing(self, low: float, high: float, size: float) -> list[tuple[float, float]]:
        line = QFontMetrics(inks.font()).height()
        room = line * (5.5 if self.orientation == "bottom" else 1 if self.names else 3.2)
        rough = (high - low) * room / max(size, 1)
        if rough <= 0:
            return []
        if self.names:
            return [(math.ceil(rough), 0)]
        if self.is_days:
            days = next((each for each in _DAY_STEPS if each >= rough), math.ceil(rough / 7) * 7)
            return [(days, _FIRST_MONDAY)]
        power = 10.0 ** math.floor(math.log10(rough))
        step = next(power * factor for factor in (1, 2, 5, 10) if power * factor >= rough)
        return [(max(step, self.is_whole), 0)]

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        first, last = self.labelled
        return [
            (spacing, [value for value in values if first <= value <= last])
            for spacing, values in super().tickValues(low, high, size)
        ]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.names:
            return [self.names[round(v)] if 0 <= round(v) < len(self.names) else "" for v in values]
        if self.is_days:
            pattern = "d MMM" if spacing < 56 else "d MMM yyyy"
            return [QLocale().toString(_EPOCH.addDays(round(value)), pattern) for value in values]
        largest = max(map(abs, values), default=0)
        return [formats.tick(value, spacing, largest) for value in values]
