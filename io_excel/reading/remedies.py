"""Remedies that several messages share, worded for an own sheet, for Sources or for the dialog."""

from __future__ import annotations

from collections.abc import Sequence

from io_excel.reading.names import join_words
from io_excel.reading.read_log import TableOrigin


def mapping_remedy(origin: TableOrigin, label: str, meanings: Sequence[str]) -> str:
    """How to have the header `label` read as one of these columns."""
    mappings = join_words((_mapping(name, label) for name in meanings), "or")
    how = origin.remedy(
        "rename it", f"enter {mappings} under Columns in Sources", "choose that under Read as"
    )
    return f"If it is {join_words(meanings, 'or')}, {how}."


def disuse_remedy(origin: TableOrigin, name: str) -> str:
    """How to say that no header is the column `name`."""
    return origin.remedy(
        "rename the column",
        f'add {name}="" to Columns in Sources',
        "set it to Not used under Read as",
    )


def doubt_remedy(
    origin: TableOrigin, label: str, meanings: Sequence[str], other_way: str = ""
) -> str:
    """The same, with the mapping that ends the doubt if it is none of them."""
    denial = other_way or f'{meanings[0]}=""'
    otherwise = origin.remedy("", f" If not, enter {denial}.", "")
    return mapping_remedy(origin, label, meanings) + otherwise


def choice_remedy(origin: TableOrigin, labels: Sequence[str], name: str) -> str:
    """How to say which of these headers is the column `name`."""
    mappings = join_words((_mapping(name, label) for label in labels), "or")
    return origin.remedy(
        f"Name the right one {name}, and rename the other.",
        f"Enter {mappings} under Columns in Sources.",
        "Choose the right one under Read as.",
    )


def constant_remedy(origin: TableOrigin, name: str, value: str = "", in_sheet: str = "") -> str:
    """How to give an export's rows that value, or one of the planner's choice, in mid-sentence."""
    in_sources = f'add {name}="{value or "..."}" to Columns in Sources'
    in_dialog = f"choose {name} under Add a value" + f", and enter {value}" * bool(value)
    return origin.remedy(in_sheet or in_sources, in_sources, in_dialog)


def _mapping(name: str, label: str) -> str:
    return f"{name}={label.replace(';', ',')}"
