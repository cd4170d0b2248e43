"""The Help menu's windows: the manual that ships with the product, the keys, and About."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QImage, QKeySequence, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QFormLayout, QLineEdit, QTextBrowser, QWidget

from gui.dialogs import messages
from gui.screen_fit import FittedDialog
from gui.widgets import ui
from gui.widgets.side_list import SideItem, SideList
from io_excel.jobs.log import start_log
from resources import MANUAL
from solvers.core.product import NAME, VERSION

SECTIONS = {
    "Start here": ("guide", "buyers-list", "install", "glossary"),
    "Working with plans": (
        "window",
        "what-if",
        "replenishment-report",
        "replanning",
        "rehearsal",
        "export",
    ),
    "Your plant's data": (
        "replenishment",
        "rolling",
        "purchasing",
        "replenishment-needs",
        "erp-exports",
        "reading",
    ),
    "Other models": ("ideal-stock", "supply-plan", "networks", "places", "network-studies"),
    "For engineers": (
        "commands",
        "performance",
        "architecture",
        "releasing",
        "saved-runs",
        "estimates",
        "replenishment-search",
        "replenishment-bound",
        "other-searches",
        "methods",
        "papers",
    ),
}
"""The manual's written pages, in the order of the README. The workbook references follow them."""
PICTURE_WIDTH = 720
_AXIS_KEYS = (
    ("Drag along an axis", "Set a limit. Drag the box to move it, or its edge to resize it"),
    ("Click an axis", "Clear its limit"),
    ("Click a line", "Select that plan. A double click opens it"),
    ("Drag an axis's name", "Move the axis. A double click types its limits"),
    ("Right-click", "Flip, hide or colour by an axis; copy or save the chart"),
    ("Left, Right", "Go to the next axis. With Shift, move it"),
    ("Up, Down", "Select the next plan along that axis"),
    ("Enter, Delete, F", "Type its limits, clear them, flip it"),
    ("Esc", "Clear every limit"),
)
_GLOBAL_KEYS = (
    ("Ctrl+1", "Data. 2 to 5 are the other steps"),
    ("Ctrl+8", "The buyer's list"),
    ("Ctrl+R", "Run"),
    ("Ctrl+.", "Stop"),
    ("Ctrl+Shift+R", "Find more plans inside the limits"),
    ("Ctrl+D", "Pin the selected plan"),
    ("Ctrl+N", "Name it, and write a note"),
    ("Ctrl+K", "Compare it with others"),
    ("Ctrl+S", "Save the run"),
    ("Ctrl+T", "Plan today"),
    ("Ctrl+E", "Export"),
    ("Ctrl+B", "Write today's orders"),
    ("Ctrl+P", "The decision as a PDF"),
    ("F5", "Read the workbook and its sources again"),
    ("Ctrl+F", "Search the table"),
    ("Ctrl+J", "Filter every list by your own columns"),
    ("Ctrl+G", "Go to a material's page by its code or name"),
    ("Ctrl+Enter", "The page of the row's material"),
    ("Shift+Enter", "Why the plan has the row's order"),
    ("Ctrl+C", "Copy the cells or the chart"),
    ("Shift+F1", "The manual"),
)


class _MarkdownBrowser(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Load a picture of the manual, shrunk to `PICTURE_WIDTH` if wider, and nothing else."""
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture = QImage(str(MANUAL / QUrl(name).path()))
        picture.setDevicePixelRatio(ratio := self.devicePixelRatioF())
        if picture.width() <= (width := round(PICTURE_WIDTH * ratio)):
            return picture
        return picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)

    def show_file(self, path: Path) -> None:
        """Show a Markdown file without its comments, with ruled tables and spaced headings."""
        self.setMarkdown(re.sub(r"<!--.*?-->", "", path.read_text(encoding="utf-8")))
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                style = frame.format()
                style.setCellPadding(5)
                style.setBorderCollapse(True)
                style.setBorderStyle(style.BorderStyle.BorderStyle_Solid)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                style.setBorderBrush(self.palette().mid())
                frame.setFormat(style)
        for heading in self._headings():
            spacing = heading.blockFormat()
            spacing.setTopMargin(18)
            spacing.setBottomMargin(6)
            QTextCursor(heading).setBlockFormat(spacing)

    def go_to(self, anchor: str) -> None:
        """Scroll to the heading that has that Markdown anchor."""
        for heading in self._headings():
            if anchor_of(heading.text()) == anchor:
                self.setTextCursor(QTextCursor(heading))
                top = self.document().documentLayout().blockBoundingRect(heading).top()
                self.verticalScrollBar().setValue(round(top))
                return

    def _headings(self) -> Iterator[QTextBlock]:
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel():
                yield block
            block = block.next()


class ManualDialog(FittedDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{NAME} manual")
        self._files = dict(_contents())
        self.contents = SideList("Pages")
        self.page = _MarkdownBrowser(openLinks=False)
        self.page.document().setDocumentMargin(18)
        self.query = QLineEdit(placeholderText="Find on this page", clearButtonEnabled=True)
        self.remark = ui.ElidedLabel(role="muted")
        self.contents.chosen.connect(lambda entry: self.page.show_file(self._files[entry]))
        self.page.anchorClicked.connect(self._follow_link)
        self.query.returnPressed.connect(self._find_next)
        foot = ui.row(self.query, self.remark, ui.button("Close", self.reject))
        self.setLayout(ui.column(ui.row(self.contents.card, self.page), foot, margins=12))
        self.resize(1100, 760)
        self.contents.set_items(list(self._files))

    def _follow_link(self, link: QUrl) -> None:
        """Go to a link's page and heading, or only say so if it leads outside the manual."""
        pages = {path.name: entry for entry, path in self._files.items()}
        if not link.isRelative() or (link.path() and link.path() not in pages):
            self.remark.setText(f"That is outside the manual: {link.toString()}")
            return
        self.remark.setText("")
        if entry := pages.get(link.path()):
            self.contents.choose(entry.section, entry.name)
        self.page.go_to(link.fragment())

    def _find_next(self) -> None:
        """Select the query's next match on this page, wrapping round, or say that there is none."""
        query = self.query.text()
        if not (is_found := self.page.find(query)):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            is_found = self.page.find(query)
        self.remark.setText("" if is_found or not query else "Not on this page.")


def show_manual(parent: QWidget) -> None:
    """Show the manual in a modeless window, or raise the one that is open."""
    manual = parent.findChild(ManualDialog) or ManualDialog(parent)
    manual.show()
    manual.raise_()
    manual.activateWindow()


def anchor_of(heading: str) -> str:
    """Return the anchor by which a Markdown link names a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _contents() -> Iterator[tuple[SideItem, Path]]:
    """Yield each page's entry, named by its first heading or by its model, with its file."""
    for section, names in SECTIONS.items():
        for path in (MANUAL / f"{name}.md" for name in names):
            title = _title(path)
            yield SideItem(section, title, "book-open-outline", title), path
    for path in sorted(MANUAL.glob("workbook-*.md")):
        name = path.stem.removeprefix("workbook-").replace("-", " ").capitalize()
        yield SideItem("Workbooks", name.replace("Erp", "ERP"), "table", _title(path)), path


def _title(path: Path) -> str:
    """Return a page's first heading as plain text."""
    heading = re.search(r"^# (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return heading[1].replace("`", "") if heading else path.stem


def show_keys(parent: QWidget) -> None:
    """Open a dialog that lists the keyboard shortcuts and mouse gestures."""
    dialog = FittedDialog(parent)
    dialog.setWindowTitle("Keys and mouse")
    form = QFormLayout()
    form.setHorizontalSpacing(24)
    native = QKeySequence.SequenceFormat.NativeText
    everywhere = [(QKeySequence(keys).toString(native), text) for keys, text in _GLOBAL_KEYS]
    for title, lines in (("On the parallel axes", _AXIS_KEYS), ("Everywhere", everywhere)):
        form.addRow(ui.label(title, "title"))
        for keys, text in lines:
            form.addRow(ui.label(keys, "muted"), ui.label(text))
    buttons = ui.row(None, ui.button("Close", dialog.reject))
    dialog.setLayout(ui.column(form, buttons, margins=18))
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()


def show_about(parent: QWidget) -> None:
    """Show a message box with the version, the libraries used, and the log's path."""
    detail = (
        "Supply planning on the desktop. It works offline, and your data stays on this computer."
        "\n\nBuilt with Qt for Python and moocore (both under the LGPL), pyqtgraph, HiGHS, pymoo, "
        "Numba, NumPy, SciPy, pandas and openpyxl. The icons are Material Design Icons."
        f"\n\nThe log is {start_log()}"
    )
    messages.inform(parent, f"{NAME} {VERSION}", detail, "information-outline")
