"""Installs Stockfront from the wheels beside this file, with no network and no special rights."""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import platform
import subprocess
import sys
import venv
import zipfile
from pathlib import Path

KIT = Path(__file__).resolve().parent
MARK = "stockfront-kit.txt"
"""The file that marks a folder as an installation. Only such a folder is ever emptied."""
WINDOWS = os.name == "nt"
COMPILE = "import stockfront; stockfront.compile_kernels()"
WINDOW_STARTER = '@start "" "%~dp0Scripts\\pythonw.exe" -I -m stockfront %*\n'
LIBRARY_TESTS = r"site-packages.*\Wtests\W"
DAMAGED = "A file of the kit is missing or damaged. Copy the whole kit again."
LONGEST_PATH = 259
"""The most characters in a path on Windows, unless an administrator has allowed long paths."""


def about_the_kit() -> dict[str, str]:
    return json.loads((KIT / "kit.json").read_text(encoding="utf-8"))


def check_python() -> None:
    """Exit unless this system, processor and Python version are those that the kit is for."""
    wanted = about_the_kit()
    found = {
        "system": platform.system(),
        "machine": platform.machine() if sys.maxsize > 2**32 else "32-bit",
        "python": "{}.{}".format(*sys.version_info),
    }
    if not found.items() <= wanted.items():
        words = "Python {python} on {system} ({machine})"
        sys.exit(
            f"This kit is for {words.format(**wanted)}, but this is {words.format(**found)}. "
            "Run it with that Python, or ask for a kit for this one."
        )


def check_folder(folder: Path) -> None:
    """Exit unless the folder is new, empty or an earlier installation, and so may be emptied."""
    if folder == KIT or folder in KIT.parents:
        sys.exit(f"{folder} holds the kit itself. Name another folder.")
    is_taken = folder.is_file() or (folder.is_dir() and any(folder.iterdir()))
    if is_taken and not (folder / MARK).exists():
        sys.exit(f"{folder} already holds other files. Name a new or empty folder.")


def check_not_running(folder: Path) -> None:
    """Exit if a program in the folder is running: Windows would let only half of it be deleted."""
    for program in folder.glob("Scripts/*.exe"):
        try:
            program.open("r+b").close()
        except PermissionError:
            sys.exit(f"Stockfront in {folder} is running, or is read-only. Close it and try again.")


def check_path_lengths(folder: Path) -> None:
    """Exit if a wheel holds a file whose path in `folder` would be too long for Windows."""
    longest = 0
    for wheel in KIT.glob("wheels/*.whl"):
        with zipfile.ZipFile(wheel) as archive:
            longest = max(longest, *map(len, archive.namelist()))
    room = LONGEST_PATH - len("/Lib/site-packages/") - longest
    if len(str(folder)) > room:
        sys.exit(f"The path {folder} is too long for Windows. Name one of {room} letters at most.")


def allows_long_paths() -> bool:
    if sys.platform != "win32":
        return True
    import ctypes

    ask = getattr(ctypes.windll.ntdll, "RtlAreLongPathsEnabled", None)
    return ask is not None and bool(ask() & 0xFF)


def checked_pip() -> Path:
    """The wheel of pip, which checks the other wheels. Exits if it is missing or damaged."""
    for wheel in KIT.glob("wheels/pip-*.whl"):
        if hashlib.sha256(wheel.read_bytes()).hexdigest() == about_the_kit()["pip_sha256"]:
            return wheel
    sys.exit(DAMAGED)


def install(folder: Path) -> Path:
    """Make an environment in `folder` from the kit's wheels. Returns the file that starts it."""
    pip_wheel = checked_pip()
    venv.create(folder, clear=True, symlinks=not WINDOWS)
    (folder / MARK).write_text("Installing again empties this folder.\n", encoding="utf-8")
    programs = folder / ("Scripts" if WINDOWS else "bin")
    python = [str(programs / "python"), "-I"]
    pip = [*python, str(pip_wheel / "pip"), "--isolated"]
    offline = ["--no-index", "--no-cache-dir", "--find-links", "wheels", "--require-hashes"]
    run_or_exit(
        [*pip, "install", "--quiet", "--no-compile", *offline, "--requirement", "requirements.txt"],
        "Could not install the packages. Check the free space, or copy the kit again.",
    )
    # pip would also make bytecode for the libraries' own tests, which doubles the time.
    subprocess.call([*python, "-m", "compileall", "-qq", "-x", LIBRARY_TESTS, str(folder)])
    run_or_exit([*python, "-c", COMPILE], "Could not prepare the search. The reason is above.")
    if not WINDOWS:
        return programs / "stockfront"
    (folder / "Stockfront.cmd").write_text(WINDOW_STARTER, encoding="ascii")
    return folder / "Stockfront.cmd"


def run_or_exit(command: list[str], remedy: str) -> None:
    """Run a command in the kit's folder without pip's settings. Exit with `remedy` if it fails."""
    # The site's own settings for pip may name an index that cannot be reached.
    if subprocess.call(command, cwd=KIT, env=os.environ | {"PIP_CONFIG_FILE": os.devnull}):
        sys.exit(remedy)


def main() -> None:
    """Check Python and the folder that the command line names, and install there, or exit."""
    parser = argparse.ArgumentParser(description=__doc__)
    default = Path.home() / "stockfront-app"
    parser.add_argument("folder", nargs="?", type=Path, default=default, help="default %(default)s")
    folder = parser.parse_args().folder.expanduser().resolve()
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        check_python()
        check_folder(folder)
        check_not_running(folder)
        if not allows_long_paths():
            check_path_lengths(folder)
        print(f"Installing Stockfront in {folder}", flush=True)
        print(f"Done. Start it with {install(folder)}")
    except zipfile.BadZipFile:
        sys.exit(DAMAGED)
    except (OSError, ValueError) as error:
        sys.exit(f"Could not install in {folder}: {error}. Name a folder of your own.")
    except KeyboardInterrupt:
        sys.exit("Interrupted. Run this again to finish.")


if __name__ == "__main__":
    main()
