"""Alternative recipes of one product, of which only one is made. They must not be added up."""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from io_excel.reading import header_words as named
from io_excel.reading.cells import Cell, Row, cell_at, text_of
from io_excel.reading.doubts import NOT_USED, Doubts
from io_excel.reading.names import code_key, join_words, quoted
from io_excel.reading.read_log import ReadLog
from io_excel.reading.remedies import disuse_remedy
from io_excel.reading.rows import TypedRows
from solvers.core.schema import Fold, Table

_PRODUCT, _MATERIAL, _FROM, _UNTIL = "Product", "Material", "Valid from", "Valid until"
_SEARCHED = 20_000  # Rows.

Version = tuple[bool, str]
"""Whether it is not the default, and its name."""
_UNSTATED: Version = (True, "")


def keep_one_version(rows: TypedRows, start: dt.date | None, log: ReadLog) -> None:
    """Keep each product's default version, or else its first, and any that holds on other dates.

    One that ended before the `start` date is in no other's way.
    """
    names = _side_names(rows.table)
    given = [name for name in names if name in rows.values]
    if not given or _PRODUCT not in rows.values:
        return
    versions, defaults = map(rows.column, names)
    by_product = defaultdict(list)
    for row, product in enumerate(rows.values[_PRODUCT]):
        if product and rows.kept[row]:
            by_product[code_key(product)].append(row)
    keys = [(not d, code_key(v or "")) for d, v in zip(defaults, versions, strict=True)]
    lines = {product: _by_version(own, keys) for product, own in by_product.items()}
    starts, ends, others = rows.column(_FROM), rows.column(_UNTIL), []
    several = [each for each in lines.values() if len(each) > 1]
    if several and names[1] not in given and not any(_overlap(rows, own) for own in several):
        log.problems.warn(
            rows.place(min(map(min, several[0].values())), given[0]),
            "no product has a material in two versions, so these are taken for revisions of single "
            "lines, and all rows count. If they are recipes to choose from, keep only one of each.",
            NOT_USED,
        )
        return
    for own in several:
        spans: list[tuple[dt.date, dt.date]] = []
        for version in sorted(own, key=lambda version: version[0]):
            first = min(day or dt.date.min for day in starts[own[version]])
            last = max(day or dt.date.max for day in ends[own[version]])
            if start and last < start:
                continue
            if any(first <= until and since <= last for since, until in spans):
                others += own[version]
            else:
                spans.append((first, last))
    if others:
        rows.kept[others] = False
        products = join_words(dict.fromkeys(rows.values[_PRODUCT][np.sort(others)]), most=4)
        place = rows.place(min(others), given[0])
        origin = rows.addresses.origins[0]
        field = origin.source_field("Only where")
        remedy = f"choose it with {field}" if place.file else "delete the rest"
        which = "default" if names[1] in given else "first"
        advice = (
            f"The {which} recipe of a product counts. To use another, {remedy}. If all rows are "
            f"one recipe, {disuse_remedy(origin, given[0])}."
        )
        log.leave_out(place, len(others), f"of further recipes for {products}", advice)


def _overlap(rows: TypedRows, versions: dict[Version, list[int]]) -> bool:
    """Whether some material is in more than one of a product's versions."""
    materials = rows.column(_MATERIAL)
    of_each = [{code_key(materials[row] or "") for row in lines} for lines in versions.values()]
    return sum(map(len, of_each)) > len(set().union(*of_each))


def _by_version(lines: Sequence[int], keys: Sequence[Version]) -> dict[Version, list[int]]:
    """A product's lines by version. One that stands on first lines only holds for those below."""
    stated = [keys[line] for line in lines if keys[line] != _UNSTATED]
    is_first_only = keys[lines[0]] != _UNSTATED and len(set(stated)) == len(stated)
    found, version = defaultdict(list), _UNSTATED
    for line in lines:
        if not (is_first_only and keys[line] == _UNSTATED):
            version = keys[line]
        found[version].append(line)
    return found


def _side_names(table: Table) -> list[str]:
    """The side columns for a recipe's version and for its being the default."""
    folds = (Fold.VERSIONS, Fold.PREFERS)
    return [side.column.name for fold in folds for side in table.erp.sides if side.fold is fold]


def doubt_repeated_lines(
    table: Table, rows: Sequence[Row], free: list[int], doubts: Doubts
) -> None:
    """Warn where a product's materials repeat as if in two recipes. That column leaves `free`."""
    header, names = doubts.header, _side_names(table)
    if not names or names[0] in {*header.columns, *header.unread}:
        return
    if not header.columns.keys() >= {_PRODUCT, _MATERIAL}:
        return
    key = [header.columns[n] for n in (_PRODUCT, _MATERIAL, _FROM, _UNTIL) if n in header.columns]
    alike: dict[tuple[Cell, ...], list[Row]] = defaultdict(list)
    for row in rows[:_SEARCHED]:
        alike[tuple([cell_at(row, index) for index in key])].append(row)
    if not (repeated := {codes: each for codes, each in alike.items() if len(each) > 1}):
        return
    lines = Counter(codes[0] for codes in alike)
    repeats = Counter(codes[0] for codes in repeated)
    whole = [product for product, count in repeats.items() if count == lines[product] > 1]
    differing = {
        index: [c for c, each in repeated.items() if len({cell_at(r, index) for r in each}) > 1]
        for index in free
    }
    # A material may well be used at two positions or in two steps of one recipe.
    of_line = (named.LINE, named.MONEY, named.QUANTITY)
    telling = [
        index
        for index, found in differing.items()
        if found and not any(named.says(each, header.texts[index]) for each in of_line)
    ]
    if telling:
        index = min(telling, key=lambda i: len({cell_at(row, i) for row in rows[:_SEARCHED]}))
        product, material = (text_of(cell) for cell in differing[index][0][:2])
        why = f"it may tell recipes apart that are now added up, as for {material} in {product}"
        doubts.report(index, why, names[:1])
        free.remove(index)
    elif whole and names[1] not in header.columns:
        remedy = f"export the list with a column that tells them apart, as {names[0]}"
        doubts.log.problems.warn(
            doubts.origin.at(header.number, key[0]),
            f"every material of {quoted(text_of(whole[0]))} is listed more than once, and the rows "
            f"add up. If these are two recipes, {remedy if doubts.origin.file else 'delete one'}.",
            NOT_USED,
        )
