"""Remakes the map's coasts and borders from Natural Earth at 1:50 million (public domain).

    apt install r-cran-rnaturalearthdata
    pip install rdata==1.1.0 shapely==2.2.0
    python -m resources.packaging.make_outlines /usr/lib/R/site-library/rnaturalearthdata

`solvers/core/maps/outlines.py` describes the file that it writes.
"""

from __future__ import annotations

import lzma
import sys
from collections.abc import Iterator
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import rdata  # type: ignore[import-not-found]
import shapely  # type: ignore[import-not-found, import-untyped, unused-ignore]

from solvers.core.maps.outlines import FILE, STEPS_A_DEGREE, TOLERANCES, Outline
from solvers.core.maps.projection import MAX_LATITUDE

CELL = 10
"""Land is cut into cells of so many degrees, so that a view draws only its own."""
POINTS_A_PIECE = 200


def read_regions(package: Path, name: str) -> list[Any]:
    """The shapes of one of the R package's tables of polygons."""
    start, size = rdata.read_rds(package / "data/Rdata.rdx")["variables"][name]
    # An entry of R's lazy-load database is its length, the letter Z, and a raw LZMA2 stream.
    packed = (package / "data/Rdata.rdb").read_bytes()[start + 5 : start + size]
    plain = lzma.decompress(packed, lzma.FORMAT_RAW, filters=[{"id": lzma.FILTER_LZMA2}])
    table = rdata.conversion.convert(rdata.parser.parse_data(plain, extension=".rds"))
    regions = []
    for region in table.polygons:
        solid, holes = (
            shapely.union_all(
                [
                    shapely.make_valid(shapely.Polygon(np.asarray(ring.coords)))
                    for ring in region.Polygons
                    if bool(ring.hole[0]) == is_hole
                ]
            )
            for is_hole in (False, True)
        )
        regions.append(solid.difference(holes))
    return regions


def inner_borders(regions: list[Any]) -> Any:
    """The lines that two regions share, each once."""
    lines = shapely.union_all([region.boundary for region in regions])
    outer = shapely.union_all(regions).boundary.buffer(1e-4, quad_segs=1)
    return shapely.line_merge(lines.difference(outer))


def land_pieces(land: Any) -> Iterator[np.ndarray]:
    """Yield the land's rings, cell by cell. The cells' edges cut open the only inland sea."""
    for west, south in product(range(-180, 180, CELL), range(-90, 90, CELL)):
        cell = land.intersection(shapely.box(west, south, west + CELL, south + CELL))
        for part in shapely.get_parts(cell):
            if part.area:
                yield shapely.get_coordinates(part.exterior)


def line_pieces(lines: Any) -> Iterator[np.ndarray]:
    """Yield the lines in short pieces that join up."""
    for line in shapely.get_parts(lines):
        points = shapely.get_coordinates(line)
        for start in range(0, len(points) - 1, POINTS_A_PIECE):
            yield points[start : start + POINTS_A_PIECE + 1]


def make_outlines(package: Path) -> None:
    """Write every outline at every level of detail."""
    countries = read_regions(package, "countries50")
    whole = shapely.get_parts(shapely.union_all(countries))
    borders, states = inner_borders(countries), inner_borders(read_regions(package, "states50"))
    # The date line and the map's upper and lower edges are no coast.
    inside = shapely.box(-179.99, -MAX_LATITUDE, 179.99, MAX_LATITUDE)
    arrays: dict[str, Any] = {}
    for level, tolerance in enumerate(TOLERANCES):
        kept = shapely.MultiPolygon([part for part in whole if part.area > 6 * tolerance**2])
        land = shapely.make_valid(kept.simplify(tolerance))
        for outline, pieces in {
            Outline.LAND: land_pieces(land),
            Outline.STATES: line_pieces(states.simplify(tolerance)),
            Outline.BORDERS: line_pieces(borders.simplify(tolerance)),
            Outline.COAST: line_pieces(land.boundary.intersection(inside)),
        }.items():
            listed = list(pieces)
            steps = np.round(np.concatenate(listed) * STEPS_A_DEGREE).astype(np.int16)
            arrays[f"{outline.value}_{level}"] = np.diff(steps.T, prepend=np.int16(0))
            arrays[f"{outline.value}_{level}_sizes"] = np.array(list(map(len, listed)), np.int16)
    np.savez_compressed(FILE, **arrays)


if __name__ == "__main__":
    make_outlines(Path(sys.argv[1]))
