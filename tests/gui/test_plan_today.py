import datetime as dt
import os
from pathlib import Path

import openpyxl
import pytest

from gui.controllers.plan_today import Stage
from gui.session import Page
from gui.views.morning_notice import whose_plan
from io_excel.jobs.kept_plans import last_plan, plans_folder
from io_excel.jobs.opened import Opened
from tests.solvers.replenishment.plants import book_of
from tests.toy_model import DAY

GOODS = "Good,Price,Joy\nBread,2,3\nCheese,3,5\nOlives,4,1\n"


@pytest.fixture
def plant(tmp_path):
    workbook = openpyxl.Workbook()
    sheets = {
        "Settings": [("Setting", "Value"), ("Model", "Picnic"), ("Day", DAY)],
        "Sources": [("Table", "File"), ("Goods", "goods.csv")],
    }
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    workbook.save(tmp_path / "plant.xlsx")
    (tmp_path / "goods.csv").write_text(GOODS)
    return tmp_path / "plant.xlsx"


def plan_today(planner, button="Plan today"):
    planner.press(button)
    planner.wait(lambda: planner.session.plan_today.stage in (Stage.PLANNED, Stage.FAILED))
    notice = planner.window.morning_notice
    return f"{notice.headline.text()} {notice.detail.text()}" if notice.isVisible() else ""


def test_each_morning_starts_from_the_plan_that_was_last_selected(new_planner, plant):
    planner, goods = new_planner(), plant.with_name("goods.csv")
    planner.open(plant)
    assert plan_today(planner) == "" and planner.session.page is Page.PLAN
    planner.choice.select(planner.plan_with(9))
    planner.window.close()
    planner.wait(planner.window.isHidden)
    assert not planner.asked and len(list(plans_folder(plant).iterdir())) == 1

    planner = new_planner()
    goods.unlink()
    told = plan_today(planner)
    assert "This is the last plan" in told and "goods.csv does not exist" in told
    assert planner.session.page is Page.PLAN and planner.choice.selected.values[0] == 9

    planner.session.opener.reload()
    planner.wait_for_files()
    assert "This is the last plan" in planner.window.morning_notice.headline.text()

    goods.write_text(GOODS.replace("Bread,2", "Bread,1"))
    os.utime(goods, (0, 0))
    assert "goods.csv is older than the last plan" in plan_today(planner, "Try again")
    assert planner.choice.opened.own_plan.values[0] == 8

    planner.choice.select(planner.plan_with(1))
    planner.session.keeper.keep_now()
    planner.wait(lambda: planner.session.keeper.file)
    planner.export_to(plant.with_name("mine.xlsx"))
    planner.go(Page.START)
    plan_today(planner)
    assert planner.choice.opened.previous.name == "mine.xlsx" and not planner.asked


@pytest.mark.parametrize(("ago", "words"), [(1, "yesterday's plan"), (3, "the plan of")])
def test_an_earlier_plan_is_called_by_its_day(ago, words):
    book = book_of({"Start date": dt.date.today() - dt.timedelta(ago)})
    assert words in whose_plan(Opened(Path(), (), book=book))


def test_a_damaged_last_plan_and_a_folder_that_cannot_be_written_are_told_of(planner, plant):
    plans_folder(plant).mkdir()
    (plans_folder(plant) / "plant 2020-01-01.xlsx").write_bytes(b"PK\x03\x04")
    planner.open(plant)
    assert "cannot be taken from plant 2020-01-01.xlsx" in plan_today(planner)
    plan_today(planner, "Plan without it")

    last_plan(plant).unlink()
    plans_folder(plant).rmdir()
    plans_folder(plant).touch()
    planner.session.keeper.keep_now()
    planner.wait(lambda: planner.session.keeper.failure)
    assert "was not kept" in planner.window.morning_notice.headline.text()
    planner.answers.append("Cancel")
    planner.window.close()
    assert "has not been exported" in planner.asked[0] and planner.window.isVisible()
