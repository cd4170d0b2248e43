"""A frame's cells as plain values, to compare with rows written by hand."""

import pandas as pd


def plain_rows(frame, columns):
    frame = frame[list(columns)].astype(object)
    cells = frame.where(frame.notna(), None).to_numpy().tolist()
    return [tuple(c.date() if isinstance(c, pd.Timestamp) else c for c in row) for row in cells]
