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
    """Write the run as a .stockfront file. After a `Refusal`, any earlier file is as it was."""
    from io_excel.jobs.run_layout import encode_run
    from io_excel.saved.container import write_documents

    path = check_destination(destination, (run.opened.path, *run.opened.files), SUFFIX)
    write_documents(path, encode_run(run))


def open_run(path: Path) -> SavedRun:
    """Read a .stockfront file of any format, without its workbook. May raise `Refusal`."""
    from io_excel.jobs.run_layout import read_run

    return read_run(path)


def save_pdf(content: bytes, destination: Path | str) -> None:
    """Write the bytes of a PDF, replacing any earlier file in one step. May raise `Refusal`."""
    with atomic_write(check_destination(destination, suffix=".pdf")) as file:
        file.write(content)


def autosave_folder() -> Path:
    """The folder for autosaves: not with the settings, which some offices copy at every login."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_state_dir(NAME, False)
    return Path(folder) / "autosave"
