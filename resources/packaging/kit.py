"""`python run.py kit`: the locked wheels for one system, and a script that installs them."""

from __future__ import annotations

import argparse
import hashlib
import json
import platform
import re
import shutil
import sys
import zipfile
from email.parser import BytesParser
from pathlib import Path
from typing import NamedTuple

from packaging.tags import mac_platforms
from packaging.utils import parse_wheel_filename

from resources.packaging.project import DIST, HERE, ROOT, applying, needed, python
from resources.packaging.wheel import build_wheel
from solvers.core.product import NAME, VERSION

PIP = "pip==26.3.1"
"""It travels in the kit, because Debian's Python comes without it."""
_GLIBC = ["manylinux2014_x86_64", *(f"manylinux_2_{minor}_x86_64" for minor in range(5, 35))]


class System(NamedTuple):
    sys_platform: str
    platform_system: str
    platform_machine: str
    wheel_tags: list[str]

    def markers(self, version: str) -> dict[str, str]:
        """pip's own --platform chooses wheels, but reads requirements as for this computer."""
        return {
            "os_name": "nt" if self.sys_platform == "win32" else "posix",
            "sys_platform": self.sys_platform,
            "platform_system": self.platform_system,
            "platform_machine": self.platform_machine,
            "python_version": version,
            "python_full_version": f"{version}.0",
        }


SYSTEMS = {
    "windows": System("win32", "Windows", "AMD64", ["win_amd64"]),
    "linux": System("linux", "Linux", "x86_64", _GLIBC),
    "macos": System("darwin", "Darwin", "arm64", list(mac_platforms((14, 0), "arm64"))),
}


def make_kit(name: str, version: str) -> Path:
    kit = DIST / f"{NAME.lower()}-{VERSION}-kit-{name}-python{version}"
    draft = ROOT / "build" / kit.name
    shutil.rmtree(draft, ignore_errors=True)
    (wheels := draft / "wheels").mkdir(parents=True)
    system = SYSTEMS[name]
    markers = system.markers(version)
    locked = applying((ROOT / "requirements.lock").read_text("utf-8").splitlines(), markers)

    def fetch(packages: list[str]) -> list[str]:
        if unlocked := sorted(set(packages) - locked.keys()):
            sys.exit(f"Add {', '.join(unlocked)} to requirements.lock: {name} needs it.")
        _download([each + locked[each] for each in packages], system, version, wheels)
        return [line for wheel in wheels.iterdir() for line in requirements_in(wheel)]

    needed(fetch, markers)
    _download([PIP], system, version, wheels)
    shutil.copy(build_wheel(), wheels)
    pins = "".join(_pin(wheel) for wheel in sorted(wheels.iterdir()))
    (draft / "requirements.txt").write_text(pins, encoding="utf-8")
    target = {"system": system.platform_system, "machine": system.platform_machine}
    (draft / "kit.json").write_text(json.dumps(target | {"python": version}), encoding="utf-8")
    _add_scripts(draft, name == "windows", version)
    shutil.rmtree(kit, ignore_errors=True)
    return draft.replace(kit)


def requirements_in(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        names = archive.namelist()
        metadata = next(name for name in names if re.fullmatch(r"[^/]+-info/METADATA", name))
        return BytesParser().parsebytes(archive.read(metadata)).get_all("Requires-Dist", [])


def _download(pins: list[str], system: System, version: str, folder: Path) -> None:
    python(
        *("-m", "pip", "download", "--quiet", "--no-deps", "--only-binary=:all:"),
        *(f"--platform={tag}" for tag in system.wheel_tags),
        *("--python-version", version, "--dest", str(folder), *pins),
        remedy=f"Could not fetch the wheels for Python {version} on {system.platform_system}. "
        "Check the connection to your package index, or choose another --python.",
    )


def _pin(wheel: Path) -> str:
    name, version, *_ = parse_wheel_filename(wheel.name)
    return f"{name}=={version} --hash=sha256:{hashlib.sha256(wheel.read_bytes()).hexdigest()}\n"


def _add_scripts(kit: Path, for_windows: bool, version: str) -> None:
    for name in ("install.py", "README.txt", "install.cmd" if for_windows else "install.sh"):
        text = (HERE / "kit_files" / name).read_text("utf-8").replace("@PYTHON@", version)
        (kit / name).write_text(text, "utf-8", newline="\r\n" if for_windows else "\n")
        if name.endswith(".sh"):
            (kit / name).chmod(0o755)


def _python_version(text: str) -> str:
    if not re.fullmatch(r"3\.\d+", text) or int(text[2:]) < 11:
        raise argparse.ArgumentTypeError(f"{text} is not a version such as 3.11, or a later one")
    return text


if __name__ == "__main__":
    here = {each.platform_system: name for name, each in SYSTEMS.items()}.get(platform.system())
    parser = argparse.ArgumentParser("run.py kit", description=__doc__)
    parser.add_argument("--platform", choices=SYSTEMS, default=here, required=here is None)
    parser.add_argument(
        "--python",
        type=_python_version,
        default="{}.{}".format(*sys.version_info),
        help="the version of Python on that computer (default: %(default)s)",
    )
    arguments = parser.parse_args()
    print(make_kit(arguments.platform, arguments.python))
