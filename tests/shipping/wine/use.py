"""The kit and the stand-alone folder under Wine, as a planner uses them: `python run.py wine`."""

import os
import shutil
import socket
import subprocess
import zipfile
from pathlib import Path

import pytest

from io_excel.jobs.new_workbook import models
from resources.packaging.project import ROOT, data_files
from solvers.core.compiling import TITLE
from tests.shipping.wine.building import Builder, digest
from tests.shipping.wine.desk import Desk, wait_for
from tests.shipping.wine.prefix import Prefix
from tests.shipping.workstation import ODD

WORK = Path(os.environ["WINE_CHECK_WORK"])
PREFIX = Prefix(WORK)
APP_DATA = PREFIX.profile / "AppData" / "Local"
LOG = APP_DATA / "Stockfront" / "Logs" / "stockfront.log"
SETTINGS = r"HKCU\Software\Stockfront\window"
BRIEFLY = ("--steps", "2", "--workers", "2")
PLAN = f"plan {ODD}.xlsx"
HOLD_AS_EXCEL = """
import _winapi as w, sys
SHARE_READING = 1
w.CreateFile(sys.argv[1], w.GENERIC_READ | w.GENERIC_WRITE, SHARE_READING, 0, w.OPEN_EXISTING, 0, 0)
print("held", flush=True)
sys.stdin.read()
"""


def installed_kit(builder):
    app = WORK / "programs" / f"kit {ODD}"

    def install():
        shutil.rmtree(copy := app.with_name(f"copy of the kit {ODD}"), ignore_errors=True)
        shutil.copytree(WORK / "kit", copy, copy_function=os.link)
        variables = PREFIX.with_python | builder.kernels
        PREFIX.call("cmd", "/c", "install.cmd", app, cwd=copy, variables=variables)

    kit_files = sorted(file for file in (WORK / "kit").iterdir() if file.is_file())
    builder.once("Installing the kit", digest(kit_files), install)
    starter = ("cmd", "/c", "call", app / "Stockfront.cmd")
    return app / "Scripts" / "stockfront.exe", starter, PREFIX.with_python


def copied_folder(_):
    shutil.rmtree(app := WORK / "programs" / f"folder {ODD}", ignore_errors=True)
    shutil.copytree(WORK / "folder", app, copy_function=os.link)
    return app / "stockfront.exe", (app / "stockfront-window.exe",), {}


FORMS = {"kit": installed_kit, "folder": copied_folder}


@pytest.fixture(scope="module", params=FORMS)
def desk(request):
    """A new user's folder with the ERP exports and plant.xlsx."""
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "there must be no network"
    folder = WORK / "desks" / f"{request.param} {ODD}"
    for each in (folder, APP_DATA / "Stockfront"):
        shutil.rmtree(each, ignore_errors=True)
    folder.mkdir(parents=True)
    desk = Desk(PREFIX, folder, *FORMS[request.param](Builder(PREFIX)))
    if exports := os.environ.get("WINE_CHECK_EXPORTS"):
        for file in filter(Path.is_file, Path(exports).iterdir()):
            shutil.copyfile(file, folder / file.name)
    else:
        desk.run("example", "replenishment", "plant.xlsx", "--sources")
    yield desk
    PREFIX.shut_down()


@pytest.fixture(scope="module")
def solved(desk):
    return desk.json_of("solve", desk.folder / "plant.xlsx", *BRIEFLY, "--out", desk.folder / PLAN)


@pytest.fixture(autouse=True)
def nothing_is_left_behind(desk):
    LOG.unlink(missing_ok=True)
    yield
    assert not LOG.exists() or "Traceback" not in LOG.read_text("utf-8")
    assert not list(APP_DATA.rglob("*.ttf")) and not list(desk.folder.glob(".*.tmp"))
    assert not list(APP_DATA.rglob("*.bin")), "the search came compiled"


def test_commands_plan_from_the_exports_and_go_on_from_that_plan(desk, solved):
    picked = solved["plans"][solved["picked"]]
    assert desk.json_of("check", PLAN)["objectives"] == pytest.approx(picked["objectives"])
    out, err = desk.run("solve", "plant.xlsx", "--previous", PLAN, *BRIEFLY, "--out", f"{ODD}.xlsx")
    assert "ü.xlsx" in out + err and TITLE not in err and "Worker" not in err
    desk.run("orders", f"{ODD}.xlsx", "--out", f"orders {ODD}")
    assert (desk.folder / f"orders {ODD}" / "orders.csv").is_file()
    with zipfile.ZipFile(desk.folder / PLAN) as export:
        charts = [name for name in export.namelist() if name.startswith("xl/charts/chart")]
        assert charts and all(b"numCache" in export.read(name) for name in charts)


@pytest.mark.parametrize("model", models()[1:], ids=lambda model: model.name)
def test_every_other_model_solves_its_example(desk, model):
    name = model.name.lower().replace(" ", "-")
    desk.run("example", name, book := f"{name} {ODD}.xlsx")
    desk.run("solve", book, "--steps", "1", "--workers", "1", "--out", f"plan {book}")
    assert (desk.folder / f"plan {book}").is_file()


def test_a_wildcard_is_expanded(desk):
    desk.run("example", "network-design", "wild one.xlsx")
    shutil.copy(desk.folder / "wild one.xlsx", desk.folder / "wild two.xlsx")
    out, _ = desk.run("compare", "wild *.xlsx", "--methods", "nsga2", "--seeds", "2", *BRIEFLY)
    assert "wild one" in out and "wild two" in out


def test_a_file_that_excel_holds_can_be_read_and_is_not_replaced(desk, solved):
    before = (desk.folder / PLAN).read_bytes()
    holder = (PREFIX.python, "-c", HOLD_AS_EXCEL, PLAN)
    with desk.start(*holder, variables=PREFIX.with_python, stdin=subprocess.PIPE) as excel:
        assert excel.stdout.readline().strip() == b"held"
        desk.run("check", PLAN)
        assert "open in Excel" in desk.run("solve", "plant.xlsx", "--out", PLAN, status=2)[1]
    assert (desk.folder / PLAN).read_bytes() == before


@pytest.mark.parametrize("after", [None, " plan"], ids=["loading", "searching"])
def test_ctrl_c_in_a_console_gives_no_traceback(desk, after):
    file = desk.folder / f"stopped at{after} {ODD}.xlsx"
    words = ("solve", "plant.xlsx", "--time-limit", "3000", "--workers", "2", "--out", file.name)
    status, shown = desk.interrupt(*words, after=after)
    assert "Traceback" not in shown and "Worker" not in shown, shown
    assert status in (0, 3, 130), shown
    assert after is None or (status == 0 and file.is_file() and "план" in shown), shown


def test_the_data_files_are_installed(desk):
    (home,) = (WORK / "programs" / desk.folder.name).rglob("resources/theme.qss")
    assert all((home.parents[1] / file.relative_to(ROOT)).is_file() for file in data_files())


def test_the_window_plans_exports_saves_and_reopens(desk):
    PREFIX.set_registry(SETTINGS, "seconds", "10.0")
    PREFIX.set_registry(rf"{SETTINGS}\layout", "window", "")
    saved, first, second = (desk.folder / n for n in ("run.stockfront", "one.xlsx", "two.xlsx"))
    with desk.screen(1280, 720) as screen:
        screen.double_click(desk.folder / "plant.xlsx")
        screen.window("plant.xlsx")
        screen.photograph("first")
        screen.xdotool("key", "ctrl+t")
        wait_for(lambda: list(desk.folder.glob("*/plant *.xlsx")), "the plan to be kept")
        screen.photograph("planned")
        screen.save_as("ctrl+e", "Export", first)
        screen.save_as("ctrl+s", "Save", saved)
        screen.window(saved.name)
        screen.xdotool("key", "ctrl+q")
        wait_for(lambda: not screen.find(saved.name), "the window to close")
        PREFIX.wait()

    PREFIX.set_registry(rf"{SETTINGS}\layout", "window", "")
    with desk.screen(1920, 1080, scaling=150) as screen:
        screen.double_click(saved)
        screen.window(saved.name)
        screen.save_as("ctrl+e", "Export", second)
        screen.photograph("reopened")
        dialogs = {"ctrl+l": "Limits", "ctrl+b": "orders", "F1": "Keys", "shift+F1": "manual"}
        for keys, title in dialogs.items():
            screen.press_until(keys, title)
            screen.photograph(title)
            screen.xdotool("key", "Escape")
    exported = [desk.json_of("check", file)["objectives"] for file in (first, second)]
    assert exported[0] == pytest.approx(exported[1])
    plans = desk.json_of("check", saved, "--brief")["plans"]
    assert any(plan["objectives"] == pytest.approx(exported[0]) for plan in plans)


@pytest.mark.parametrize(
    ("variables", "cause"),
    [
        ({"WINEDLLOVERRIDES": f"{PREFIX.environment['WINEDLLOVERRIDES']};icuuc=d"}, "DLL load"),
        # Wine drops the variables that begin with QT_, and renames these.
        ({"WINEQT_QPA_PLATFORM": "missing"}, "platform plugin"),
    ],
    ids=["library", "plug-in"],
)
def test_a_failure_of_qt_is_shown_and_logged(desk, variables, cause):
    with desk.screen(1280, 720) as screen:
        screen.double_click(**variables)

        def is_logged():
            screen.window("^(pythonw|stockfront)")
            if not (has_cause := LOG.exists() and "did not open" in LOG.read_text("utf-8")):
                screen.xdotool("key", "Return")  # Qt has a box of its own for a missing plug-in.
            return has_cause

        wait_for(is_logged, "the log")
        screen.window("^Stockfront$")
        screen.photograph(cause.split()[0])
    assert cause in LOG.read_text("utf-8")
    LOG.unlink()
