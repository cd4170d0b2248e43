import re

from PySide6.QtCore import QUrl
from PySide6.QtGui import QAction, QTextDocument

from io_excel.jobs.log import start_log
from resources import MANUAL
from solvers.core import compiling
from solvers.core.product import VERSION


def ask_for(planner, text):
    next(each for each in planner.window.findChildren(QAction) if each.text() == text).trigger()
    return planner.dialog()


def test_the_manual_follows_its_own_links_and_never_leaves_the_computer(planner):
    manual = ask_for(planner, "&Manual")
    page = manual.page
    assert page.toPlainText().strip()
    pictures = re.findall(r"!\[.*?\]\((.+?)\)", (MANUAL / "window.md").read_text("utf-8"))
    assert page.loadResource(QTextDocument.ResourceType.ImageResource.value, pictures[0]).width()

    page.anchorClicked.emit(QUrl("commands.md#json"))
    assert manual.contents.current.name == "Commands"
    assert page.textCursor().block().text() == "JSON" and page.verticalScrollBar().value()
    page.anchorClicked.emit(QUrl("https://example.org/paper"))
    assert manual.contents.current.name == "Commands" and not planner.opened_outside

    manual.query.setText("options of solve")
    manual.query.returnPressed.emit()
    assert page.textCursor().selectedText() == "Options of solve"


def test_about_gives_the_version_and_the_log(planner):
    about = ask_for(planner, "&About")
    assert VERSION in about.text() and str(start_log()) in about.informativeText()


def test_the_window_says_when_it_waits_for_the_compiler(planner):
    notice = planner.window.notices.compiling
    with compiling.in_progress({"anneal": 60.0}):
        planner.wait(notice.isVisible)
        compiling.advance("anneal", 0.4)
        planner.wait(lambda: (notice.share.text(), notice.bar.value()) == ("40%", 400))
    planner.wait(notice.isHidden)
