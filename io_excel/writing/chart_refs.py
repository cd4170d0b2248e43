"""A chart's references to cells, each with a copy of the values in them.

Protected View and the previews of mail programs draw a chart from those copies alone.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Any

from openpyxl.chart.data_source import NumRef, StrRef
from openpyxl.xml.functions import Element, SubElement

from io_excel.writing.fields import Value
from io_excel.writing.number_formats import GENERAL

_NOT_IN_XML = re.compile(r"[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def chart_text(text: str) -> str:
    """The text with a space for each character that a chart's XML cannot hold."""
    return _NOT_IN_XML.sub(" ", text)


def number_ref(cells: str, values: Sequence[Value], number_format: str = GENERAL) -> NumRef:
    """A reference to `cells`, which hold `values`. A blank or a text leaves a gap."""
    ref = NumRef(f=cells)
    texts = [_number_text(value) if isinstance(value, float) else None for value in values]
    return _with_cache(ref, "numCache", texts, number_format)


def text_ref(cells: str, values: Sequence[Value]) -> StrRef:
    """A reference to `cells` as names."""
    texts = [_number_text(value) if isinstance(value, float) else value for value in values]
    return _with_cache(StrRef(f=cells), "strCache", [t and chart_text(str(t)) for t in texts])


def _number_text(value: float) -> str:
    return repr(float(value) + 0.0).removesuffix(".0")


def _with_cache(ref: Any, tag: str, texts: Sequence[Any], number_format: str = "") -> Any:
    """Make the reference write its cache as XML. openpyxl's objects are ten times slower."""

    def to_tree(tagname: str, *_: object, **__: object) -> Any:
        tree = Element(tagname)
        SubElement(tree, "f").text = ref.f
        cache = SubElement(tree, tag)
        if number_format:
            SubElement(cache, "formatCode").text = number_format
        SubElement(cache, "ptCount", val=str(len(texts)))
        for index, text in enumerate(texts):
            if text:
                SubElement(SubElement(cache, "pt", idx=str(index)), "v").text = text
        return tree

    ref.to_tree = to_tree
    return ref
