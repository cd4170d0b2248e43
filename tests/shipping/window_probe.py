"""Run by an installation's Python: opens the window, and checks the files that it shows."""

import os
import re
import sys
from pathlib import Path

import stockfront
from PySide6.QtGui import QAction, QKeySequence, QPixmap, QTextDocument
from PySide6.QtWidgets import QApplication, QMainWindow, QTextBrowser


def probe(application):
    (window,) = [each for each in application.topLevelWidgets() if isinstance(each, QMainWindow)]
    assert window.isVisible() and not window.windowIcon().pixmap(32).isNull()
    icons = re.findall(r'url\("?(.+?)"?\)', application.styleSheet())
    assert icons and all(icon.startswith(Path(sys.prefix).as_posix()) for icon in icons)
    assert not any(QPixmap(icon).isNull() for icon in icons)
    actions = window.findChildren(QAction)
    next(each for each in actions if each.shortcut() == QKeySequence("Shift+F1")).trigger()
    application.processEvents()
    page = next(each for each in window.findChildren(QTextBrowser) if each.isVisible())
    pictures = re.findall(r'<img src="(.+?)"', page.toHtml())
    kind = QTextDocument.ResourceType.ImageResource.value
    assert pictures and not any(page.loadResource(kind, name).isNull() for name in pictures)
    print("The window is whole.")
    return 0


if __name__ == "__main__":
    os.environ["QT_QPA_PLATFORM"] = "offscreen"
    QApplication.exec = probe
    sys.exit(stockfront.launch())
