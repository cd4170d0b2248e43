"""Hatchling's hook: the launcher goes into the wheel, but stays in an editable checkout."""

from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

LAUNCHER = "resources/packaging/launcher/stockfront"


class LauncherHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Add the launcher's two files to the top of the wheel, unless the build is editable."""
        if version != "editable":
            for name in ("__init__.py", "__main__.py"):
                build_data["force_include"][f"{LAUNCHER}/{name}"] = name
