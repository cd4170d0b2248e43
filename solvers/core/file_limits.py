"""How large a workbook may be. The writer keeps to what the reader takes, so an export opens."""

from __future__ import annotations

from collections.abc import Sequence

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 100 * MEGABYTE
MAX_ZIPPED_BYTES = 1_000 * MEGABYTE
"""The limit for a zipped workbook, of which only the sheets that are needed are unpacked."""
MAX_PART_BYTES = 600 * MEGABYTE
"""The most that one sheet, or any other part of a zipped workbook, may unpack to."""
MAX_UNPACKED_BYTES = 4_000 * MEGABYTE
MAX_COMPRESSION = 250
"""Unpacked size over packed size, past `SMALL_PART`. The writer's level of zlib stays under 230."""
SMALL_PART = 20 * MEGABYTE
MAX_ROWS, MAX_COLUMNS = 1_048_576, 16_384
"""Excel's own limits."""
MAX_CELLS = 12_000_000


def megabytes_text(size: int) -> str:
    """A size in bytes as text in whole megabytes, such as "1,200 MB"."""
    return f"{size / MEGABYTE:,.0f} MB"


def zip_excess(packed: int, parts: Sequence[int]) -> str:
    """How a zipped workbook passes a limit, in words that follow its name. Empty if it does not."""
    unpacked = sum(parts)
    if unpacked > max(SMALL_PART, MAX_COMPRESSION * packed):
        limit = f"{MAX_COMPRESSION} times its own size"
        return f"unpacks to {megabytes_text(unpacked)}, past the limit of {limit}"
    for words, size, most in (
        ("has", packed, MAX_ZIPPED_BYTES),
        ("unpacks to", unpacked, MAX_UNPACKED_BYTES),
        ("has a part that unpacks to", max(parts, default=0), MAX_PART_BYTES),
    ):
        if size > most:
            return f"{words} {megabytes_text(size)}, past the limit of {megabytes_text(most)}"
    return ""


def continuation_name(table: str, part: int) -> str:
    """The sheet, from part 2 on, on which a table goes on that is too long for one."""
    ending = f" (part {part})"
    return table[: 31 - len(ending)] + ending
