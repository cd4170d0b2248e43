"""Where the files that ship with the product are."""

from pathlib import Path

FOLDER = Path(__file__).resolve().parent
ICONS = FOLDER / "icons"
ICON_FONT = "materialdesignicons6"
"""How the names of the icon font's files begin, among those that QtAwesome brings."""
LOGO = ICONS / "stockfront.svg"
STYLE_SHEET = FOLDER / "theme.qss"
MANUAL = FOLDER.parent / "docs"
"""The folder of the manual's pages. A wheel and the stand-alone folder carry a copy of it."""
