"""Number formats that line a column up, and still hide no small value."""

from __future__ import annotations

import numpy as np

from solvers.core.schema import Kind

TEXT = "@"
DATE = "yyyy-mm-dd"
DATE_AND_TIME = "yyyy-mm-dd hh:mm"
DAY_AND_MONTH = "d mmm"
GENERAL = "General"
IN_FULL = "#,##0.00######"
SCIENTIFIC = "0.00E+00"
WHOLE_UNLESS_FRACTION = "[>=1000]#,##0;[<0]-General;General"
"""A number format that looks whole, but shows a fraction that is typed in later.

LibreOffice drops the minus sign unless a section spells it out.
"""

USUAL_DECIMALS = 2
MAX_TYPED_DECIMALS = 4
MAX_DECIMALS = 8
DIGITS_SHOWN = 3
NOISE = 1e-9
"""A computed value below this is what sums leave of a zero."""


def for_numbers(values: np.ndarray, kind: Kind, editable: bool = False) -> np.ndarray:
    """A format for each value: the same for all, except for those that it would hide."""
    sizes = np.abs(np.where(np.isfinite(values), values, 0.0))
    if not editable:
        sizes[sizes < NOISE] = 0.0
    if kind is Kind.SHARE:
        sizes = sizes * 100
    needed = _decimals_needed(sizes)
    most = int(needed.max(initial=0))
    usual = most if editable and most <= MAX_TYPED_DECIMALS else min(most, USUAL_DECIMALS)
    if kind is Kind.MONEY:
        usual = max(usual, USUAL_DECIMALS)
    magnitude = np.floor(np.log10(np.where(sizes > 0, sizes, 1.0))).astype(int)
    decimals = np.maximum(usual, np.minimum(needed, DIGITS_SHOWN - 1 - magnitude))
    if kind is Kind.MONEY and not editable:
        # Cents are enough for a sum, as long as they show something.
        decimals[sizes >= 0.1] = usual
    formats = [_format_code(kind, count, editable) for count in range(MAX_DECIMALS + 1)]
    choices = np.array([*formats, SCIENTIFIC], dtype=object)
    return choices[np.minimum(decimals, MAX_DECIMALS + 1)]


def for_new_cells(kind: Kind) -> str:
    """The format of cells yet to be typed in. As text, a code keeps its leading zeros."""
    if kind is Kind.DATE:
        return DATE
    decimals = USUAL_DECIMALS if kind is Kind.MONEY else 0
    return _format_code(kind, decimals, editable=True) if kind.is_numeric else TEXT


def _decimals_needed(sizes: np.ndarray) -> np.ndarray:
    """The fewest decimals that show each value in full; over `MAX_DECIMALS` where none do."""
    needed = np.full(sizes.shape, 2 * MAX_DECIMALS)
    bounded = np.minimum(sizes, 1e15)
    for count in reversed(range(MAX_DECIMALS + 1)):
        needed[np.abs(bounded.round(count) - bounded) <= 1e-12 * bounded] = count
    return needed


def _format_code(kind: Kind, decimals: int, editable: bool) -> str:
    """Excel's format code for so many decimals. If `editable`, it shows more that are typed."""
    fraction = "." + "0" * decimals if decimals else ""
    if kind is Kind.SHARE:
        return f"0{fraction or '.0'}##%" if editable else f"0{fraction}%"
    if editable and kind is Kind.MONEY:
        return f"#,##0{fraction}" + "#" * (MAX_TYPED_DECIMALS + 2 - decimals)
    if editable and not decimals:
        return WHOLE_UNLESS_FRACTION
    return f"#,##0{fraction}"
