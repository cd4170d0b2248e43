"""Another project, whose top-level names are those that the repository has."""

import zipfile

NAMES = ("gui", "io_excel", "main", "resources", "solvers")
SOURCE = "OWNER = 'neighbour'\n"
FILES = ["main.py" if name == "main" else f"{name}/__init__.py" for name in NAMES]
CHECK = f"assert all(__import__(name).OWNER == 'neighbour' for name in {NAMES})"
"""Code that fails unless every name imports the neighbour's module."""


def write_sources(folder):
    for name in FILES:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(SOURCE)


def write_wheel(folder):
    about = {
        "METADATA": "Metadata-Version: 2.1\nName: neighbour\nVersion: 1\n",
        "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
        "RECORD": "",
    }
    with zipfile.ZipFile(wheel := folder / "neighbour-1-py3-none-any.whl", "w") as archive:
        for name in FILES:
            archive.writestr(name, SOURCE)
        for name, text in about.items():
            archive.writestr(f"neighbour-1.dist-info/{name}", text)
    return wheel
