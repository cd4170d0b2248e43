"""What goes into the stand-alone folder, and what stays out."""

from __future__ import annotations

import re
import sys
from importlib import metadata
from pathlib import Path

from packaging.utils import canonicalize_name

from resources.packaging.project import ROOT, needed

Entry = tuple[str, str, str]
"""PyInstaller's: the place in the folder, the source, and the kind."""

QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets", "Test")
"""pyqtgraph imports the last three."""
QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(windows|cocoa|xcb|wayland|offscreen)\."
    r"|(imageformats|iconengines)/(lib)?q(svg|svgicon|ico)\."
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
    r"|styles/|wayland-decoration-client/|wayland-shell-integration/libxdg-shell"
)
NEVER_CALLED = ("cma", "contourpy", "cycler", "fonttools", "kiwisolver", "matplotlib", "pillow")
"""pymoo needs them for its own plots, and for methods that are not offered."""


def own_modules() -> list[str]:
    return [
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for package in ("gui", "io_excel", "solvers")
        for path in sorted((ROOT / package).rglob("*.py"))
    ]


def data_files() -> list[tuple[str, str]]:
    places = {
        "resources/theme.qss": "resources",
        "resources/icons": "resources/icons",
        "docs/*.md": "docs",
        "docs/images": "docs/images",
    }
    return [(str(ROOT / source), place) for source, place in places.items()]


def packages() -> set[str]:
    wanted = needed(lambda names: [line for n in names for line in metadata.requires(n) or ()])
    return wanted - set(NEVER_CALLED)


def unused_modules() -> list[str]:
    """Libraries import what they happen to find, such as the tools for testing."""
    wanted = packages() | {"stockfront"}
    others = [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier()
        and not module.startswith("_pyi")
        and module not in sys.stdlib_module_names
        and not wanted & set(map(canonicalize_name, owners))
    ]
    qt = Path(str(metadata.distribution("PySide6-Essentials").locate_file("PySide6")))
    unused_qt = {path.stem for path in qt.glob("Qt*.pyi")} - {f"Qt{name}" for name in QT_MODULES}
    return [*others, *(f"PySide6.{name}" for name in unused_qt), "readline", "tkinter"]


def in_use(binaries: list[Entry], datas: list[Entry]) -> tuple[list[Entry], list[Entry]]:
    """Without Qt's other plug-ins, and the libraries that only those load: some are GPL only."""
    from PyInstaller.depend.bindepend import get_imports

    def reached(entries: list[Entry]) -> set[str]:
        names = {Path(place).name.lower() for place, _, _ in entries}
        waiting = set(names)
        while waiting:
            loaded = {Path(name).name.lower() for name, _ in get_imports(sources[waiting.pop()])}
            waiting |= (loaded & sources.keys()) - names
            names |= loaded
        return names

    files = [entry for entry in binaries if entry[2] != "SYMLINK"]
    sources = {Path(place).name.lower(): source for place, source, _ in files}
    unused = [entry for entry in files if _is_unused_plugin(entry[0])]
    doubtful = reached(unused)
    used = reached([entry for entry in files if Path(entry[0]).name.lower() not in doubtful])
    dropped = doubtful - used

    def keeps(place: str) -> bool:
        parts = [part.lower().removesuffix(".framework") for part in Path(place).parts]
        return dropped.isdisjoint(parts) and not ("pyside6" in parts and "translations" in parts)

    return [e for e in binaries if keeps(e[0])], [e for e in datas if keeps(e[0])]


def _is_unused_plugin(place: str) -> bool:
    before, _, plugin = Path(place).as_posix().partition("/plugins/")
    return before.startswith("PySide6") and bool(plugin) and not QT_PLUGINS.match(plugin)
