"""Which of a row's headers is which column, where several could be."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from io_excel.reading.header_units import has_known_unit, split_unit
from io_excel.reading.name_index import NameIndex, Rank
from io_excel.reading.names import MAX_COMPARED, name_key
from solvers.core.schema import Fold, Kind, Side, Table


class Claim(NamedTuple):
    """A header's claim to be a column. Of two claims, the lower wins."""

    rank: Rank
    place: int
    """In the column's list of ERP headers, from 1. It is 0 for a header that is not listed."""
    at: int
    """The header's index."""


Claims = dict[str, list[Claim]]
_ONLY_SHOWN = ("Description", "Name", "Reference", "Lot")
_NO_STAND_INS = (Fold.PART, Fold.GIVES, Fold.CONVERTS, Fold.VERSIONS, Fold.PREFERS)
_OF_A_PRICE = (Fold.DIVIDES, Fold.DISCOUNTS)
_SAP_FIELD = re.compile(r"[A-Z][A-Z0-9]{3}[-~.]([A-Z0-9_]{5,6})|(.+?) ?\(=[A-Z_]+\)")
"""A field with its table, as in MARD-LABST, or a header with its field: Unit (=GMEIN)."""


class ColumnMatcher:
    def __init__(self, table: Table) -> None:
        self._table = table
        self.names = NameIndex(table.readable_columns)
        sides = {side.column.name: side.column.aliases for side in table.erp.sides}
        self._places = {
            name: {name_key(text): place for place, text in reversed([*enumerate(listed, 1)])}
            for name, listed in {**table.erp.headers, **sides}.items()
        }
        self._listed = {key: name for name in reversed(self._places) for key in self._places[name]}

    def claims(
        self, texts: Sequence[str], given: Mapping[int, str], constant: Collection[str]
    ) -> Claims:
        """The headers that could be each column, the best first.

        `given` is {index: the chosen column, or "" for none}. A `constant` column needs no header.
        """
        claims: Claims = {}
        for at, text in enumerate(texts):
            if given.get(at):
                claims.setdefault(given[at], []).append(Claim(Rank.CHOSEN, 0, at))
            elif text and at not in given and (found := self._match(text)):
                claims.setdefault(found[0], []).append(Claim(*found[1:], at))
        if claims:
            self._read_by_neighbours(texts, given, claims)
            self._share_aliases(texts, claims)
            self._put_money_last(texts, claims)
            self._settle_sides(texts, claims)
        return {
            name: sorted(options)
            for name, options in claims.items()
            if options and (name not in constant or _is_chosen(claims, name))
        }

    def is_certain(self, name: str, texts: Sequence[str], winner: Claim, loser: Claim) -> bool:
        """Whether there is no doubt that the winner of two headers is the column `name`."""
        column = self._table.column(name)
        is_label = column.kind in (Kind.CODE, Kind.TEXT)
        if winner.rank is Rank.CHOSEN or name in _ONLY_SHOWN:
            return True
        if is_label and winner.place and loser.place:
            return True
        won, lost = (
            {name_key(texts[claim.at]), name_key(split_unit(texts[claim.at])[0])}
            for claim in (winner, loser)
        )
        return any(
            lost.intersection(map(name_key, rule.losers))
            and (not rule.winners or won.intersection(map(name_key, rule.winners)))
            for rule in self._table.erp.rankings
        )

    def _match(self, text: str) -> tuple[str, Rank, int] | None:
        """The column that a header names, with its rank and its place among the ERP headers."""
        field = _SAP_FIELD.fullmatch(text) if len(text) <= MAX_COMPARED else None
        # UNIT-PRICE and REST-MENGE only look like a field with its table.
        if field and name_key(text) not in self._listed and not self.names.match_header(text):
            text = field[2] or (field[1] if name_key(field[1]) in self._listed else text)
        key, (bare, unit) = name_key(text), split_unit(text)
        found = self.names.match_header(text)
        if found and found[0] is Rank.NAME:
            return found[1], Rank.NAME, 0
        if name := self._listed.get(key):
            return name, Rank.ALIAS, self._places[name][key]
        if found and found[0] is not Rank.ALIAS_WITH_UNIT:
            # Quantity (last year) has no better claim than Qty.
            is_clear = found[0] is Rank.NAME_WITH_UNIT and self._has_known_unit(found[1], text)
            return found[1], Rank.NAME_WITH_UNIT if is_clear else Rank.ALIAS, 0
        name = self._listed.get(name_key(bare)) if unit else None
        if name and self._has_known_unit(name, text):
            return name, Rank.ALIAS, self._places[name][name_key(bare)]
        if found and self._table.erp.side(found[1]):
            return None  # Still to be delivered (value) is no quantity.
        return found and (found[1], found[0], 0)

    def _has_known_unit(self, name: str, text: str) -> bool:
        return has_known_unit(self._table.column(name), text)

    def _read_by_neighbours(
        self, texts: Sequence[str], given: Mapping[int, str], claims: Claims
    ) -> None:
        """Give a column that no header claims one that means it beside certain others."""
        keys = [name_key(text) for text in texts]
        free = {name_key(split_unit(t)[0]): at for at, t in enumerate(texts) if at not in given}
        free |= {key: at for at, key in enumerate(keys) if at not in given}
        for rule in self._table.erp.beside:
            is_taken = any(claims.get(name) for name in (rule.column, *rule.unless))
            if _is_chosen(claims, rule.column) or (is_taken and not rule.overrules):
                continue
            fitting = [free[key] for key in map(name_key, rule.headers) if key in free]
            if fitting and not set(keys).isdisjoint(map(name_key, rule.neighbours)):
                for options in claims.values():
                    options[:] = [option for option in options if option.at != fitting[0]]
                claims[rule.column] = [Claim(Rank.ALIAS, 1, fitting[0])]

    def _share_aliases(self, texts: Sequence[str], claims: Claims) -> None:
        """Pass an alias of two columns on to the second, where the first has another header too.

        Supplier name is the Supplier when alone, and the Name beside Supplier code.
        """
        for name, options in list(claims.items()):
            for column in self._table.columns if len(options) > 1 else ():
                known = {*map(name_key, column.aliases), *self._places.get(column.name, ())}
                spare = [
                    option
                    for option in options
                    if option.rank is Rank.ALIAS and name_key(texts[option.at]) in known
                ]
                if 0 < len(spare) < len(options) and column.name not in claims:
                    claims[column.name] = spare
                    claims[name] = [option for option in options if option not in spare]

    def _put_money_last(self, texts: Sequence[str], claims: Claims) -> None:
        """Beside an ERP system's header for a quantity, Amount is what that quantity is worth."""
        for name, options in claims.items():
            if self._table.column(name).kind is Kind.NUMBER and any(c.place for c in options):
                last = max(c.place for c in options) + 1
                options[:] = [
                    c._replace(place=last)
                    if c[:2] == (Rank.ALIAS, 0) and name_key(texts[c.at]) == "amount"
                    else c
                    for c in options
                ]

    def _settle_sides(self, texts: Sequence[str], claims: Claims) -> None:
        """Keep the side columns that apply, and let one stand in for a column that is missing."""
        sides = self._table.erp.sides
        self._settle_parts([side for side in sides if side.fold is Fold.PART], claims)
        for side in (each for each in sides if each.fold not in _NO_STAND_INS):
            name, main = side.column.name, min(claims.get(side.into, ()), default=None)
            if main and main.rank is Rank.CHOSEN and not _is_chosen(claims, name):
                known = (self._match(texts[main.at]) or ("",))[0]
                if known == name:
                    claims[name] = [main]
                elif known != side.into and side.fold not in _OF_A_PRICE:
                    # Nothing says that a side column belongs to a header of the planner's choice.
                    claims.pop(name, None)
            elif not main and name in claims:
                if side.fold in (Fold.SUBTRACTS, *_OF_A_PRICE):
                    del claims[name]
                else:
                    claims[side.into] = [min(claims[name])]

    def _settle_parts(self, parts: Sequence[Side], claims: Claims) -> None:
        """Keep quantities by status only beside the free one, since a total would include them."""
        if not parts:
            return
        into, (free, *held) = parts[0].into, (side.column.name for side in parts)
        main = min(claims.get(into, ()), default=None)
        is_alone = claims.keys().isdisjoint(held)
        stands = main and (main.rank <= Rank.NAME or (is_alone and not main.place))
        if free in claims and not stands:
            claims[into] = claims.pop(free)
        elif not (main and any(_is_chosen(claims, name) for name in held)):
            for name in held:
                claims.pop(name, None)
        claims.pop(free, None)


def _is_chosen(claims: Claims, name: str) -> bool:
    return any(option.rank is Rank.CHOSEN for option in claims.get(name, ()))
