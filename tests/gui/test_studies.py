import openpyxl
import pandas as pd
import pytest

from gui.session import Page
from solvers.core.model import Study, Uses
from solvers.core.objective import Limit
from solvers.core.report import Figure, Report, ReportTable
from solvers.core.schema import Column, Kind
from solvers.core.study import NoPlan
from tests.gui.planner import cells
from tests.toy_model import Picnic, good, picnic

GUESTS = Column("Guests", Kind.WHOLE, "How many come.", default=2, minimum=1)
ENDLESS = 7


@pytest.fixture
def asked(monkeypatch):
    inquiries = []

    def share(inquiry):
        inquiries.append(inquiry)
        if (guests := inquiry.parameters["Guests"]) > 10:
            raise NoPlan("No basket feeds so many.")
        if guests == ENDLESS:
            inquiry.progress(0.5, "Still sharing")
            inquiry.stop.wait(20)
        frame = pd.DataFrame({"Good": inquiry.data.goods, "Each": inquiry.data.price / guests})
        figures, table = (Figure("Bill", frame["Each"].sum()),), ReportTable("Shares", "", frame)
        return Report(figures, (table,), verdict="<b>Enough</b>\nFor all.")

    everything = Uses.BUDGET | Uses.METHOD | Uses.CHOICE | Uses.PLAN | Uses.MORE_BOOKS
    studies = (
        Study("share", "Shares", "Splits the bill.", share, (GUESTS,), seconds=9),
        Study("feast", "Feast", "Uses all.", share, (GUESTS,), everything),
    )
    monkeypatch.setattr(Picnic, "studies", studies)
    return inquiries


def study_page(planner, name, guests=""):
    planner.go(Page.STUDIES)
    page = planner.window.pages[Page.STUDIES]
    page.show_study(name)
    page.form.parameters.editors["Guests"].setText(str(guests))
    return page


def run(planner, page):
    planner.click(page.run)
    planner.wait(lambda: not planner.session.studies.running)


def test_a_study_is_run_read_and_exported(planner, asked, tmp_path):
    planner.open()
    page = study_page(planner, "share", 4)
    run(planner, page)
    assert cells(page.view.table.grid) == [["Bread", "0.5"], ["Cheese", "0.75"], ["Olives", "1"]]
    assert asked[0].options.time_limit == 9
    planner.file_names.append(tmp_path / "shares.xlsx")
    planner.click(page.export)
    planner.wait_for_files()
    assert ("Cheese", 0.75) in openpyxl.load_workbook(tmp_path / "shares.xlsx")["Shares"].values

    for guests, words in ((0, "Guests"), (11, "No basket feeds")):
        run(planner, study_page(planner, "share", guests))
        assert words in page.error.text() and page.export.isEnabled()


def test_a_report_is_in_the_saved_run_and_there_on_reopening(planner, asked, tmp_path):
    planner.open()
    run(planner, study_page(planner, "share", 4))
    planner.file_names.append(tmp_path / "run.stockfront")
    planner.session.exporter.save_run()
    planner.wait_for_files()

    planner.open()
    assert not planner.session.studies.outcomes
    planner.session.opener.open(tmp_path / "run.stockfront")
    planner.wait(lambda: planner.session.document.is_saved)
    page = study_page(planner, "share")
    assert cells(page.view.table.grid)[1] == ["Cheese", "0.75"] and len(asked) == 1
    assert (page.answer.text(), page.evidence.text()) == ("<b>Enough</b>", "For all.")
    run(planner, page)
    assert not planner.session.document.is_saved


def test_closing_asks_about_a_slow_report_until_it_is_exported(
    planner, asked, tmp_path, monkeypatch
):
    monkeypatch.setattr("gui.controllers.exporter.SLOW_STUDY_SECONDS", 0)
    planner.open()
    page = study_page(planner, "share", 4)
    run(planner, page)
    planner.answers.append("Cancel")
    assert not planner.window.close() and len(planner.asked) == 1
    planner.file_names.append(tmp_path / "shares.xlsx")
    planner.click(page.export)
    planner.wait_for_files()
    assert planner.session.exporter.may_drop_plans("Close anyway") and len(planner.asked) == 1


def test_a_study_gets_what_it_uses_and_stop_keeps_a_part(planner, asked):
    planner.open()
    assert not study_page(planner, "feast").run.isEnabled()
    planner.run()
    planner.choice.set_limits(Limit("cost", high=4))
    page = study_page(planner, "feast", ENDLESS)
    page.form.method.setCurrentText("luck")
    page.form.pick.setCurrentText("Best joy")
    planner.file_names.append(planner.write(picnic([good("Figs")]), "other.xlsx"))
    planner.press("Add a workbook…")
    planner.click(page.run)
    planner.wait(lambda: page.progress.value() == 500)
    assert not planner.window.steps.run.isEnabled()
    planner.click(page.stop)
    planner.wait(page.export.isEnabled)
    (inquiry,) = asked
    assert (inquiry.pick, inquiry.options.method) == ("joy", "luck")
    assert inquiry.options.limits == (Limit("cost", high=4),)
    assert inquiry.plan is planner.choice.selected and inquiry.others[0].name == "other.xlsx"
    assert "only a part" in page.status.text()
