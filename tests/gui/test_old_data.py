"""A large plant's tables take hundreds of megabytes, so the window keeps few copies of them."""

import gc
import weakref

from gui.session import Page
from gui.state.edited_book import EDITS_A_KEPT_BOOK, EditedBook
from solvers.core.edits import Cell, Edit
from tests.solvers.replenishment.plants import book_of, need
from tests.toy_model import picnic


def test_undo_and_redo_give_each_book_again_though_most_were_not_kept(qapp):
    edited, count = EditedBook(qapp), 2 * EDITS_A_KEPT_BOOK + 2
    edited.reset(picnic())
    books = [edited.book]
    for step in range(count):
        edited.apply(Edit("Price", (Cell("Goods", step % 3, "Price", 10.0 + step),)))
        books.append(edited.book)
    assert sum(map(edited.holds, books)) == 4

    def is_at(step):
        return edited.book.frames["Goods"].equals(books[step].frames["Goods"])

    for step in reversed(range(count)):
        edited.undo()
        assert is_at(step)
    for step in range(count):
        edited.redo()
        assert is_at(step + 1)
    edited.undo(count - 3)
    assert is_at(3)


def test_no_page_keeps_the_plant_that_was_open_before(planner):
    planner.open(book_of(Requirements=[need(5, 20)]))
    planner.run()
    for page in Page:
        planner.session.go_to(page)
    planner.window.show_buyers_list()
    planner.wait(planner.session.buying.order_list)
    plant = weakref.ref(planner.choice.opened.data)
    planner.answers.append("Open anyway")
    planner.open()
    planner.wait(lambda: gc.collect() >= 0 and plant() is None, seconds=5)
