"""The manual, read from the pages that ship with the product."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QImage, QTextBlock, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QTextBrowser, QWidget

from gui.widgets import parts
from gui.widgets.side_list import Entry, SideList
from resources import MANUAL
from solvers.core.product import NAME

FIRST_PAGES = ("guide.md", "window.md")
PICTURE_WIDTH = 720


class _Page(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return None
        picture = QImage(str(MANUAL / QUrl(name).path()))
        picture.setDevicePixelRatio(ratio := self.devicePixelRatioF())
        if picture.width() <= (width := round(PICTURE_WIDTH * ratio)):
            return picture
        return picture.scaledToWidth(width, Qt.TransformationMode.SmoothTransformation)

    def show_file(self, path: Path) -> None:
        self.setMarkdown(re.sub(r"<!--.*?-->", "", path.read_text(encoding="utf-8")))
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setCellPadding(5)
                look.setBorderCollapse(True)
                look.setBorderStyle(look.BorderStyle.BorderStyle_Solid)
                look.setTopMargin(8)
                look.setBottomMargin(8)
                look.setBorderBrush(self.palette().mid())
                frame.setFormat(look)
        for heading in self._headings():
            spacing = heading.blockFormat()
            spacing.setTopMargin(18)
            spacing.setBottomMargin(6)
            QTextCursor(heading).setBlockFormat(spacing)

    def go_to(self, anchor: str) -> None:
        for heading in self._headings():
            if re.sub(r"[^\w -]", "", heading.text().lower()).replace(" ", "-") == anchor:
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


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"{NAME} manual")
        self._files = {_entry(path): path for path in sorted(MANUAL.glob("*.md"), key=_order)}
        self.contents = SideList("Pages")
        self.page = _Page(openLinks=False)
        self.page.document().setDocumentMargin(18)
        self.words = QLineEdit(placeholderText="Find on this page", clearButtonEnabled=True)
        self.remark = parts.Line(role="muted")
        self.contents.chosen.connect(lambda entry: self.page.show_file(self._files[entry]))
        self.page.anchorClicked.connect(self._follow)
        self.words.returnPressed.connect(self._find)
        foot = parts.row(self.words, self.remark, parts.button("Close", self.reject))
        self.setLayout(parts.column(parts.row(self.contents.card, self.page), foot, margins=12))
        self.resize(self.screen().availableSize().boundedTo(QSize(1100, 760)))
        self.contents.fill(list(self._files))

    def _follow(self, link: QUrl) -> None:
        pages = {path.name: entry for entry, path in self._files.items()}
        if not link.isRelative() or (link.path() and link.path() not in pages):
            self.remark.setText(f"That is outside the manual: {link.toString()}")
            return
        self.remark.setText("")
        if entry := pages.get(link.path()):
            self.contents.choose(entry.section, entry.name)
        self.page.go_to(link.fragment())

    def _find(self) -> None:
        words = self.words.text()
        if not (is_found := self.page.find(words)):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            is_found = self.page.find(words)
        self.remark.setText("" if is_found or not words else "Not on this page.")


def show_manual(parent: QWidget) -> None:
    """It stays open beside the window, which can be used meanwhile."""
    manual = parent.findChild(Manual) or Manual(parent)
    manual.show()
    manual.raise_()
    manual.activateWindow()


def _order(path: Path) -> tuple[bool, bool, str]:
    return path.name not in FIRST_PAGES, _is_reference(path), path.name


def _is_reference(path: Path) -> bool:
    return path.name.startswith("workbook-")


def _entry(path: Path) -> Entry:
    heading = re.search(r"^# (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    title = heading[1].replace("`", "") if heading else path.stem
    if _is_reference(path):
        name = path.stem.removeprefix("workbook-").replace("-", " ").capitalize()
        return Entry("Workbooks", name, "table", title)
    return Entry("Manual", title, "book-open-outline", title)
