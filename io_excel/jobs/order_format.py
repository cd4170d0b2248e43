"""Keep the order format in the user's config folder, for the commands and the window alike."""

from __future__ import annotations

import json
from dataclasses import asdict
from pathlib import Path

from io_excel.jobs.mappings import mappings_file
from io_excel.writing.destination import atomic_write, write_refusal
from solvers.core.order_format import OrderFormat
from solvers.core.problems import Refusal


def order_format_file() -> Path:
    return mappings_file().with_name("order-format.json")


def load_order_format() -> OrderFormat:
    """The saved format, or the default one. Refuses a damaged file: an import must not change."""
    path = order_format_file()
    try:
        saved = json.loads(path.read_text(encoding="utf-8-sig"))
        columns = tuple((str(field), str(header)) for field, header in saved.pop("columns"))
        return OrderFormat(columns, **{name: str(value) for name, value in saved.items()})
    except (FileNotFoundError, NotADirectoryError):
        return OrderFormat()
    except (OSError, ValueError, TypeError, KeyError, AttributeError, Refusal) as error:
        raise Refusal(
            f"The order format in {path} is damaged, or from a later version. Set it again under "
            "Order format in the File menu, or with the command order-format --reset."
        ) from error


def save_order_format(form: OrderFormat) -> None:
    """Keep the format for every later morning. May raise `Refusal`."""
    path = order_format_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_refusal(path, error) from error
    with atomic_write(path) as file:
        file.write(json.dumps(asdict(form), indent=1).encode())
