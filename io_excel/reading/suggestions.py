"""What to show and to suggest when the planner is asked about a sheet or a header."""

from __future__ import annotations

from collections.abc import Iterable

from io_excel.reading.cells import cell_at, text_of
from io_excel.reading.header_units import split_unit
from io_excel.reading.name_index import Declared
from io_excel.reading.names import name_key, similarity
from io_excel.reading.sheet import Sheet
from io_excel.reading.values import CellReader, InvalidCell
from solvers.core.questions import Preview
from solvers.core.schema import Column

PREVIEW_ROWS = 8
LIKELY, NEARLY = 0.65, 0.8
"""The similarity needed to be suggested for a required column, and for an optional one."""
_MIN_CONTAINED = 5  # Letters. A shorter name is found inside others by chance.
_FOREIGN_NAMES = {
    "Material": "matnr idnrk itemid artikel artikelnummer materialnummer articulo",
    "Product": "matnr plnbez produkt produit producto",
    "Description": "maktx bezeichnung designation descripcion",
    "Quantity": "menge labst bdmng bestand quantite cantidad",
    "Batches": "gamng menge",
    "Unit": "meins einheit unite unidad",
    "Warehouse": "lgort lager lagerort entrepot almacen",
    "Supplier": "lifnr lieferant fournisseur proveedor",
    "Lead time": "plifz aplfz lieferzeit delai",
    "Unit price": "netpr",
    "Date": "bdter gstrp datum fecha",
    "Arrival date": "eindt lieferdatum",
    "Received": "wemng",
    "Reference": "ebeln",
    "Lot": "charg charge",
    "Status": "bestq",
    "Expiry date": "vfdat mhd",
    "Base quantity": "bmeng",
    "Scrap": "ausch",
    "Safety stock": "eisbe",
    "Release days": "webaz",
    "Shelf life": "mhdhb",
    "Currency": "waers wahrung devise moneda",
    "Price per": "peinh",
    "Minimum quantity": "minbm",
    "Rounding": "bstrf",
}
"""Each column's names in SAP and in other languages. They are only ever suggested."""


def preview_sheet(sheet: Sheet, position: int, headers: list[str] | None = None) -> Preview:
    """The header in the row at `position` and the first rows under it, as text."""
    texts = headers or [text_of(cell) for cell in sheet.head[position][1]]
    shown = [index for index, text in enumerate(texts) if text]
    rows = sheet.head[position + 1 : position + 1 + PREVIEW_ROWS]
    return Preview(
        sheet.name,
        tuple(texts[index] for index in shown),
        tuple(tuple(text_of(cell_at(row, index)) for index in shown) for _, row in rows),
    )


def name_similarity(declared: Declared, text: str) -> float:
    """How like a declared name or alias the text is, from 0 to 1. Holding the name is near."""
    name = split_unit(text)[0]
    key, own = name_key(name), name_key(declared.name)
    if meanings := [known for known, names in _FOREIGN_NAMES.items() if key in names.split()]:
        return float(declared.name in meanings)
    score = max(similarity(name, known) for known in (declared.name, *declared.aliases))
    short, long = sorted((key, own), key=len)
    holds = len(short) >= _MIN_CONTAINED and short in long and len(short) * 2 >= len(long)
    return max(score, NEARLY) if holds else score


def likely_headers(
    column: Column, preview: Preview, headers: Iterable[str], at_least: float = LIKELY
) -> tuple[str, ...]:
    """The headers that are named like the column and hold what it holds, the likeliest first."""
    scores = {header: name_similarity(column, header) for header in headers}
    return tuple(
        header
        for header in sorted(scores, key=lambda header: -scores[header])
        if scores[header] >= at_least and could_hold(column, preview, header)
    )


def could_hold(column: Column, preview: Preview, header: str) -> bool:
    """Whether at least half of the previewed cells under `header` are valid for the column."""
    index = preview.headers.index(header)
    texts = [row[index] for row in preview.rows if row[index]]
    return sum(is_readable(column, text) for text in texts) * 2 >= len(texts)


def is_readable(column: Column, text: str, pardoned: tuple[str, ...] = ("Ambiguous",)) -> bool:
    """Whether the text reads as a value of the column, but for faults of the `pardoned` groups."""
    try:
        CellReader(column).read(text)
    except InvalidCell as bad:
        return bad.group.startswith(pardoned)
    return True
