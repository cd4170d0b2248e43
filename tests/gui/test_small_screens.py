"""The window and every dialog fit 1280 x 720, which is also 1920 x 1080 at 150%."""

import re

import pytest
from PySide6.QtCore import QRect
from PySide6.QtWidgets import QApplication, QLineEdit

from gui import screen_fit
from gui.dialogs import help, messages
from gui.dialogs.forms import FormDialog
from gui.main_window import MainWindow
from gui.widgets import ui
from gui.widgets.notice import Notice
from resources import FOLDER
from solvers.engines.pool import InlinePool

DESKTOP = QRect(0, 0, 1280, 720 - 48)
"""What the taskbar of Windows 11 leaves."""


@pytest.fixture
def window(qtbot, monkeypatch):
    monkeypatch.setattr(screen_fit, "desktop", lambda _: DESKTOP)
    qtbot.addWidget(window := MainWindow(InlinePool))
    return window


def fits(widget):
    for _ in range(3):  # A layout tells its parent of a change through the event loop.
        QApplication.processEvents()
    size = widget.size().grownBy(screen_fit.FRAME)
    return size.boundedTo(DESKTOP.size()) == size


def test_the_first_window_fits_however_many_notices_it_shows(window):
    assert DESKTOP.contains(window.geometry() + screen_fit.FRAME)
    window.show_on_desktop()
    assert window.isMaximized()
    window.showNormal()
    assert fits(window)
    least = window.minimumSizeHint()
    assert least == window.minimumSize(), "the pages fit with no squeezing"
    for notice in window.notices.findChildren(Notice):
        notice.show_text("Something has happened.")
    assert fits(window) and window.minimumSizeHint().height() > window.height()


def test_a_dialog_that_is_or_grows_too_large_scrolls_and_keeps_its_buttons(window):
    window.showNormal()
    for rows, error in ((40, ""), (2, "This is wrong.\n" * 60)):
        dialog = FormDialog(window, "Many fields", "", "Apply")
        fields = [QLineEdit() for _ in range(rows)]
        dialog.body.addLayout(ui.column(*fields))
        dialog.open()
        dialog.show_error(error)
        assert fits(dialog) and fields[0].isVisible() and dialog.focusWidget() is fields[0]
        assert fields[-1].height() >= fields[-1].minimumSizeHint().height()
        assert dialog.confirm.visibleRegion().boundingRect() == dialog.confirm.rect()
        dialog.reject()

    help.ManualDialog(window).show()
    help.show_keys(window)
    messages.inform(window, "Many faults", "A line about a cell.\n" * 80)
    messages.inform(window, "A long fault", "Words without end. " * 400)
    shown = [each for each in window.findChildren(screen_fit.QDialog) if each.isVisible()]
    assert len(shown) == 4 and all(map(fits, shown))
    assert all(DESKTOP.contains(each.geometry() + screen_fit.FRAME) for each in shown[:2])
    assert shown[-1].detailedText() == "Words without end. " * 400


def test_every_dialog_is_one_that_fits():
    plain = re.compile(r"\bQDialog\(|\(QDialog\):")
    sources = (FOLDER.parent / "gui").rglob("*.py")
    assert [path.name for path in sources if plain.search(path.read_text("utf-8"))] == [
        "screen_fit.py"
    ]
