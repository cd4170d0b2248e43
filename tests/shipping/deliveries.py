"""The wheel, the kit and the stand-alone folder, used as a planner would. It takes minutes.

Build them into dist/ first, then: python run.py test tests/shipping/deliveries.py
"""

import json
import os
import re
import runpy
import shutil
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import psutil
import pytest

from io_excel.jobs.new_workbook import models
from resources.packaging.kit import SYSTEMS, requirements_in
from resources.packaging.project import DIST, ROOT, applicable_versions
from solvers.core.compiling import NOTICE
from tests.shipping import neighbour
from tests.shipping.workstation import ODD, PROGRAMS, Workstation, listing

pytestmark = pytest.mark.filterwarnings("error")
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="It needs Xvfb and strace.")
HERE = next(name for name, each in SYSTEMS.items() if each.sys_platform == sys.platform)


def built(pattern):
    found = sorted(DIST.glob(pattern), key=os.path.getmtime)
    assert found, f"Build dist/{pattern} first."
    return found[-1]


def from_pip(folder, source):
    """Beside another project that has the same top-level names as the repository."""
    subprocess.run([sys.executable, "-m", "venv", folder], check=True)
    locked = ("--constraint", ROOT / "requirements.lock")
    for each in (neighbour.write_wheel(folder), source, "distributed"):
        subprocess.run([folder / PROGRAMS / "pip", "install", "-q", *locked, each], check=True)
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


def only_for(station, *forms):
    if station.form not in forms:
        pytest.skip(f"It is for {' and '.join(forms)}.")


def test_the_neighbour_still_imports_as_itself(station):
    only_for(station, "wheel", "git")
    station.run("-I", "-c", f"import stockfront; {neighbour.CHECK}", program="python")


def test_the_module_starts_workers_that_find_the_compiled_kernels(station):
    only_for(station, "wheel", "git", "kit")
    station.run("example", "replenishment", "module.xlsx")
    words = ("solve", "module.xlsx", "--steps", "1", "--workers", "2")
    station.run(*words)
    again = station.run("-m", "stockfront", *words, program="python")
    assert NOTICE not in again.stderr and "Worker" not in again.stderr


def test_the_window_has_its_icons_theme_and_manual(station):
    only_for(station, "wheel", "git", "kit")
    probed = station.run("-I", Path(__file__).with_name("window_probe.py"), program="python")
    assert "The window is whole." in probed.stdout


def test_the_window_starter_of_the_kit_starts_the_product(station):
    only_for(station, "kit")
    starter = runpy.run_path(str(built(f"*-kit-{HERE}-*") / "install.py"))["WINDOW_STARTER"]
    words = re.search(r'pythonw.exe" (.+) %', starter)[1].split()
    assert "solve" in station.run(*words, "--help", program="python").stdout


ASK_WORKERS = f"""
import sys, distributed
with distributed.Client(sys.argv[1]) as client:
    client.wait_for_workers(1, timeout=300)
    client.run(exec, {neighbour.CHECK!r}, {{}})
"""


def test_plain_dask_workers_give_the_same_fronts_and_keep_their_own_modules(station, tmp_path):
    only_for(station, "wheel", "git")
    shutil.copy(Path(__file__).with_name("loopback.py"), tmp_path / "sitecustomize.py")
    how = {"is_watched": False, "PYTHONPATH": str(tmp_path), "PYTHONDONTWRITEBYTECODE": "1"}
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")

    def output_of(*words, program="stockfront"):
        with station.started(*words, program=program, **how) as process:
            out, err = process.communicate(timeout=1200)
        assert process.returncode == 0, err
        return out

    station.run("example", "network-design", "net.xlsx")
    compare = ("compare", "net.xlsx", "--methods", "nrga,nsga2", "--seeds", "2", "--steps", "2")
    here = json.loads(station.run(*compare, "--json", "-").stdout)
    with ExitStack() as stack:
        scheduler = station.started("scheduler", "--port", "0", *local, program="dask", **how)
        lines = stack.enter_context(scheduler).stderr
        address = next(line for line in lines if "Scheduler at:" in line).split()[-1]
        worker = ("worker", address, "--nworkers", "1", "--nthreads", "1", *local)
        stack.enter_context(station.started(*worker, program="dask", **how))
        output_of("-c", ASK_WORKERS, address, program="python")
        there = json.loads(output_of(*compare, "--scheduler", address, "--json", "-"))
        output_of("-c", ASK_WORKERS, address, program="python")
    assert {each["label"]: each["value"] for each in there["figures"]}["Runs on the cluster"] == 4
    assert there["tables"]["Fronts"] == here["tables"]["Fronts"] != []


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
    held = applicable_versions(
        re.findall(r"^\S+", (kit / "requirements.txt").read_text(), re.M), system
    )
    wheels = list((kit / "wheels").iterdir())
    assert len(wheels) == len(held) + 1 and "pip" not in held
    assert {"stockfront", "colorama", "tzdata"} <= held.keys()
    for wheel in wheels:
        assert wheel.name.endswith(("win_amd64.whl", "any.whl"))
        assert applicable_versions(requirements_in(wheel), system).keys() <= held.keys()


def test_the_folder_has_its_notices_and_no_other_parts_of_qt():
    folder = built("stockfront")
    notices = (folder / "THIRD-PARTY-NOTICES.txt").read_text(encoding="utf-8").lower()
    for words in ("\npyside6_essentials ", "\nmoocore ", "\nnumba ", "lesser general public"):
        assert words in notices
    unused = re.compile("qml|quick|compositor|virtualkeyboard|pdf|network", re.IGNORECASE)
    inside = folder / "_internal" / "PySide6"
    assert [path.name for path in inside.rglob("*") if unused.search(path.name)] == []
    assert not Path(folder, "_internal", "distributed").exists()
