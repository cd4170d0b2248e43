"""Material Design icons, from a font that is loaded into this process alone."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import qtawesome
from PySide6.QtGui import QColor, QIcon

from resources import ICON_FONT


def icon(name: str, colour: QColor, disabled: QColor) -> QIcon:
    return _font().icon(f"mdi6.{name}", color=colour, color_disabled=disabled)


@cache
def _font() -> qtawesome.IconicFont:
    # Unless it is given the folder, QtAwesome installs all its fonts in a Windows user's profile.
    folder = Path(qtawesome.get_fonts_info()[0])
    font, names = (next(folder.glob(f"{ICON_FONT}-*.{kind}")).name for kind in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font, names, str(folder)))
