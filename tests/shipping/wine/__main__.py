"""Build the Windows kit and stand-alone folder, and use both under Wine with no network."""

import argparse
import os
import shutil
import subprocess
import sys
from pathlib import Path

import platformdirs

from resources.packaging.project import ROOT
from tests.shared import SHARED
from tests.shipping.wine.building import Builder
from tests.shipping.wine.prefix import Prefix

TOOLS = {
    "wine": "wine wine64 fonts-dejavu-core",
    "x86_64-w64-mingw32-ld": "binutils-mingw-w64-x86-64",
    "Xvfb": "xvfb",
    "xdotool": "xdotool",
    "xwininfo": "x11-utils",
    "openbox": "openbox",
    "unshare": "util-linux",
    "git": "git",
}
"""The Debian packages that bring each program."""
WITHOUT_NETWORK = ("unshare", "--map-current-user", "--net")


def parse_arguments():
    parser = argparse.ArgumentParser("run.py wine", description=__doc__)
    parser.add_argument(
        "--work",
        type=Path,
        default=platformdirs.user_cache_path("stockfront-wine"),
        help="a folder outside the checkout, which later runs reuse (default: %(default)s)",
    )
    parser.add_argument(
        "--exports",
        type=Path,
        help="a folder with ERP exports and their plant.xlsx (default: the example's)",
    )
    parser.add_argument("--only", choices=("kit", "folder"), help="check one form alone")
    parser.add_argument(
        "--test", nargs=argparse.REMAINDER, help="instead, run these of the tests under Wine"
    )
    arguments = parser.parse_args()
    arguments.work = arguments.work.resolve()
    if arguments.work.is_relative_to(ROOT):
        parser.error("--work must lie outside the checkout.")
    if any(arguments.work.glob("*")) and not (arguments.work / "done").is_dir():
        parser.error(f"{arguments.work} holds other files. Name a new or empty folder.")
    if arguments.exports and not (arguments.exports / "plant.xlsx").is_file():
        parser.error(f"{arguments.exports} holds no plant.xlsx.")
    return arguments


def check_tools():
    if missing := [packages for tool, packages in TOOLS.items() if not shutil.which(tool)]:
        sys.exit(f"Programs are missing. On Debian: sudo apt install {' '.join(missing)}")
    if not shutil.which("micromamba"):
        sys.exit("Install micromamba, which fetches Python for Windows from conda-forge.")


def check(builder, arguments):
    shipped = builder.prepare()
    if arguments.test is not None:
        builder.run_py("test", *arguments.test)
        return 0
    if arguments.only != "kit":
        builder.once("Building the stand-alone folder under Wine", shipped, builder.build_folder)
    if arguments.only != "folder":
        builder.once("Building the kit", shipped, builder.build_kit)
    # Wine's server opens the sockets of all programs, so it too must start with no network.
    builder.prefix.shut_down()
    variables = {"WINE_CHECK_WORK": str(arguments.work)}
    if (exports := arguments.exports or SHARED / "cases" / "erp-exports").is_dir():
        variables["WINE_CHECK_EXPORTS"] = str(exports.resolve())
    chosen = ("-k", arguments.only) if arguments.only else ()
    tests = ("pytest", "-v", "-p", "no:pytest-qt", Path(__file__).with_name("use.py"), *chosen)
    quiet = ("-W", "ignore::pytest.PytestConfigWarning")
    command = [*WITHOUT_NETWORK, sys.executable, "-m", *tests, *quiet]
    return subprocess.call(command, cwd=ROOT, env=os.environ | variables)


def main():
    arguments = parse_arguments()
    check_tools()
    (arguments.work / "done").mkdir(parents=True, exist_ok=True)
    prefix = Prefix(arguments.work)
    try:
        return check(Builder(prefix), arguments)
    except subprocess.CalledProcessError as error:
        return f"{error} The reason is above."
    finally:
        prefix.shut_down()


sys.exit(main())
