"""The wheel, unpacked beside another project. `deliveries.py` installs it with pip."""

import os
import pickle
import runpy
import subprocess
import sys
import zipfile

import pytest

from resources.packaging.project import PACKAGING, ROOT, data_files
from solvers.core.lazy import Lazy
from solvers.core.problems import Refusal
from solvers.core.product import VERSION
from solvers.engines.kernels.store import AHEAD
from tests.shipping import neighbour

builders = pytest.importorskip("hatchling.builders.wheel")

HOST_PROGRAM = f"""
import sys, stockfront
from concurrent.futures import ThreadPoolExecutor
{neighbour.CHECK}
path, (data, job) = list(sys.path), map(bytes.fromhex, sys.argv[1:])
with ThreadPoolExecutor(4) as threads:
    (reply,) = set(threads.map(stockfront.run_pickled, [data] * 20, [job] * 20))
{neighbour.CHECK}
assert sys.path == path and "solvers.core" not in sys.modules
print(reply.hex())
"""


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dist"))
    (path,) = builders.WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        yield archive


@pytest.fixture(scope="module")
def python(wheel, tmp_path_factory):
    """Runs Python where the neighbour is both installed and in the current folder."""
    site, desk = tmp_path_factory.mktemp("site"), tmp_path_factory.mktemp("desk")
    wheel.extractall(site)
    neighbour.write_sources(site)
    neighbour.write_sources(desk)
    environment = os.environ | {"PYTHONPATH": str(site)}
    return lambda *words: subprocess.check_output(
        [sys.executable, *words], cwd=desk, env=environment, text=True
    )


def test_the_wheel_has_one_top_level_name(wheel):
    tops = {name.partition("/")[0] for name in wheel.namelist()}
    assert tops == {"stockfront", f"stockfront-{VERSION}.dist-info"}
    files = ("__main__.py", "resources/theme.qss", "resources/icons/up.svg", "docs/guide.md")
    assert {f"stockfront/{name}" for name in files} <= set(wheel.namelist())


def test_every_data_file_goes_into_the_wheel_and_the_stand_alone_folder(wheel):
    on_disk = {
        path.relative_to(ROOT).as_posix()
        for top in ("gui", "io_excel", "solvers", "resources", "docs")
        for path in (ROOT / top).rglob("[!.]*.*")
        if path.suffix not in (".py", ".pyc") and not {PACKAGING, AHEAD} & set(path.parents)
    }
    assert on_disk == {path.relative_to(ROOT).as_posix() for path in data_files()}
    assert {f"stockfront/{name}" for name in on_disk} <= set(wheel.namelist())


def test_the_module_starts_also_as_the_kits_window_starter_names_it(python):
    starter = runpy.run_path(str(PACKAGING / "kit_files" / "install.py"))["WINDOW_STARTER"]
    assert " -m stockfront " in starter
    assert "solve" in python("-m", "stockfront", "--help")


def run_in_host(python, function, data, options):
    pickles = (pickle.dumps(data).hex(), pickle.dumps((function, options)).hex())
    return pickle.loads(bytes.fromhex(python("-c", HOST_PROGRAM, *pickles)))


def test_jobs_in_another_program_leave_its_modules_as_they_were(python):
    assert run_in_host(python, Lazy("solvers.core.wording:counted"), 2, "plan") == "2 plans"


def test_a_job_that_fails_gives_our_exception_and_its_traceback(python):
    function = Lazy("io_excel.writing.destination:check_destination")
    error = run_in_host(python, function, "plan.txt", ())
    assert isinstance(error, Refusal) and "in check_destination" in error.__notes__[0]
