import datetime as dt
import json

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

from io_excel.commands.json_text import LazyTables, json_chunks


def text_of(document):
    return "".join(json_chunks(document))


@given(st.lists(st.tuples(st.text(), st.floats(allow_nan=False, allow_infinity=False))))
def test_rows_keep_every_letter_and_digit(rows):
    frame = pd.DataFrame(rows, columns=["Name", '100% "sure"'], dtype=object)
    frame = frame.astype({'100% "sure"': float})
    text = text_of({"tables": LazyTables(lambda: {"T": frame})})
    assert text.isascii()
    assert [tuple(row.values()) for row in json.loads(text)["tables"]["T"]] == rows


def test_dates_are_iso_and_what_json_lacks_is_null():
    days = np.array(["2027-03-01", "NaT"], dtype="datetime64[s]")
    frame = pd.DataFrame({"Day": days, "N": [np.inf, np.nan], "Yes": [True, False]})
    document = {
        "a": [dt.date(2027, 3, 1), np.nan, np.int64(3)],
        "t": LazyTables(lambda: {"T": frame}),
    }
    assert text_of(document) == (
        '{"a": ["2027-03-01", null, 3], "t": {"T": [{"Day": "2027-03-01", "N": null, "Yes": true}, '
        '{"Day": null, "N": null, "Yes": false}]}}\n'
    )
