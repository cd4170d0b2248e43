"""Remember the planner's answers about sheets and headers, in their own config folder."""

from __future__ import annotations

import json
import os
import tempfile
from dataclasses import replace
from pathlib import Path

import platformdirs

from io_excel.reading.mappings import SavedMappings
from solvers.core.problems import Place, Problems, Refusal
from solvers.core.product import NAME
from solvers.core.questions import Question

FOLDER_VARIABLE = "STOCKFRONT_CONFIG_DIR"


def mappings_file() -> Path:
    """The path of mappings.json: in the folder that `FOLDER_VARIABLE` names, or the user's own."""
    folder = os.environ.get(FOLDER_VARIABLE) or platformdirs.user_config_dir(NAME, False)
    return Path(folder) / "mappings.json"


def remember_answer(question: Question, answer: str | None) -> None:
    """Save the answer to a mapping question: one of its options, or None if it `may_decline`.

    It then holds for every sheet with the same headers, in the window and in the commands. Open
    the workbook again to apply it. May raise `Refusal`.
    """
    if answer not in question.options and not (answer is None and question.may_decline):
        raise Refusal(f"Choose one of {', '.join(question.options)}.")
    save_mappings(load_mappings().with_answer(question, answer))


def forget_answers() -> None:
    """Drop every remembered answer, so that the questions come again. May raise `Refusal`."""
    save_mappings(replace(load_mappings(), answers=()))


def load_mappings(problems: Problems | None = None) -> SavedMappings:
    """Read the saved answers and sources. An unusable file counts as empty, with a warning."""
    path = mappings_file()
    try:
        return SavedMappings.from_json(json.loads(path.read_text(encoding="utf-8")))
    except (FileNotFoundError, NotADirectoryError):
        pass
    except (OSError, ValueError):
        if problems is not None:
            problems.warn(
                Place(),
                f"The remembered mappings and sources in {path} are damaged, or from a later "
                f"version of {NAME}, and were not used. Delete that file, or map again.",
            )
    return SavedMappings()


def save_mappings(mappings: SavedMappings) -> None:
    """Replace the mappings file in one step, so that a crash leaves the old one whole."""
    path = mappings_file()
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as scratch:
            draft = Path(scratch) / path.name
            with draft.open("w", encoding="utf-8") as file:
                json.dump(mappings.to_json(), file, indent=1)
                file.flush()
                os.fsync(file.fileno())
            draft.replace(path)
    except OSError as error:
        raise Refusal(
            f"The mapping could not be saved in {path.parent}: {error.strerror}. Make that folder "
            f"writable, or name another in the environment variable {FOLDER_VARIABLE}."
        ) from error
