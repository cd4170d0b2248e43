"""One cell at a time."""

import datetime as dt
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from io_excel.jobs.cell_checks import parse_value
from io_excel.reading.locales import DATE_SEPARATORS, DECIMAL_MARK, LocaleHints
from io_excel.reading.values import CellReader
from solvers.core.problems import Refusal
from solvers.core.schema import Column, Kind

NUMBER, DATE = Column("Amount", Kind.NUMBER, ""), Column("Day", Kind.DATE, "")
DAYS = Column("Lead time", Kind.WHOLE, "", unit="days", minimum=0, maximum=99)
SWITCH = Column("Locked", Kind.YES_NO, "", default=False)


@pytest.mark.parametrize(
    ("number", "texts"),
    [
        (1234.5, ["1,234.5", "1.234,5", "1 234,5", "1\u202f234.5", "1'234.50", "１２３４．５"]),
        (1234567, ["1,234,567", "1.234.567", "12,34,567", "1234567", "1.234567E+06"]),
        (0.000077, ["7.7e-05", "7,7E-05"]),
        (0.2, ["20%", "20 %", ".2", "0,200", "0.200"]),
        (12, ["€ 12", "12 €", "$12.00", "EUR 12", "12,00 zł", "+12", " 012\u00a0", "'12"]),
        (-12, ["-12", "\u221212", "(12)", "12-", "-€12", "€ -12", "($12.00)"]),
        (None, ["-", " \u2013 ", "€ -", ""]),
    ],
)
def test_numbers_as_text(number, texts):
    assert [parse_value(NUMBER, text) for text in texts] == [number] * len(texts)


@pytest.mark.parametrize(
    "text",
    [
        *("1,234", "1.234", "12 34", "1,23,4", "1.2.3", "1,234.567,8", "10-12", "1/2", "12 kg"),
        *("5k", "1_000", "nan", "inf", "1e999", "0x10", "10²", "--5", "(-5)", "n/a", ".", "~5"),
    ],
)
def test_what_is_not_surely_one_number_is_refused(text):
    with pytest.raises(Refusal):
        parse_value(NUMBER, text)


@pytest.mark.parametrize("text", ["1,234", "1.950", "4.100", "2,000"])
def test_both_remedies_for_an_ambiguous_number_can_be_read(text):
    with pytest.raises(Refusal) as refusal:
        parse_value(NUMBER, text)
    remedies = str(refusal.value).rpartition("Enter ")[2].removesuffix(".").split(" or ")
    large, small = (parse_value(NUMBER, remedy) for remedy in remedies)
    assert large == int(text[0] + text[2:]) == pytest.approx(small * 1000)


def test_dates_as_text():
    texts = [
        *("2027-03-14", "2027/3/14", "2027-03-14T23:30:00+02:00", "20270314", "46460", "46460.75"),
        *("14 Mar 2027", "14-MAR-27", "March 14th, 2027", "Sun, 14 March 2027", "14. März 2027"),
        *(
            "14 de marzo de 2027",
            "14.03.2027",
            "14/3/27 6:00",
            "3/14/2027 1:00 PM",
            "2027年3月14日",
        ),
    ]
    assert {text: parse_value(DATE, text) for text in texts} == dict.fromkeys(
        texts, dt.date(2027, 3, 14)
    )


@pytest.mark.parametrize(
    "text",
    [
        "3/1/2027",
        "01.03.2027",
        "2027-02-30",
        "13/13/2027",
        "Mar 2027",
        "14 Mar",
        "2027",
        "5",
        "W10",
    ],
)
def test_what_is_not_surely_one_date_is_refused(text):
    with pytest.raises(Refusal):
        parse_value(DATE, text)


def test_yes_and_no():
    assert {parse_value(SWITCH, text) for text in ("Y", "x", "TRUE", "1", " Yes ")} == {True}
    assert {parse_value(SWITCH, text) for text in ("N", "no", "FALSE", "0", "-")} == {False}
    with pytest.raises(Refusal, match="Enter yes or no"):
        parse_value(SWITCH, "maybe")


@pytest.mark.parametrize(
    ("text", "remedy"),
    [("-4", "0 or more days"), ("100", "at most 99 days"), ("1.5", "a whole number of days")],
)
def test_the_broken_bound_is_named(text, remedy):
    with pytest.raises(Refusal) as refusal:
        parse_value(DAYS, text)
    assert str(refusal.value) == f'Lead time is "{text}". Enter {remedy}.'


def test_a_whole_number_is_an_int_and_may_carry_its_unit():
    assert repr(parse_value(DAYS, "3 days")) == "3"


@given(
    st.decimals(-(10**9), 10**9, places=3) | st.integers(0, 10**9).map(Decimal),
    st.sampled_from([(".", ","), (".", " "), (".", "'"), (".", ""), (",", "."), (",", "\u00a0")]),
)
def test_a_number_in_any_locale_is_read_rightly_or_called_ambiguous(number, marks):
    text = f"{number:,f}".translate({ord("."): marks[0], ord(","): marks[1]})
    habits = LocaleHints({DECIMAL_MARK: "point" if marks[0] == "." else "comma"})
    assert CellReader(NUMBER, habits).read(text) == float(number)
    try:
        assert parse_value(NUMBER, text) == float(number)
    except Refusal as refusal:
        assert "decimal mark" in str(refusal)


@given(
    st.dates(dt.date(2020, 1, 1), dt.date(2069, 1, 1)),
    st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%m-%d-%Y", "%d %b %Y", "%Y%m%d"]),
)
def test_a_date_in_any_locale_is_read_rightly_or_called_ambiguous(date, layout):
    text, order = date.strftime(layout), "month first" if layout[1] == "m" else "day first"
    assert CellReader(DATE, LocaleHints(dict.fromkeys(DATE_SEPARATORS, order))).read(text) == date
    try:
        assert parse_value(DATE, text) == date
    except Refusal as refusal:
        assert "day and month" in str(refusal)


@settings(max_examples=400)
@given(st.text("0123456789.,' -+()€x/:", max_size=9) | st.text(max_size=5))
def test_random_text_is_refused_or_keeps_its_digits(text):
    try:
        number = parse_value(NUMBER, text)
    except Refusal:
        return
    digits = "".join(str(int(letter)) for letter in text if letter.isdecimal())
    if number is None:
        assert not digits
    else:
        assert f"{abs(number):.9f}".replace(".", "").strip("0") == digits.strip("0")
