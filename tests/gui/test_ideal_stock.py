"""From stock targets to a replenishment workbook, through the window."""

from gui.session import Page
from solvers.models.replenishment.model import Replenishment
from tests.solvers.ideal_stock.sites import book, location, material


def test_the_suggested_safety_stock_opens_in_a_copy_of_another_workbook(planner):
    plant = Replenishment().example()
    code = plant.table("Materials")["Material"][0]
    rows = [material(code, lead_time=3, Minimum=100)]
    planner.open(book([location()], rows, {code: [10] * 10}))
    planner.run()
    planner.go(Page.PLAN)
    (action,) = planner.window.menus.model_actions
    action.trigger()
    planner.file_names += [planner.write(plant, "two  spaces.xlsx"), planner.folder / "copy.xlsx"]
    planner.press("Browse…")
    planner.press("Save the new workbook…")
    planner.wait_for_files()
    planner.press("Open it here")
    planner.wait_for_files()
    opened = planner.choice.opened
    assert opened.model.name == "Replenishment" and opened.path.name == "copy.xlsx"
    assert opened.book.table("Materials")["Safety stock"][0] == 70
