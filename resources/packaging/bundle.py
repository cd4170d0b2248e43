"""The stand-alone folder: how it is built, what goes into it, and what stays out."""

from __future__ import annotations

import re
import shutil
import sys
from importlib import metadata
from pathlib import Path

from packaging.utils import canonicalize_name
from PyInstaller.depend.bindepend import get_imports

from resources import ICON_FONT
from resources.packaging.project import (
    DIST,
    PACKAGING,
    ROOT,
    data_files,
    required_packages,
    run_python,
)
from solvers.core.product import NAME
from solvers.engines.kernels.store import AHEAD

TocEntry = tuple[str, str, str]
"""A file as PyInstaller lists it: the place in the folder, the source, and the kind."""

QT_MODULES = ("Core", "Gui", "Widgets", "Svg", "OpenGL", "OpenGLWidgets", "Test")
"""The Qt modules that go into the bundle. pyqtgraph imports the last three."""
QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(windows|cocoa|xcb|wayland|offscreen)\."
    r"|(imageformats|iconengines)/(lib)?q(svg|svgicon|ico)\."
    r"|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdgdesktopportal"
    r"|styles/|wayland-decoration-client/|wayland-shell-integration/libxdg-shell"
)
NEVER_CALLED = ("cma", "contourpy", "cycler", "fonttools", "kiwisolver", "matplotlib", "pillow")
"""Packages left out of the bundle: pymoo needs them only for plots and methods not offered."""
WORK = ROOT / "build" / "bundle"
# The folder goes to other computers, so its kernels are for any processor.
COMPILE = """
import pathlib, sys, stockfront
stockfront.compile_kernels(pathlib.Path(sys.argv[1]), portable=True)
"""


def build_bundle() -> Path:
    """Build a folder for this system that needs no Python."""
    run_python(
        *("-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"),
        *("--distpath", DIST, "--workpath", WORK, PACKAGING / "stockfront.spec"),
        remedy="Could not build the folder. The reason is above.",
    )
    folder = DIST / NAME.lower()
    kernels = folder / "_internal" / AHEAD.relative_to(ROOT)
    run_python("-c", COMPILE, kernels, remedy="Could not compile the search.")
    if not any(kernels.glob("*.bin")):
        sys.exit(f"Could not write the compiled search to {kernels}. Check the free space.")
    shutil.copy(WORK / "stockfront" / "THIRD-PARTY-NOTICES.txt", folder)
    return folder


def own_modules() -> list[str]:
    """The dotted names of all modules in gui, io_excel and solvers."""
    return [
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
        for package in ("gui", "io_excel", "solvers")
        for path in sorted((ROOT / package).rglob("*.py"))
    ]


def own_data() -> list[tuple[str, str]]:
    """The (source, destination folder) of each of the product's files other than code."""
    return [(str(file), str(file.parent.relative_to(ROOT))) for file in data_files()]


def without_unused_fonts(datas: list[TocEntry]) -> list[TocEntry]:
    """Drop QtAwesome's fonts, except the one that the icons come from."""
    return [
        entry
        for entry in datas
        if Path(entry[0]).parts[:2] != ("qtawesome", "fonts") or ICON_FONT in entry[0]
    ]


def bundled_packages() -> set[str]:
    """The packages that the product needs, directly or not, less those that it never calls."""
    wanted = required_packages(lambda names: [r for n in names for r in metadata.requires(n) or ()])
    return wanted - set(NEVER_CALLED)


def unused_modules() -> list[str]:
    """The modules to exclude, since libraries import what they find, such as tools for testing."""
    wanted = bundled_packages() | {"stockfront"}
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
    # PyInstaller analyses everything again if the order changes.
    return sorted([*others, *(f"PySide6.{name}" for name in unused_qt), "readline", "tkinter"])


def without_unused_qt(
    binaries: list[TocEntry], datas: list[TocEntry]
) -> tuple[list[TocEntry], list[TocEntry]]:
    """Drop Qt's translations, unused plug-ins and libraries only those load: some are GPL only."""

    def with_dependencies(entries: list[TocEntry]) -> set[str]:
        """The file names of these binaries and of all that they load, directly or not."""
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
    candidates = with_dependencies(unused)
    used = with_dependencies(
        [entry for entry in files if Path(entry[0]).name.lower() not in candidates]
    )
    dropped = candidates - used

    def is_kept(place: str) -> bool:
        """Whether a file is neither a dropped library nor one of Qt's translations."""
        parts = [part.lower().removesuffix(".framework") for part in Path(place).parts]
        return dropped.isdisjoint(parts) and not ("pyside6" in parts and "translations" in parts)

    return [e for e in binaries if is_kept(e[0])], [e for e in datas if is_kept(e[0])]


def _is_unused_plugin(place: str) -> bool:
    """Whether a path in the bundle is a Qt plug-in that `QT_PLUGINS` does not list."""
    before, _, plugin = Path(place).as_posix().partition("/plugins/")
    return before.startswith("PySide6") and bool(plugin) and not QT_PLUGINS.match(plugin)
