"""How today's orders are written, which is set once to suit the ERP system's import."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from solvers.core.problems import Refusal

IMPORT_FILE = "orders.csv"
FIELDS = (
    *("Supplier", "Material", "Quantity", "Unit", "Unit price", "Currency"),
    *("Order date", "Delivery date", "Warehouse"),
)
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|"}
DECIMAL_MARKS = {"point": ".", "comma": ","}
DATE_FORMATS = {
    name: name.replace("YYYY", "%Y").replace("MM", "%m").replace("DD", "%d")
    for name in ("YYYY-MM-DD", "DD.MM.YYYY", "DD/MM/YYYY", "DD-MM-YYYY", "MM/DD/YYYY", "YYYYMMDD")
}
ENCODINGS = {"UTF-8": "utf-8", "UTF-8-BOM": "utf-8-sig", "Windows-1252": "cp1252"}

CHOICES: Mapping[str, Mapping[str, str]] = {
    "separator": SEPARATORS,
    "decimal_mark": DECIMAL_MARKS,
    "date_format": DATE_FORMATS,
    "encoding": ENCODINGS,
}
"""For each field of `OrderFormat` that is a choice, what each of its names stands for."""


@dataclass(frozen=True)
class OrderFormat:
    """Making one that cannot be used raises `Refusal`."""

    columns: tuple[tuple[str, str], ...] = tuple(zip(FIELDS, FIELDS, strict=True))
    """The import file's columns in their order, each as one of `FIELDS` and its header."""
    separator: str = "comma"
    decimal_mark: str = "point"
    date_format: str = "YYYY-MM-DD"
    encoding: str = "UTF-8"
    sender: str = ""
    """The buyer's name and address, for the top of each supplier's document."""

    def __post_init__(self) -> None:
        for name, choices in CHOICES.items():
            if (chosen := getattr(self, name)) not in choices:
                raise Refusal(
                    f'{choice_title(name)} cannot be "{chosen}". Choose from {", ".join(choices)}.'
                )
        if not self.columns:
            raise Refusal("The file would have no column. Keep at least one.")
        headers: set[str] = set()
        for field, header in self.columns:
            if field not in FIELDS:
                raise Refusal(f'"{field}" is not a column. Choose from {", ".join(FIELDS)}.')
            if not header.strip():
                raise Refusal(f"{field} has no header. Enter one, or leave the column out.")
            if header.casefold() in headers:
                raise Refusal(f'Two columns have the header "{header}". Change one of them.')
            headers.add(header.casefold())
        if len(dict(self.columns)) < len(self.columns):
            raise Refusal("A column is there twice. Name each one once.")


def choice_title(name: str) -> str:
    """What users call one of `CHOICES`, such as "Decimal mark"."""
    return name.replace("_", " ").capitalize()
