"""Messages and questions. They quote the planner's own text, so they are always plain."""

from __future__ import annotations

import logging
import textwrap

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel, QMessageBox, QWidget

from gui.theme import theme
from io_excel.jobs.failures import known_cause
from io_excel.jobs.log import start_log
from solvers.core.product import NAME

MOST_LINES, LINE_LETTERS = 24, 60
"""The most text that a message box shows at once on a desktop 720 pixels high."""

log = logging.getLogger(__name__)


def inform(parent: QWidget | None, headline: str, detail: str, icon: str = "alert-outline") -> None:
    """Show a message box and return at once, unless one with that headline is on screen."""
    earlier = parent.window().findChildren(QMessageBox) if parent else []
    if not any(box.isVisible() and box.text() == headline for box in earlier):
        box = _make_message_box(parent, headline, detail, icon)
        box.addButton("OK", QMessageBox.ButtonRole.AcceptRole)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()


def ask(parent: QWidget, headline: str, detail: str, *answers: str) -> str | None:
    """Wait for one of `answers`, of which the first is the default. Cancel gives None."""
    box = _make_message_box(parent, headline, detail, "alert-outline")
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton("Cancel", QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    box.deleteLater()
    return dict(zip(map(id, buttons), answers, strict=True)).get(id(box.clickedButton()))


def show_error(parent: QWidget | None, headline: str, error: BaseException) -> None:
    """Show an error in a message box without waiting, and log it unless it is a `Refusal`."""
    inform(parent, headline, error_text(error))


def error_text(error: BaseException) -> str:
    """Return the planner's text for an error. One of no known cause is logged as our fault."""
    if (known := known_cause(error)) is not None:
        return known
    path = start_log()
    log.error("Unexpected error", exc_info=error)
    cause = f"{type(error).__name__}: {error}".splitlines()[0][:300]
    return (
        f"This is a fault in {NAME}. Your files and the plans on screen are as they were.\n\n"
        f"{cause}\n\nThe details are in {path}"
    )


def _make_message_box(parent: QWidget | None, headline: str, detail: str, icon: str) -> QMessageBox:
    """Make, but do not show, a message box whose text is plain and can be selected."""
    box = QMessageBox(parent.window() if parent else None)
    box.setWindowTitle(NAME)
    box.setIconPixmap(theme.icon(icon, "warning" if "alert" in icon else "accent").pixmap(36))
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(headline)
    box.setInformativeText(detail)
    # A message box cannot scroll, except in its details.
    if len(lines := _wrapped(detail)) > MOST_LINES:
        box.setInformativeText(detail[: sum(map(len, lines[: MOST_LINES // 2]))].rstrip() + "…")
        box.setDetailedText(detail)
    box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    for text in box.findChildren(QLabel):
        text.setTextFormat(Qt.TextFormat.PlainText)
    return box


def _wrapped(text: str) -> list[str]:
    lines = (textwrap.wrap(line, LINE_LETTERS) or [""] for line in text.splitlines())
    return [part for parts in lines for part in parts]
