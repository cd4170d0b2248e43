"""The rows that put new sites into a workbook."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from solvers.core.book import Book
from solvers.core.schema import Kind
from solvers.models.common.places.cities import world_cities
from solvers.models.common.siting.columns import CLOSED, OPEN
from solvers.models.common.siting.studies.city_tariffs import FittedTariff

PLACE_COLUMNS = ("City", "Country"), ("Latitude", "Longitude")


@dataclass(frozen=True, eq=False)
class NewRows:
    """Makes a new site like the typical one of its kind, without its limits."""

    book: Book
    kind: str
    given: Mapping[str, float | None]
    """The planner's values for columns of Sites. With None, a cost is the median of the kind."""
    tariffs: Sequence[FittedTariff]

    def names(self, cities: Sequence[int]) -> list[str]:
        """A name for the site in each city, which no other site has."""
        taken, names = {name.casefold() for name in self.book.table("Sites")["Site"]}, []
        for city in cities:
            name = plain = f"New {self.kind} {world_cities().name[city]}"
            copies = 1
            while name.casefold() in taken:
                name = f"{plain} {(copies := copies + 1)}"
            taken.add(name.casefold())
            names.append(name)
        return names

    def tables(self, cities: Sequence[int], names: Sequence[str]) -> dict[str, pd.DataFrame]:
        """The rows to add to Sites, and any to add to Tariffs and Storage."""
        world, at = world_cities(), list(cities)
        places = (
            [*map(world.full_name, at)],
            world.country[at],
            world.latitude[at],
            world.longitude[at],
        )
        columns = dict(zip(sum(PLACE_COLUMNS, ()), places, strict=True))
        tables = {
            "Sites": pd.DataFrame({"Site": names, "Kind": self.kind, **columns, **self.values()}),
            "Tariffs": pd.DataFrame([each.row(name) for name in names for each in self.tariffs]),
            "Storage": pd.DataFrame({"Site": names}).merge(self._storage_costs(), how="cross"),
        }
        return {name: rows for name, rows in tables.items() if len(rows)}

    def values(self) -> dict[str, float]:
        """The numbers that each new site has in Sites."""
        peers = self._peers()
        values = {
            name: float(np.nan_to_num(peers[name].median())) if len(peers) else 0.0
            for name in ("Fixed cost", "Capacity")
            if name in peers
        }
        return values | {name: value for name, value in self.given.items() if value is not None}

    def extended(self, cities: Sequence[int], opened: np.ndarray, closed: np.ndarray) -> Book:
        """The book with a site in each city after its own, their Status as marked, and no plan."""
        sites = self.book.table("Sites")
        status = np.select([opened, closed], [OPEN, CLOSED], sites["Status"].to_numpy(object))
        frames = {**self.book.frames, "Sites": self.book.frames["Sites"].assign(Status=status)}
        tables = {
            name: pd.concat([frames[name], rows]) if name in frames else rows
            for name, rows in self.tables(cities, self.names(cities)).items()
        }
        plan = {each.name for each in self.book.schema.tables if each.is_plan}
        kept = {name: frame for name, frame in frames.items() if name not in plan}
        return Book(self.book.schema, self.book.settings, kept).changed(tables=tables)

    def to_paste(self, table: str, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows under the columns of the planner's sheet, in its order, and then any others."""
        own = self._headers(table)
        by_city = "City" in own and "City" in rows and all(map(_is_found, rows.itertuples()))
        spare = PLACE_COLUMNS[1] if by_city else PLACE_COLUMNS[0]
        needed = [name for name in rows if name not in (*own, *spare) and rows[name].any()]
        return rows.reindex(columns=[*own, *needed])

    def _headers(self, table: str) -> list[Any]:
        """The columns of the planner's sheet from left to right, with those that are not read."""
        known, extras = (list(each.get(table, ())) for each in (self.book.frames, self.book.extras))
        cells = [self.book.place(table, 0, name).cell for name in known]
        if not known or not all(cells):
            return known + extras
        # Only the columns that are read have a cell. The others fill the gaps, in their order.
        at = {_column_number(str(cell)): name for cell, name in zip(cells, known, strict=True)}
        start = 1 if min(at) - 1 <= len(extras) else min(at)
        headers = [
            at[number] if number in at else extras.pop(0)
            for number in range(start, max(at) + 1)
            if number in at or extras
        ]
        return headers + [name for name in known if name not in headers] + extras

    def _peers(self) -> pd.DataFrame:
        """The rows of Sites that are of the new sites' kind."""
        sites = self.book.table("Sites")
        return sites[sites["Kind"] == self.kind]

    def _storage_costs(self) -> pd.DataFrame:
        """For each item, the median costs in Storage at the sites of this kind."""
        declared, rows = self.book.schema.table("Storage"), self.book.table("Storage")
        item = declared.key[1]
        costs = [each.name for each in declared.columns if each.kind is Kind.MONEY]
        rows = rows[rows["Site"].isin(self._peers()["Site"])]
        medians = rows.groupby(item, dropna=False)[costs].median().reset_index()
        return medians if medians[costs].to_numpy().any() else medians.iloc[:0]


def _is_found(site: Any) -> bool:
    """Whether a row's City and Country lead back to its place, and not to a larger namesake."""
    world = world_cities()
    return world.latitude[world.find(site.City, site.Country)[:1]].tolist() == [site.Latitude]


def _column_number(cell: str) -> int:
    """1 for a cell in column A, and so on."""
    letters = reversed(cell.rstrip("0123456789"))
    return sum(26**place * (ord(letter) - ord("A") + 1) for place, letter in enumerate(letters))
