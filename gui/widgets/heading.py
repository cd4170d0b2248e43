"""The top of a pane: its title, a line of help, and its tools."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy, QWidget

from gui.widgets import parts


class Heading(QWidget):
    def __init__(self, *tools: QWidget) -> None:
        super().__init__()
        self.title = parts.Line(role="title")
        self.help = parts.Line(role="muted")
        layout = parts.row(margins=(14, 8, 12, 8), spacing=10)
        layout.addLayout(parts.column(self.title, self.help, spacing=1), 1)
        for tool in tools:
            layout.addWidget(tool)
        self._tools = layout
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def add_tool(self, tool: QWidget) -> None:
        self._tools.insertWidget(1, tool)

    def say(self, title: str, help: str) -> None:
        self.title.setText(title)
        self.help.setText(help)
