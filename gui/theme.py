"""The light and the dark look: colours, the style sheet, and icons that follow them."""

from __future__ import annotations

from dataclasses import asdict, dataclass
from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFontDatabase, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from gui import icons
from resources import ICONS, STYLE_SHEET
from solvers.core.problems import Severity

THEMES = ("System", "Light", "Dark")
SEVERITY_STYLES = {
    Severity.ERROR: ("close-circle", "error"),
    Severity.WARNING: ("alert", "warning"),
    Severity.NOTE: ("information-outline", "muted"),
}
"""The icon and the colour role of each severity."""


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    hover: str
    grid: str
    line: str
    outline: str
    faint: str
    muted: str
    text: str
    accent: str
    primary: str
    primary_hover: str
    on_primary: str
    tint: str
    tint_line: str
    alert_tint: str
    error_tint: str
    error: str
    warning: str
    selected: str
    recommended: str
    pinned: str
    overlay: str
    scale: tuple[str, ...]
    """From better to worse: its lightness runs one way, so colour-blind readers can follow it."""
    series: tuple[str, ...]
    """The colours of a chart's series, after Okabe and Ito."""


# fmt: off
LIGHT = Colours(
    window="#f2f4f7", surface="#ffffff", hover="#eef1f5", grid="#edf0f3", line="#dfe3e9",
    outline="#c6ccd6", faint="#9aa3b0", muted="#5a6472", text="#1b2330", accent="#1f5fd0",
    primary="#1f5fd0", primary_hover="#194eae", on_primary="#ffffff", tint="#e4eefe",
    tint_line="#bcd3f8", alert_tint="#fdf1d8", error="#c62f2f", warning="#b26a00",
    error_tint="#fbdcdc", selected="#d9500a", recommended="#c2257c", pinned="#9a7400",
    overlay="#e59a5c",
    scale=("#46237a", "#38588c", "#25858e", "#2bb07f", "#9bcf3c"),
    series=("#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#7a6bb5", "#8a8f3c"),
)
DARK = Colours(
    window="#14171c", surface="#1e2229", hover="#2a2f38", grid="#292e36", line="#313742",
    outline="#464e5b", faint="#6c7583", muted="#a0a9b6", text="#e6e9ee", accent="#7aaeff",
    primary="#2f6fe0", primary_hover="#4581ea", on_primary="#ffffff", tint="#24344f",
    tint_line="#35507e", alert_tint="#3d331c", error="#ff8078", warning="#f0b34e",
    error_tint="#4d2626", selected="#ff9347", recommended="#ff7dbf", pinned="#ecd95c",
    overlay="#d99a78",
    scale=("#8fe0b8", "#49c1ad", "#359bc0", "#4a72c4", "#7153b0"),
    series=("#56b4e9", "#e69f00", "#2dbf96", "#cc79a7", "#4a80d8", "#ee7a33", "#a596e0", "#c5c95c"),
)
# fmt: on


class Theme(QObject):
    changed = Signal()
    """Fires after a theme is applied: when another is chosen, or the system's scheme changes."""

    def __init__(self) -> None:
        super().__init__()
        self.colours = LIGHT
        self._name: str | None = None
        # An icon reads its QColor each time it is painted, so changing these recolours them all.
        self._icon_colours: dict[str, QColor] = {}

    def apply(self, name: str) -> None:
        """Apply one of `THEMES`. The first call also sets the application's style and font."""
        hints = QApplication.styleHints()
        if self._name is None:
            QApplication.setStyle("Fusion")
            _prefer_a_screen_font()
            hints.colorSchemeChanged.connect(self._apply_colours_and_style)
        if name != self._name:
            self._name = name
            # The title bar and the system's own dialogs follow this.
            hints.setColorScheme(getattr(Qt.ColorScheme, name, Qt.ColorScheme.Unknown))
            self._apply_colours_and_style()

    def icon(self, name: str, role: str = "muted") -> QIcon:
        """Return a Material Design icon whose colour, a field of `Colours`, follows the theme."""
        colour, disabled = self._shared_icon_colour(role), self._shared_icon_colour("faint")
        return icons.icon(name, colour, disabled)

    def _shared_icon_colour(self, role: str) -> QColor:
        """Return the one QColor that all icons of that role share, and that a new theme changes."""
        return self._icon_colours.setdefault(role, QColor(getattr(self.colours, role)))

    def _apply_colours_and_style(self) -> None:
        """Choose light or dark, recolour icons, palette and style sheet, and emit `changed`."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = self._name == "Dark" or (self._name != "Light" and system_is_dark)
        self.colours = DARK if dark else LIGHT
        for role, colour in self._icon_colours.items():
            colour.setRgba(QColor(getattr(self.colours, role)).rgba())
        points = application.font().pointSizeF()
        application.setPalette(_qt_palette(self.colours))
        application.setStyleSheet(
            Template(STYLE_SHEET.read_text(encoding="utf-8")).substitute(
                asdict(self.colours),
                icons=ICONS.as_posix(),
                title_size=f"{points * 1.3:.0f}pt",
                figure_size=f"{points * 1.55:.0f}pt",
                display_size=f"{points * 2.2:.0f}pt",
            )
        )
        self.changed.emit()


def _qt_palette(colours: Colours) -> QPalette:
    """Build Qt's palette from a theme's colours."""
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours.surface), QColor(colours.window))
    for roles, colour in (
        ((role.Base, role.Button, role.ToolTipBase), colours.surface),
        ((role.AlternateBase,), colours.hover),
        ((role.Text, role.WindowText, role.ButtonText, role.ToolTipText), colours.text),
        ((role.HighlightedText,), colours.text),
        ((role.Highlight,), colours.tint_line),
        ((role.Accent, role.Link), colours.accent),
        ((role.PlaceholderText,), colours.faint),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in (role.Text, role.WindowText, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(colours.faint))
    return palette


def _prefer_a_screen_font() -> None:
    """Replace Qt's fallback font, which is too wide for tables, where no desktop names one."""
    font = QApplication.font()
    if font.family() in ("Sans Serif", "DejaVu Sans"):
        for family in ("Inter", "Noto Sans", "Liberation Sans"):
            if QFontDatabase.hasFamily(family):
                font.setFamily(family)
                font.setPointSizeF(max(font.pointSizeF(), 9.5))
                QApplication.setFont(font)
                return


theme = Theme()
