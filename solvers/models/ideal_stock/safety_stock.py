"""Hands the suggested safety stock to another workbook whose Materials have that column."""

from __future__ import annotations

import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.problems import Problems, Refusal
from solvers.core.wording import counted
from solvers.models.common.units import Units
from solvers.models.ideal_stock.data import StorageSite
from solvers.models.ideal_stock.risk import suggested_safety_stock

MATERIALS, SAFETY_STOCK, BEFORE = "Materials", "Safety stock", "Buffer before"
MOST_NAMED = 5


def with_safety_stock(
    _: Book, site: StorageSite, targets: np.ndarray, given: Mapping[str, Any]
) -> Book:
    """A copy of the workbook `given["Into"]`, with this plan's suggested safety stock.

    Its other materials keep their own. The old values stay, in a column of their own.
    """
    other: Book = given["Into"]
    tables = (table for table in other.schema.tables if table.name == MATERIALS)
    if not any(column.name == SAFETY_STOCK for table in tables for column in table.columns):
        raise Refusal(
            f"The model {other.schema.model} has no {SAFETY_STOCK}. Name a replenishment workbook."
        )
    theirs = other.table(MATERIALS)["Material"]
    exact = {code: row for row, code in enumerate(theirs)}
    alike = {_normalised_code(code): row for row, code in enumerate(theirs)}
    rows = [exact.get(code, alike.get(_normalised_code(code), -1)) for code in site.materials.code]
    _refuse_unknown(site.materials.code[np.less(rows, 0)], len(rows), given["Unknown materials"])

    frame, units = other.frames[MATERIALS].copy(), Units(other, Problems())
    before = frame.get(SAFETY_STOCK, pd.Series(np.nan, frame.index))
    after = before.to_numpy(dtype=float, copy=True)
    suggested = suggested_safety_stock(site, targets)
    for row, unit, quantity in zip(rows, site.materials.unit, suggested, strict=True):
        if row >= 0:
            factor = units.factor(theirs[row], unit) if unit else 1.0
            if factor is None:
                raise Refusal(
                    f"{theirs[row]} is counted in {unit} here, which the other workbook cannot "
                    f"convert. Add a row for {unit} to its sheet Units."
                )
            after[row] = quantity * factor
    copy = other.changed(tables={MATERIALS: frame.assign(**{SAFETY_STOCK: after})})
    extras = copy.extras.get(MATERIALS, frame[[]])
    if before.notna().any():
        extras = extras.assign(**{BEFORE: before.astype(object).where(before.notna(), None)})
        return replace(copy, extras={**copy.extras, MATERIALS: extras})
    return copy


def _refuse_unknown(unknown: np.ndarray, materials: int, policy: str) -> None:
    """Raise `Refusal` if the other workbook lacks all materials, or any without "skip"."""
    named = ", ".join(unknown[:MOST_NAMED]) + (" and more" if len(unknown) > MOST_NAMED else "")
    if len(unknown) == materials:
        raise Refusal(
            f"The other workbook has none of these materials: {named}. Check the name of the file."
        )
    if len(unknown) and policy != "skip":
        raise Refusal(
            f"The other workbook lacks {counted(len(unknown), 'material')}: {named}. Add them "
            "there, or set Unknown materials to skip."
        )


def _normalised_code(code: str) -> str:
    """A code without the case, spacing, accents and leading zeros that workbooks differ in."""
    letters = unicodedata.normalize("NFKD", " ".join(code.split()).casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return plain.lstrip("0") if plain.isdecimal() else plain
