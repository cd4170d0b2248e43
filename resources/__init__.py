"""Where the files that ship with the product are."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ICONS = FOLDER / "icons"
LOGO = ICONS / "stockfront.svg"
STYLE_SHEET = FOLDER / "theme.qss"
MANUAL = FOLDER.parent / "docs"
"""The folder of the manual's pages. A wheel and the stand-alone folder carry a copy of it."""
