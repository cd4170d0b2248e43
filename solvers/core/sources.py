"""The optional Sources sheet, which takes a table from another file. Every model has it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from solvers.core.schema import Column, Kind, Table

QUOTES = '"“”„'
BLANKS_OF = "Blank "
"""In Columns, before the name of a column whose constant is only for its blank cells."""

SOURCES = Table(
    "Sources",
    "Takes a table from another file, such as this morning's export from the ERP system.",
    (
        Column("Table", Kind.TEXT, "The table to fill, such as Stock.", required=True),
        Column(
            "File",
            Kind.TEXT,
            "A workbook or CSV file. The path starts from this workbook's folder.",
            required=True,
            aliases=("File name", "Path"),
        ),
        Column(
            "Sheet",
            Kind.TEXT,
            "The sheet in that file.",
            blank_means="the one that holds the table",
        ),
        Column(
            "Columns",
            Kind.TEXT,
            "The file's own headers, such as Material=MATNR; Quantity=LABST. A value that the file "
            'lacks goes in quotes: Status="quarantine". Empty quotes leave a column unread, and '
            'Blank Warehouse="0001" fills only the blank cells.',
            blank_means="the usual headers",
        ),
        Column(
            "Only where",
            Kind.TEXT,
            "The rows to keep, such as WERKS=1000; LGORT=0001,0002; LOEKZ<>X.",
            blank_means="every row",
            aliases=("Where", "Filter"),
        ),
        Column(
            "Decimal mark",
            Kind.CHOICE,
            "Settles a number such as 1,234 in that file.",
            blank_means="as its other numbers show",
            choices=("point", "comma"),
            choice_aliases={".": "point", ",": "comma", "dot": "point"},
        ),
        Column(
            "Date order",
            Kind.CHOICE,
            "Settles a date such as 3/1/2027 in that file.",
            blank_means="as its other dates show",
            choices=("day first", "month first"),
            choice_aliases={"DMY": "day first", "MDY": "month first"},
        ),
        Column(
            "Encoding",
            Kind.TEXT,
            "How a text file stores its letters, such as utf-8 or windows-1250.",
            blank_means="as its content shows",
            aliases=("Code page", "Character set", "Charset"),
        ),
    ),
)


@dataclass(frozen=True)
class Source:
    """One row of Sources."""

    table: str
    file: str
    """Absolute, or from the workbook's folder."""
    sheet: str = ""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The file's header for each declared column that it names in its own way, or a constant
    in its quotes."""
    only_where: str = ""
    decimal_mark: str = ""
    date_order: str = ""
    encoding: str = ""


def constant_in(text: str) -> str | None:
    """The constant that a mapping's text holds in straight or curly quotes. None for a header."""
    is_quoted = len(text) > 1 and text[0] in QUOTES and text[-1] in QUOTES
    return text[1:-1].strip() if is_quoted else None


def blank_fills(columns: Mapping[str, str]) -> dict[str, str]:
    """By column, the constant that a mapping gives for its blank cells."""
    return {
        name.removeprefix(BLANKS_OF): constant
        for name, text in columns.items()
        if name.startswith(BLANKS_OF) and (constant := constant_in(text))
    }


def columns_text(columns: Mapping[str, str]) -> str:
    """A mapping of headers as the Columns cell holds it."""
    return "; ".join(f"{column}={header}" for column, header in columns.items())
