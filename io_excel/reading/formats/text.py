"""Bytes as text, in the encoding that Sources states or that chardet finds."""

from __future__ import annotations

import re
from typing import NamedTuple

from io_excel.reading.names import quoted
from solvers.core.problems import Problem, Refusal, Severity

_ENCODINGS = (
    *("ascii", "utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"),
    *("cp1252", "latin-1"),
)
"""Other code pages must be stated: a table's few accents make Western text pass for any of them."""
_DECLARATION = re.compile(rb"\s*<.{0,4000}?(?:charset|encoding)=", re.IGNORECASE | re.DOTALL)
"""Markup may state any encoding itself, which chardet then takes."""
_END_OF_FILE = "\x1a"  # DOS programs end a text with it.
_FOREIGN_WORD = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][^\x00-\x40]*")
_DIFFERS_BY_CODE_PAGE = re.compile(
    r"[^\x00-\x7fÄÖÜäöüßÁÂÇÉËÍÎÓÔÚáâçéëíîóôú€°µ§©®™±×«»„“”\u2013\xa0]"
)
"""The other signs are the same in Western and Central European text, so they are read right."""


class Decoded(NamedTuple):
    text: str
    warnings: tuple[Problem, ...] = ()


def decode(name: str, data: bytes, stated: str = "") -> Decoded | None:
    """The file's text, with a warning if its code page is a guess. None for binary data."""
    import chardet  # Slow to import, and a workbook does not need it.

    is_declared = _DECLARATION.match(data)
    encoding = stated or chardet.detect(
        data.removesuffix(_END_OF_FILE.encode()),
        max_bytes=len(data),
        include_encodings=None if is_declared else _ENCODINGS,
        prefer_superset=True,
    ).get("encoding")
    if encoding is None:
        return None
    try:
        text = data.decode(encoding).removeprefix("\ufeff").rstrip(_END_OF_FILE)
    except (LookupError, ValueError) as error:
        raise Refusal(
            f"{name} is cut off, or is not {encoding} text: export it again, or enter its "
            "Encoding in Sources or in the window, such as utf-8 or windows-1250."
        ) from error
    is_certain = stated or is_declared or encoding.lower().startswith("utf")
    if is_certain or not (word := _FOREIGN_WORD.search(text)):
        return Decoded(text)
    message = (
        f"{name} is not UTF-8, so it is read as {encoding}, as in {quoted(word[0])}. If such "
        "letters are wrong, save it as UTF-8, or enter its Encoding in Sources or in the window, "
        "such as windows-1250."
    )
    severity = Severity.WARNING if _DIFFERS_BY_CODE_PAGE.search(text) else Severity.NOTE
    return Decoded(text, (Problem(severity, message, group="File that is not UTF-8"),))


def check_encoding(name: str) -> None:
    """Refuse a name that is no encoding of text."""
    try:
        "".encode(name)
    except (LookupError, ValueError) as error:
        raise Refusal(
            f"there is no encoding {quoted(name)}. Enter one such as utf-8, utf-16, windows-1252 "
            "or windows-1250."
        ) from error
