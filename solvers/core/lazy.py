"""The one way to put off an import, so that `--help` and the window start without the solvers."""

from __future__ import annotations

import pkgutil
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Lazy:
    """A function or class, named as `package.module:name`, that is imported when first called."""

    name: str

    def __call__(self, *arguments: Any, **keywords: Any) -> Any:
        """Import the function or class if need be, call it, and return its result."""
        return pkgutil.resolve_name(self.name)(*arguments, **keywords)
