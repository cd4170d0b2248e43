"""Save the data, the plans and the planner's work on them in one file, and open it again."""

from __future__ import annotations

import os
from pathlib import Path

import platformdirs

from io_excel.jobs.mappings import FOLDER_VARIABLE
from io_excel.jobs.run_state import SavedRun
from io_excel.writing.destination import atomic_write, check_destination
from solvers.core.product import NAME

SUFFIX = ".stockfront"


def save_run(run: SavedRun, destination: Path | str) -> None:
    """May raise `Refusal`, and then any earlier file is as it was."""
    from io_excel.jobs.run_layout import parts_of
    from io_excel.saved.container import write_parts

    path = check_destination(destination, (run.opened.path, *run.opened.files), SUFFIX)
    write_parts(path, parts_of(run))


def open_run(path: Path) -> SavedRun:
    """The workbook itself is not needed, and not read. May raise `Refusal`."""
    from io_excel.jobs.run_layout import run_from

    return run_from(path)


def save_pdf(content: bytes, destination: Path | str) -> None:
    """A PDF that the window has drawn. May raise `Refusal`."""
    with atomic_write(check_destination(destination, suffix=".pdf")) as file:
        file.write(content)


def autosave_folder() -> Path:
    """Not beside the settings, which some offices copy over the network at every login."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_state_dir(NAME, False)
    return Path(folder) / "autosave"
