# PyInstaller's recipe. `python run.py bundle` runs it, and adds the compiled kernels.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

from resources.packaging import bundle
from resources.packaging.notices import notices_text
from resources.packaging.project import PACKAGING, ROOT

# Some libraries look up their own version as they load.
versions = [entry for name in sorted(bundle.bundled_packages()) for entry in copy_metadata(name)]
found = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    datas=[*bundle.own_data(), *collect_data_files("chardet"), *versions],
    # `Lazy` names our modules as text, and pymoo does so with its compiled parts. What
    # chardet's compiled parts import cannot be seen either.
    hiddenimports=[
        *bundle.own_modules(),
        *collect_submodules("pymoo.functions"),
        *collect_submodules("chardet"),
    ],
    excludes=bundle.unused_modules(),
    # A kernel is known by its source. moocore stays as files, so that its user can replace it.
    module_collection_mode={"solvers": "pyz+py", "moocore": "py"},
)
binaries, datas = bundle.without_unused_qt(found.binaries, bundle.without_unused_fonts(found.datas))
text = notices_text([source for _, source, _ in (*found.pure, *binaries, *datas) if source])
(Path(workpath) / "THIRD-PARTY-NOTICES.txt").write_text(text, encoding="utf-8")

modules = PYZ(found.pure)
consoles = {"stockfront": True}
if sys.platform == "win32":  # There, a program has a console always or never.
    consoles["stockfront-window"] = False
icon = str(PACKAGING / "icon.png") if sys.platform == "win32" else None
programs = [
    EXE(modules, found.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in consoles.items()
]
COLLECT(*programs, binaries, datas, name="stockfront")
