"""Land and sea as a PNG, to fill a map's plot area: a scatter chart can draw only their outline."""

from __future__ import annotations

import struct
import zlib

import numpy as np

from solvers.core.maps.layout import MapLayout
from solvers.core.maps.outlines import Outline, outline_pieces

FINENESS = 2
"""The picture's pixels to one of the plot's. The coast is drawn over their steps."""


def land_picture(layout: MapLayout, corner: np.ndarray, size: np.ndarray) -> bytes:
    """The rectangle of that `size` at the layout's `corner`, in two colours."""
    rings = outline_pieces(Outline.LAND, layout.scale, corner, size)
    edges = np.vstack([np.empty((0, 4)), *(np.hstack([ring[:-1], ring[1:]]) for ring in rings)])
    is_land = _inside((edges - np.tile(corner, 2)) * FINENESS, *(size * FINENESS).tolist())
    return _png(is_land, bytes.fromhex(layout.style.sea[1:] + layout.style.land[1:]))


def _inside(edges: np.ndarray, width: int, height: int) -> np.ndarray:
    """Marks the pixels [row, column] that the edges (x0, y0, x1, y1) enclose, by even-odd rule."""
    first, last = np.clip(np.ceil(np.sort(edges[:, 1::2]) - 0.5), 0, height).astype(int).T
    counts = last - first
    rows = np.arange(counts.sum()) + np.repeat(first - (np.cumsum(counts) - counts), counts)
    x0, y0, x1, y1 = np.repeat(edges, counts, axis=0).T
    columns = np.clip(np.round(x0 + (rows + 0.5 - y0) * (x1 - x0) / (y1 - y0)), 0, width)
    crossed = np.zeros((height, width + 1), bool)
    np.logical_xor.at(crossed, (rows, columns.astype(int)), True)
    return np.logical_xor.accumulate(crossed, axis=1)[:, :-1]


def _png(pixels: np.ndarray, palette: bytes) -> bytes:
    """A PNG file of one bit a pixel, which picks one of the palette's two RGB colours."""
    height, width = pixels.shape
    rows = np.pad(np.packbits(pixels, axis=1), ((0, 0), (1, 0)))  # Each starts with its filter, 0.
    chunks = (
        b"IHDR" + struct.pack(">IIBBBBB", width, height, 1, 3, 0, 0, 0),
        b"PLTE" + palette,
        b"IDAT" + zlib.compress(rows.tobytes()),
        b"IEND",
    )
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )
