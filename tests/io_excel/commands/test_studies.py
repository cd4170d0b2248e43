import json
from dataclasses import replace
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

from io_excel.commands import study as command
from io_excel.writing.input_book import write_book
from solvers import registry
from solvers.core.model import Study, Uses
from solvers.core.report import Chart, ChartKind, Figure, Report, ReportTable
from solvers.core.schema import Column, Kind
from solvers.core.study import NoPlan
from solvers.engines.pool import InlinePool
from tests.toy_model import Picnic, good, picnic

GUESTS = Column("Guests", Kind.WHOLE, "How many come.", default=2, minimum=1)


@pytest.fixture
def asked(monkeypatch):
    """Gives the toy model its studies, and lists what they were asked."""
    inquiries = []

    def share(inquiry):
        inquiries.append(inquiry)
        if (guests := inquiry.parameters["Guests"]) > 10:
            raise NoPlan("No basket feeds so many.")
        if guests == 7:
            inquiry.stop.set()
        inquiry.progress(0.5, "Sharing")
        frame = pd.DataFrame({"Good": inquiry.data.goods, "Each": inquiry.data.price / guests})
        return Report(
            (Figure("Bill", frame["Each"].sum(), Kind.MONEY, "EUR"),),
            (ReportTable("Shares", "What each pays.", frame),),
            (Chart("Shares", ChartKind.BARS, frame, "Good", ("Each",)),),
        )

    plain = Study("share", "Shares", "Splits 100% of the bill.", share, (GUESTS,), seconds=7)
    own = replace(plain, own_command=True)
    studies = (
        plain,
        replace(own, name="feast", uses=Uses.BUDGET | Uses.METHOD | Uses.CHOICE),
        replace(own, name="weigh", uses=Uses.PLAN),
    )
    monkeypatch.setattr(Picnic, "studies", studies)
    monkeypatch.setattr(registry, "STUDIES", [replace(own, name="pool", uses=Uses.MORE_BOOKS)])
    monkeypatch.setattr(command, "start_workers", lambda count: InlinePool())
    return inquiries


def test_a_study_prints_exports_and_writes_json(stockfront, asked):
    result = stockfront("study", "share", "book.xlsx", "--out", "s.xlsx", "--json", "s.json")
    assert result.status == 0 and "4.50" in result.out and "Cheese" in result.out
    document = json.loads(Path("s.json").read_text())
    assert (document["model"], document["study"], document["status"]) == ("Picnic", "share", "done")
    assert document["parameters"] == {"Guests": 2} and document["files"] == ["s.xlsx"]
    assert document["figures"] == [{"label": "Bill", "value": 4.5, "unit": "EUR"}]
    assert document["tables"]["Shares"][1] == {"Good": "Cheese", "Each": 1.5}
    assert asked[0].options.time_limit == 7
    workbook = openpyxl.load_workbook("s.xlsx")
    assert workbook.sheetnames == ["Summary", "Shares", "Charts", "Chart data"]
    summary = {row[0]: row[1] for row in workbook["Summary"].values}
    assert (summary["Bill"], summary["Guests"], summary["Input file"]) == (4.5, "2", "book.xlsx")


def test_a_study_gets_the_planners_choices(stockfront, asked):
    options = ("--guests", "3", "--limit", "cost<=4", "--pick", "joy", "--method", "luck")
    assert stockfront("feast", "book.xlsx", *options, "--steps", "2").status == 0
    (inquiry,) = asked
    assert inquiry.parameters == {"Guests": 3} and inquiry.pick == "joy"
    assert inquiry.options.limits[0].high == 4 and inquiry.options.method == "luck"
    assert (inquiry.options.steps, inquiry.options.time_limit) == (2, None)


def test_a_study_of_a_plan_takes_the_workbooks_own(stockfront, asked):
    refused = stockfront("weigh", "book.xlsx")
    assert refused.status == 2 and "holds no plan" in refused.err
    write_book(picnic(basket=[{"Good": "Bread", "Packs": 1}]), Path("plan.xlsx"), "")
    assert stockfront("weigh", "plan.xlsx").status == 0
    assert asked[0].plan.values[:2] == (2, 3)


def test_a_study_of_every_model_takes_several_workbooks_and_replaces_none(stockfront, asked):
    write_book(picnic([good("Jam")]), Path("other.xlsx"), "")
    assert stockfront("pool", "book.xlsx", "other.xlsx").status == 0
    assert [(each.name, *each.data.goods) for each in asked[0].others] == [("other.xlsx", "Jam")]
    refused = stockfront("pool", "book.xlsx", "other.xlsx", "--out", "other.xlsx")
    assert refused.status == 2 and "never replaced" in refused.err


def test_no_plan_is_status_3_and_a_stop_keeps_the_report(stockfront, asked):
    result = stockfront("feast", "book.xlsx", "--guests", "11", "--json", "-")
    assert result.status == 3 and result.json["message"] == "No basket feeds so many."
    result = stockfront("feast", "book.xlsx", "--guests", "7", "--json", "-")
    assert result.status == 0 and result.json["status"] == "stopped" and result.json["tables"]


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("study", "required"),
        ("study shore book.xlsx", "share"),
        ("study share book.xlsx --guests 0", "--guests"),
        ("study share book.xlsx --pick joy", "--pick"),
        ("feast book.xlsx --out book.xlsx", "never replaced"),
        ("feast missing.xlsx", "missing.xlsx"),
    ],
)
def test_bad_usage_is_status_2(stockfront, asked, words, said):
    result = stockfront(*words.split())
    assert result.status == 2 and said in result.err and not asked


def test_models_may_share_a_command_and_each_keeps_to_its_own_options(
    stockfront, asked, monkeypatch
):
    dishes = Column("Dishes", Kind.WHOLE, "How many.", required=True)
    theirs = replace(Picnic.studies[2], parameters=(dishes,), uses=Uses.BUDGET)
    monkeypatch.setattr(registry.MODELS[0], "studies", (theirs, replace(theirs, name="dine")))
    for option in ("--dishes", "--steps"):
        write_book(picnic(basket=[{"Good": "Bread", "Packs": 1}]), Path("plan.xlsx"), "")
        result = stockfront("weigh", "plan.xlsx", option, "2")
        assert result.status == 2 and f"{option} does not apply to Picnic" in result.err
    assert "has no dine" in stockfront("dine", "book.xlsx", "--dishes", "2").err
