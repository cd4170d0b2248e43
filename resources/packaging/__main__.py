"""The commands `python run.py wheel`, `kit` and `bundle`. Each prints the path of what it built."""

from __future__ import annotations

import argparse
import platform
import re
import sys

from resources.packaging.bundle import build_bundle
from resources.packaging.kit import SYSTEMS, build_kit
from resources.packaging.project import build_wheel
from run import OLDEST_PYTHON


def python_version(text: str) -> str:
    """Accept a supported version such as 3.12, as an argparse type."""
    if not re.fullmatch(r"3\.\d+", text) or int(text[2:]) < OLDEST_PYTHON[1]:
        raise argparse.ArgumentTypeError(f"{text} is not a version such as 3.11, or a later one")
    return text


if __name__ == "__main__":
    here = {each.platform_system: name for name, each in SYSTEMS.items()}.get(platform.system())
    parser = argparse.ArgumentParser("run.py")
    commands = parser.add_subparsers(required=True)
    for name, build in {"wheel": build_wheel, "kit": build_kit, "bundle": build_bundle}.items():
        commands.add_parser(name, description=build.__doc__).set_defaults(build=build)
    kit = commands.choices["kit"]
    kit.add_argument("--platform", choices=SYSTEMS, default=here, required=here is None)
    kit.add_argument(
        "--python",
        type=python_version,
        default="{}.{}".format(*sys.version_info),
        help="the version of Python on that computer (default: %(default)s)",
    )
    options = vars(parser.parse_args())
    print(options.pop("build")(**options))
