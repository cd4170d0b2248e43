"""Uses the window as a person does: with the mouse and the keys."""

from pathlib import Path

import numpy as np
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QApplication, QDialog

from gui.session import STEP_PAGES, Page
from io_excel.writing.input_book import write_book
from tests.toy_model import good, picnic

LEFT, PLAIN = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def large_picnic(count=40):
    """Too many baskets for the method `luck` ever to finish."""
    prices, joys = np.random.default_rng(1).integers(1, 99, (2, count)).tolist()
    return picnic([good(f"G{n}", prices[n], joys[n]) for n in range(count)])


def cells(grid):
    model = grid.model()
    rows, columns = range(model.rowCount()), range(model.columnCount())
    return [[model.index(row, column).data() for column in columns] for row in rows]


class Planner:
    def __init__(self, qtbot, window, folder):
        self.window, self.folder, self._qtbot = window, folder, qtbot
        self.session, self.choice = window.session, window.session.choice
        self.start, self.data, self.optimise, self.choose, self.plan, self.export = (
            window.pages[page] for page in (Page.START, *STEP_PAGES)
        )
        self.file_names, self.answers, self.asked, self.opened_outside = [], [], [], []

    def name_a_file(self, *_):
        return str(self.file_names.pop(0)), ""

    def open_outside(self, url):
        self.opened_outside.append(Path(url.toLocalFile()))
        return True

    def answer(self, box):
        self.asked.append(f"{box.text()} {box.informativeText()}")
        answer = self.answers.pop(0)
        answer = answer() if callable(answer) else answer
        next(button for button in box.buttons() if button.text() == answer).click()

    def wait(self, condition, seconds=20):
        self._qtbot.waitUntil(lambda: bool(condition()), timeout=seconds * 1000)

    def write(self, book, name="picnic.xlsx"):
        write_book(book, self.folder / name, "")
        return self.folder / name

    def open(self, book=None):
        path = book if isinstance(book, Path) else self.write(book or picnic())
        self.go(Page.START)
        self.file_names.append(path)
        self.click(self.start.open)
        self.wait_for_files()
        return path

    def wait_for_files(self):
        self.wait(lambda: not self.session.opener.reading.is_busy)
        self.wait(lambda: not self.session.exporter.writing.is_busy)

    def run(self):
        self.click(self.window.steps.run)
        self.wait(lambda: not self.session.runner.is_running)

    def start_endless_search(self):
        self.open(large_picnic())
        self.optimise.method.setCurrentText("luck")
        self.click(self.window.steps.run)
        self.wait(lambda: len(self.choice.plans) >= 10)

    def export_to(self, *paths):
        self.file_names += paths
        self.go(Page.EXPORT)
        self.click(self.export.export)
        self.wait_for_files()

    def go(self, page):
        if page is Page.START:
            self.session.go_to(page)
        else:
            self.click(self.window.steps.buttons[page])
        assert self.session.page is page
        if page is Page.PLAN:
            self.wait(lambda: self.plan.report)

    def dialog(self):
        shown = [each for each in self.window.findChildren(QDialog) if each.isVisible()]
        return shown[-1] if shown else None

    def press(self, text):
        QApplication.processEvents()
        buttons = (self.dialog() or self.window).findChildren(QAbstractButton)
        self.click(next(b for b in buttons if b.isVisible() and b.text().strip() == text))

    def click(self, widget, at=None):
        assert widget.isVisible() and widget.isEnabled()
        QTest.mouseClick(widget, LEFT, PLAIN, at or widget.rect().center())

    def click_row(self, view, row, column=0):
        self.click(view.viewport(), view.visualRect(view.model().index(row, column)).center())

    def sort_by(self, grid, column):
        header = grid.horizontalHeader()
        self.click(header.viewport(), QPoint(header.sectionViewportPosition(column) + 15, 10))

    def drag(self, chart, start, end, let_go=True):
        QTest.mousePress(chart.viewport(), LEFT, PLAIN, start)
        for point in ((start + end) / 2, end):
            QTest.mouseMove(chart.viewport(), point)
        if let_go:
            self.let_go(chart, end)

    def let_go(self, chart, at):
        QTest.mouseRelease(chart.viewport(), LEFT, PLAIN, at)

    def on_axis(self, axis, value):
        frame = self.choose.parallel.frame
        return QPoint(round(frame.x(axis)), round(float(frame.y(axis, value))))

    def brush(self, axis, start, end, let_go=True):
        self.drag(self.choose.parallel, self.on_axis(axis, start), self.on_axis(axis, end), let_go)

    def on_line(self, plan):
        """A spot on the plan's line that is as far as can be from every other line."""
        frame = self.choose.parallel.frame
        heights = frame.ys(np.array([plan.values]))[0]
        spots = [
            QPoint(int(x), round(np.interp(x, frame.xs, heights)))
            for x in np.arange(frame.xs[0], frame.xs[-1], 9)
            if np.abs(frame.xs - x).min() > 20
        ]
        drawn = (*self.choice.plans, *self.choice.references)
        others = np.array([each.values for each in drawn if each is not plan])
        return max(spots, key=lambda spot: frame.distances(others, spot.toPointF()).min())

    def pick(self, plan):
        self.click(self.choose.parallel.viewport(), self.on_line(plan))

    def offers(self):
        """The cards beside the axes."""
        QApplication.processEvents()
        return self.choose.side.shortlist.cards

    def describe(self, name, note):
        self.press("Name and note…")
        QTest.keyClicks(self.dialog().name, name)
        self.dialog().note.setPlainText(note)
        self.press("Keep")

    def plan_with(self, cost):
        return next(plan for plan in self.choice.plans if plan.values[0] == cost)

    def costs_inside(self):
        return sorted(plan.values[0] for plan in self.choice.plans_inside())
