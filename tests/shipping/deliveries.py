"""The wheel, the kit and the stand-alone folder, used as a planner would. It takes minutes.

Build them into dist/ first, then: python run.py test tests/shipping/deliveries.py
"""

import json
import os
import re
import shutil
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from io_excel.jobs.new_workbook import models
from resources.packaging.kit import SYSTEMS, requirements_in
from resources.packaging.project import DIST, ROOT, applying
from solvers.core.compiling import NOTICE
from tests.shipping.workstation import ODD, PROGRAMS, Workstation, listing

pytestmark = pytest.mark.filterwarnings("error")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It needs Xvfb and strace.")
HERE = next(name for name, each in SYSTEMS.items() if each.sys_platform == sys.platform)


def built(pattern):
    found = sorted(DIST.glob(pattern), key=os.path.getmtime)
    assert found, f"Build dist/{pattern} first."
    return found[-1]


def from_pip(folder, source):
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    locked = ("--constraint", ROOT / "requirements.lock")
    subprocess.run([folder / PROGRAMS / "pip", "install", "-q", *locked, source], check=True)
    return folder / PROGRAMS / "stockfront"


def from_kit(folder):
    kit = built(f"*-kit-{HERE}-*")
    script = [kit / "install.cmd"] if os.name == "nt" else ["sh", kit / "install.sh"]
    subprocess.run([*script, folder], check=True)
    return folder / PROGRAMS / "stockfront"


INSTALLERS = {
    "bundle": lambda folder: shutil.copytree(built("stockfront"), folder, True) / "stockfront",
    "kit": from_kit,
    "wheel": lambda folder: from_pip(folder, built("*.whl")),
    "git": lambda folder: from_pip(folder, f"git+{ROOT.as_uri()}"),
}


@pytest.fixture(scope="module", params=INSTALLERS)
def station(request, tmp_path_factory):
    place = tmp_path_factory.mktemp(request.param) / ODD
    program = INSTALLERS[request.param](place / "app")
    before = listing(place / "app")
    yield Workstation(request.param, program, place)
    assert listing(place / "app") == before
    shutil.rmtree(place, ignore_errors=True)


@pytest.mark.parametrize("model", models(), ids=lambda model: model.name)
def test_example_solve_and_check(station, model):
    name = model.name.lower().replace(" ", "-")
    book, plan = f"{name} {ODD}.xlsx", f"plan {name} {ODD}.xlsx"
    station.run("example", name, book)
    limits = ("--steps", "1", "--workers", "2")
    solved = station.run("solve", book, *limits, "--out", plan, "--json", "-", "--brief")
    found = json.loads(solved.stdout)
    checked = json.loads(station.run("check", plan, "--json", "-").stdout)
    assert checked["objectives"] == pytest.approx(found["plans"][found["picked"]]["objectives"])
    assert "Worker" not in solved.stderr
    if model is models()[0]:
        assert (NOTICE in solved.stderr) == (station.form in ("wheel", "git"))


def test_the_laboratory_has_its_libraries(station):
    station.run("example", "replenishment", "lab.xlsx")
    options = ("--methods", "nsga2,nsga3", "--seeds", "2", "--steps", "1", "--workers", "2")
    station.run("compare", "lab.xlsx", *options, "--out", "compared.xlsx")
    assert (station.desk / "compared.xlsx").exists()


@on_linux
def test_a_whole_run_in_the_window(station):
    station.run("example", "replenishment", "window.xlsx")
    with station.screen() as xdotool, station.started("window.xlsx") as app:
        window = xdotool("search", "--sync", "--onlyvisible", "--name", "window.xlsx").split()[0]
        xdotool("windowfocus", "--sync", window)
        xdotool("key", "ctrl+r")
        deadline = time.monotonic() + 600
        # A run that has ended with plans is saved by itself.
        while not any(path.is_file() for path in station.home.glob("**/autosave/*.stockfront")):
            assert app.poll() is None and time.monotonic() < deadline
            time.sleep(0.5)
        assert len(psutil.Process(app.pid).children(recursive=True)) >= 3
        xdotool("key", "shift+F1")
        assert xdotool("search", "--sync", "--onlyvisible", "--name", "manual")
    assert not [log for log in station.home.rglob("*.log") if "Traceback" in log.read_text()]


def test_the_kit_for_windows_holds_every_wheel():
    kit = built("*-kit-windows-*")
    system = SYSTEMS["windows"].markers(json.loads((kit / "kit.json").read_text())["python"])
    held = applying(re.findall(r"^\S+", (kit / "requirements.txt").read_text(), re.M), system)
    wheels = list((kit / "wheels").iterdir())
    assert len(wheels) == len(held) and {"stockfront", "colorama", "tzdata"} <= held.keys()
    for wheel in wheels:
        assert wheel.name.endswith(("win_amd64.whl", "any.whl"))
        assert applying(requirements_in(wheel), system).keys() <= held.keys()


def test_the_folder_has_its_notices_and_no_other_parts_of_qt():
    folder = built("stockfront")
    notices = (folder / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8").lower()
    for words in ("\npyside6_essentials ", "\nmoocore ", "\nnumba ", "lesser general public"):
        assert words in notices
    unused = re.compile("qml|quick|compositor|virtualkeyboard|pdf|network", re.IGNORECASE)
    inside = folder / "_internal" / "PySide6"
    assert [path.name for path in inside.rglob("*") if unused.search(path.name)] == []
    assert not Path(folder, "_internal", "distributed").exists()
