"""Pens, colours, fonts and small labels for the charts."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen
from PySide6.QtWidgets import QApplication

from gui import formats
from gui.state.axes import SHADES
from gui.state.choice import ChoiceState
from gui.theme import theme
from solvers.core.plan import OWN_PLAN, Plan

SOLID = Qt.PenStyle.SolidLine
_DASHES = (Qt.PenStyle.DashLine, Qt.PenStyle.DotLine, Qt.PenStyle.DashDotLine)


@dataclass(frozen=True)
class Highlight:
    """A plan that is always drawn, in a style of its own."""

    plan: Plan
    title: str
    colour: str
    dash: Qt.PenStyle = SOLID
    width: float = 2.0

    def pen(self) -> QPen:
        return pen(self.colour, self.width, dash=self.dash)


def highlights(choice: ChoiceState) -> list[Highlight]:
    """List the reference, nearest, pinned, recommended and selected plans, in painting order."""
    colours, found = theme.colours, []
    for index, plan in enumerate(choice.references):
        title = formats.title_with_broken_rules(plan)
        place = index - (choice.references[0].name == OWN_PLAN)
        dash = SOLID if place < 0 else _DASHES[place % len(_DASHES)]
        found.append(Highlight(plan, title, colours.text, dash, 1.8))
    for title, colour, dash, plans in (
        ("Nearest", colours.accent, _DASHES[0], [choice.plans[m.row] for m in choice.near_misses]),
        ("Pinned", colours.pinned, SOLID, [p.plan for p in choice.pins.values()]),
    ):
        # One entry in the legend stands for them all.
        plans = [plan for plan in plans if plan.name is None]
        found += [Highlight(p, title if p is plans[0] else "", colour, dash, 1.6) for p in plans]
    best, selected = choice.recommended, choice.selected
    if best is not None and best is not selected:
        found.append(Highlight(best, f"Recommended: {best.title}", colours.recommended))
    if selected is not None:
        title = f"Selected: {selected.title}" + (" (recommended)" if best is selected else "")
        found.append(Highlight(selected, title, colours.selected, width=3.0))
    return found


def rgba(colour: str | QColor, opacity: float = 1.0) -> QColor:
    """Return the colour with that opacity, from 0 to 1."""
    result = QColor(colour)
    result.setAlphaF(opacity)
    return result


def pen(colour: str, width: float = 1, opacity: float = 1, dash: Qt.PenStyle = SOLID) -> QPen:
    """Make a pen with round joins and flat ends."""
    result = QPen(rgba(colour, opacity), width, dash)
    result.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    result.setCapStyle(Qt.PenCapStyle.FlatCap)
    return result


def shades() -> list[QColor]:
    """Return the theme's colour scale as `SHADES` colours, from best to worst."""
    return _interpolate_colours(theme.colours.scale)


@cache
def _interpolate_colours(stops: tuple[str, ...]) -> list[QColor]:
    """Return `SHADES` colours, evenly spaced along the gradient through `stops`."""
    scale = pg.ColorMap(np.linspace(0, 1, len(stops)), list(stops))
    return [scale.mapToQColor(share) for share in np.linspace(0, 1, SHADES)]


def font(size: float = 1.0, bold: bool = False) -> QFont:
    """Return the application's font, scaled by `size`."""
    result = QApplication.font()
    result.setPointSizeF(result.pointSizeF() * size)
    result.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return result


def draw_text(
    painter: QPainter,
    at: QPointF,
    text: str,
    colour: str,
    anchor: float = 0.5,
    fill: QColor | None = None,
) -> QRectF:
    """Draw one line and return its box. `anchor` 0 puts its left end at `at`, and 1 its right."""
    metrics = painter.fontMetrics()
    width, height = metrics.horizontalAdvance(text) + 8, metrics.height() + 1
    box = QRectF(round(at.x() - anchor * width), round(at.y() - height / 2), width, height)
    if fill is not None:
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawRoundedRect(box, 3, 3)
    painter.setPen(QColor(colour))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)
    return box
