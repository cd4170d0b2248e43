import pytest
from PySide6.QtCore import QEvent, QLocale
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox

from gui.main_window import MainWindow
from solvers import registry
from solvers.engines.pool import InlinePool
from tests.gui.planner import Planner
from tests.toy_model import Picnic


@pytest.fixture(autouse=True)
def british_locale():
    QLocale.setDefault(QLocale("en_GB"))


@pytest.fixture
def new_planner(qtbot, monkeypatch, tmp_path):
    """Makes a window with a planner in front of it. Only the system's dialogs are stand-ins."""
    monkeypatch.setattr(registry, "MODELS", [*registry.MODELS, Picnic()])
    planners = []

    def make(start_workers=InlinePool):
        window = MainWindow(start_workers)
        window.resize(1366, 700)
        with qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        planner = Planner(qtbot, window, tmp_path)
        monkeypatch.setattr(QFileDialog, "getOpenFileName", planner.name_a_file)
        monkeypatch.setattr(QFileDialog, "getSaveFileName", planner.name_a_file)
        monkeypatch.setattr(QDesktopServices, "openUrl", planner.open_outside)
        monkeypatch.setattr(QMessageBox, "exec", lambda box: planner.answer(box))
        planners.append(planner)
        return planner

    yield make
    for planner in planners:
        planner.session.close()
        planner.window.hide()
        planner.window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    QApplication.clipboard().clear()


@pytest.fixture
def planner(new_planner):
    return new_planner()
