"""The offline kit: what a computer with Python and no network needs."""

from __future__ import annotations

import hashlib
import json
import re
import shutil
import sys
import zipfile
from email.parser import BytesParser
from pathlib import Path
from typing import NamedTuple

from packaging.tags import mac_platforms
from packaging.utils import parse_wheel_filename

from resources.packaging import project
from solvers.core.product import NAME, VERSION

FILES = project.PACKAGING / "kit_files"
PIP = "pip==26.3.1"
"""The pip that travels in the kit, because Debian's Python comes without one."""
_GLIBC = ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(5, 35))]


class TargetSystem(NamedTuple):
    sys_platform: str
    platform_system: str
    platform_machine: str
    wheel_tags: list[str]

    def markers(self, version: str) -> dict[str, str]:
        """PEP 508 markers for this system: pip's --platform reads requirements as for ours."""
        return {
            "os_name": "nt" if self.sys_platform == "win32" else "posix",
            "sys_platform": self.sys_platform,
            "platform_system": self.platform_system,
            "platform_machine": self.platform_machine,
            "python_version": version,
            "python_full_version": f"{version}.0",
        }


SYSTEMS = {
    "windows": TargetSystem("win32", "Windows", "AMD64", ["win_amd64"]),
    "linux": TargetSystem("linux", "Linux", "x86_64", _GLIBC),
    "macos": TargetSystem("darwin", "Darwin", "arm64", list(mac_platforms((14, 0), "arm64"))),
}


def build_kit(platform: str, python: str) -> Path:
    """Gather the locked wheels for one system and Python version, and a script to install them."""
    kit = project.DIST / f"{NAME.lower()}-{VERSION}-kit-{platform}-python{python}"
    draft = project.ROOT / "build" / kit.name
    shutil.rmtree(draft, ignore_errors=True)
    (wheels := draft / "wheels").mkdir(parents=True)
    system = SYSTEMS[platform]
    markers = system.markers(python)
    lock = (project.ROOT / "requirements.lock").read_text("utf-8")
    locked = project.applicable_versions(lock.splitlines(), markers)

    def fetch(packages: list[str]) -> list[str]:
        """Download these packages, and return the requirements of all wheels so far."""
        if unlocked := sorted(set(packages) - locked.keys()):
            sys.exit(f"Add {', '.join(unlocked)} to requirements.lock: {platform} needs it.")
        download_wheels([each + locked[each] for each in packages], system, python, wheels)
        return [line for wheel in wheels.iterdir() for line in requirements_in(wheel)]

    project.required_packages(fetch, markers)
    download_wheels([PIP], system, python, wheels)
    shutil.copy(project.build_wheel(), wheels)
    add_installer(draft, system, python)
    shutil.rmtree(kit, ignore_errors=True)
    return draft.replace(kit)


def add_installer(kit: Path, system: TargetSystem, python: str) -> None:
    """Make a kit of a folder that holds `wheels`: add their hashes, the target and the scripts."""
    (pip,) = kit.glob("wheels/pip-*.whl")
    # pip runs from its wheel, and on Windows it refuses to install itself that way.
    others = sorted(set(kit.glob("wheels/*.whl")) - {pip})
    (kit / "requirements.txt").write_text("".join(map(_hashed_requirement, others)), "utf-8")
    about = {"system": system.platform_system, "machine": system.platform_machine}
    about |= {"python": python, "pip_sha256": _sha256(pip)}
    (kit / "kit.json").write_text(json.dumps(about), encoding="utf-8")
    _add_scripts(kit, system.sys_platform == "win32", python)


def requirements_in(wheel: Path) -> list[str]:
    """The Requires-Dist lines of a wheel's metadata."""
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata = next(name for name in names if re.fullmatch(r"[^/]+-info/METADATA", name))
        return BytesParser().parsebytes(archive.read(metadata)).get_all("Requires-Dist", [])


def download_wheels(pins: list[str], system: TargetSystem, version: str, folder: Path) -> None:
    """Have pip download just these pins, as wheels for that system and Python, into `folder`."""
    project.run_python(
        *("-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"),
        *(f"--platform={tag}" for tag in system.wheel_tags),
        *("--python-version", version, "--dest", str(folder), *pins),
        remedy=f"Could not fetch the wheels for Python {version} on {system.platform_system}. "
        "Check the connection to your package index, or choose another --python.",
    )


def _hashed_requirement(wheel: Path) -> str:
    """The line of a requirements file that pins this wheel by version and SHA-256."""
    name, version, *_ = parse_wheel_filename(wheel.name)
    return f"{name}=={version} --hash=sha256:{_sha256(wheel)}\n"


def _sha256(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest()


def _add_scripts(kit: Path, for_windows: bool, version: str) -> None:
    """Copy the installer, its starter and README into the kit, for that system and Python."""
    for name in ("install.py", "README.txt", "install.cmd" if for_windows else "install.sh"):
        text = (FILES / name).read_text("utf-8").replace("@PYTHON@", version)
        (kit / name).write_text(text, "utf-8", newline="\r\n" if for_windows else "\n")
        if name.endswith(".sh"):
            (kit / name).chmod(0o755)
