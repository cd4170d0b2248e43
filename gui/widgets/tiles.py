"""A row of headline figures."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QSizePolicy, QWidget

from gui import formats
from gui.widgets import ui
from solvers.core.report import Figure


class _Tile(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.name, self.value = ui.ElidedLabel(role="muted"), ui.label(role="figure")
        self.unit = ui.ElidedLabel(role="muted")
        self.unit.setAlignment(Qt.AlignmentFlag.AlignBottom)
        self.unit.setContentsMargins(0, 0, 0, 2)
        amount = ui.row(self.value, self.unit, None, spacing=5)
        self.setLayout(ui.column(self.name, amount, margins=(14, 8, 6, 8), spacing=1))


class FigureTiles(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._tiles: list[_Tile] = []
        self._row = ui.row(spacing=ui.GAP)
        self.setLayout(self._row)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def show_figures(self, figures: Sequence[Figure]) -> None:
        """Show one tile for each figure, reusing the tiles and hiding those left over."""
        while len(self._tiles) < len(figures):
            self._tiles.append(_Tile())
            self._row.addWidget(self._tiles[-1], 1)
        for place, tile in enumerate(self._tiles):
            tile.setVisible(place < len(figures))
        for tile, figure in zip(self._tiles, figures, strict=False):
            tile.name.setText(figure.label)
            tile.value.setText(formats.amount(figure.value, figure.kind) or "–")
            tile.unit.setText(figure.unit)
            tile.setToolTip(formats.tooltip(figure.help))
