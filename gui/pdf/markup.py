"""The little HTML that the PDF is made of. Every text passes through `escape`."""

from __future__ import annotations

import html
from collections.abc import Iterable, Sequence

from gui import formats
from gui.theme import LIGHT

STYLE = f"""
h1 {{ font-size: 21px; margin: 0; }}
h2 {{ font-size: 14px; color: {LIGHT.accent}; margin: 14px 0 3px 0; }}
p {{ margin: 3px 0; }}
th {{ color: {LIGHT.muted}; font-weight: normal; border-bottom: 1px solid {LIGHT.faint}; }}
td {{ border-bottom: 1px solid {LIGHT.line}; }}
td, th {{ padding: 2px 5px; }}
table {{ border-collapse: collapse; margin: 7px 0; }}
td.plain {{ border-bottom: none; padding: 2px 18px 2px 0; }}
.unbroken {{ white-space: nowrap; }}
.muted {{ color: {LIGHT.muted}; }}
"""


class UnbrokenCell(str):
    """A table cell that stays on one line."""


class NumberCell(UnbrokenCell):
    """A table cell that is aligned to the right."""


def escape(text: str, max_length: int = 400) -> str:
    """Escape text as HTML, on one line and cut to `max_length`: its page must hold it."""
    text = " ".join(text.split())
    return html.escape(text if len(text) <= max_length else text[: max_length - 1] + "…")


def heading(text: str, level: int = 2) -> str:
    """Return an HTML heading of that level, with the text escaped."""
    return f"<h{level}>{escape(text)}</h{level}>"


def paragraph(text: str, lead: str = "", muted: bool = False, max_length: int = 400) -> str:
    """Return an HTML paragraph that starts with `lead` in bold, or nothing if both are empty."""
    start = f"<b>{escape(lead)}</b> " if lead else ""
    body = start + escape(text, max_length)
    return f"<p class='{'muted' * muted}'>{body}</p>" if text or lead else ""


def table(headers: Sequence[str], rows: Iterable[Sequence[str]], max_length: int = 60) -> str:
    """Return an HTML table with cells cut to `max_length`, and columns of numbers at the right."""
    rows = list(rows)
    sides = [
        "right" if any(isinstance(row[place], NumberCell) for row in rows) else "left"
        for place in range(len(headers))
    ]

    def line(tag: str, cells: Sequence[str]) -> str:
        """Return one row's cells as HTML, each escaped, aligned and wrapped in `tag`."""
        return "".join(
            f"<{tag} align={side} class='{'unbroken' * isinstance(cell, UnbrokenCell)}'>"
            f"{escape(cell, max_length)}</{tag}>"
            for cell, side in zip(cells, sides, strict=True)
        )

    body = "".join(f"<tr>{line('td', row)}</tr>" for row in rows)
    return f"<table width=100%><thead><tr>{line('th', headers)}</tr></thead>{body}</table>"


def and_more(total: int, shown: int, where: str) -> str:
    """Return a line that counts the items left out and says `where` they are, if any are."""
    rest = formats.fixed(total - shown, 0)
    return paragraph(f"And {rest} more, {where}.", muted=True) if total > shown else ""
