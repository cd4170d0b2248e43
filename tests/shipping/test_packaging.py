"""What can be checked without building anything. `deliveries.py` checks the rest."""

import json
import platform
import runpy
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest

from resources.packaging.kit import SYSTEMS, add_installer
from resources.packaging.project import PACKAGING, ROOT, applicable_versions, required_packages


@pytest.mark.parametrize("lock", [ROOT / "requirements.lock", PACKAGING / "tools.lock"])
def test_a_lock_holds_exact_versions_and_no_address(lock):
    text = lock.read_text(encoding="utf-8")
    assert "/" not in text
    assert all(
        pin.startswith("==") for pin in applicable_versions(text.splitlines(), None).values()
    )


def test_requirements_are_read_as_on_the_kits_system():
    requirements = {
        "tqdm": ['colorama; platform_system == "Windows"', 'requests; extra == "telegram"'],
        "colorama": ['old-friend; python_version < "3.12"'],
    }

    def on(system, version):
        return required_packages(
            lambda names: [line for name in names for line in requirements.get(name, ())],
            SYSTEMS[system].markers(version),
        )

    assert on("windows", "3.11") - on("linux", "3.11") == {"colorama", "old-friend"}
    assert on("windows", "3.13") - on("linux", "3.13") == {"colorama"}
    assert "pyside6-essentials" in on("linux", "3.11")
    assert not on("linux", "3.11") & {"requests", "pytest", "distributed"}


@pytest.mark.parametrize(
    ("system", "words"), [("Plan 9", "This kit is for"), (platform.system(), "other files")]
)
def test_the_installer_refuses_before_it_touches_anything(tmp_path, system, words):
    (kit := tmp_path / "kit").mkdir()
    shutil.copy(PACKAGING / "kit_files" / "install.py", kit)
    python = "{}.{}".format(*sys.version_info)
    target = {"system": system, "machine": platform.machine(), "python": python}
    (kit / "kit.json").write_text(json.dumps(target))
    (mine := tmp_path / "mine").mkdir()
    (mine / "plan.xlsx").write_text("mine")
    done = subprocess.run(
        [sys.executable, kit / "install.py", mine], capture_output=True, text=True
    )
    assert done.returncode == 1 and words in done.stderr
    assert [path.name for path in mine.iterdir()] == ["plan.xlsx"]


def small_kit(folder, system="windows"):
    """Returns the functions of the installer of a kit with two wheels."""
    (folder / "wheels").mkdir()
    for name in ("pip", "deep"):
        with zipfile.ZipFile(folder / "wheels" / f"{name}-1-py3-none-any.whl", "w") as wheel:
            wheel.writestr(name.ljust(140, "x"), "")
    add_installer(folder, SYSTEMS[system], "3.11")
    return SimpleNamespace(**runpy.run_path(str(folder / "install.py")))


@pytest.mark.parametrize("system", SYSTEMS)
def test_pip_is_not_asked_to_install_itself_but_its_hash_is_checked(tmp_path, system):
    installer = small_kit(tmp_path, system)
    (line,) = (tmp_path / "requirements.txt").read_text().splitlines()
    assert line.startswith("deep==1 --hash=sha256:")
    installer.checked_pip().write_bytes(b"cut short")
    with pytest.raises(SystemExit, match="damaged"):
        installer.install(tmp_path / "app")
    assert not (tmp_path / "app").exists()


def test_a_folder_too_deep_for_windows_is_refused_with_the_room_that_there_is(tmp_path):
    installer = small_kit(tmp_path)
    installer.check_path_lengths(Path("x" * 100))
    with pytest.raises(SystemExit, match="100 letters at most"):
        installer.check_path_lengths(Path("x" * 101))
