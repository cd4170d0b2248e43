"""The .stockfront file: a zip of JSON documents and NumPy arrays, with the format's version."""

from __future__ import annotations

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from io_excel.saved.migrations import FORMAT, migrate
from io_excel.saved.packing import Packer, unpack
from io_excel.writing.destination import atomic_write
from solvers.core.problems import Refusal
from solvers.core.product import NAME, VERSION

MOST_BYTES = 4_000_000_000
"""The largest unpacked size of a saved run: far above any real one, but it stops a false size."""
_MANIFEST = "stockfront.json"
_ENCODER = json.JSONEncoder(allow_nan=False, separators=(",", ":"))


def write_documents(path: Path, parts: Mapping[str, Any]) -> None:
    """Pack each part as a JSON member of a new zip, which replaces `path` in one step."""
    packer = Packer()
    documents = {_MANIFEST: {"format": FORMAT, "written_by": VERSION}}
    documents |= {f"{name}.json": packer.pack(part) for name, part in parts.items()}
    with (
        atomic_write(path) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, document in documents.items():
            archive.writestr(name, "".join(_json_pieces(document)))
        for name, array in packer.arrays().items():
            with archive.open(f"arrays/{name}.npy", "w", force_zip64=True) as member:
                np.save(member, array, allow_pickle=False)


def _json_pieces(value: Any) -> Iterator[str]:
    """A value's JSON, a column at a time: one call for it all would keep the GIL for seconds."""
    if isinstance(value, dict) and value:
        for place, (key, each) in enumerate(value.items()):
            yield f"{',' if place else '{'}{json.dumps(key)}:"
            yield from _json_pieces(each)
        yield "}"
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for place, each in enumerate(value):
            yield "," if place else "["
            yield from _json_pieces(each)
        yield "]"
    else:
        yield _ENCODER.encode(value)


def _parse_json(content: bytes) -> Any:
    """Parse JSON with a call into Python for each float, at which other threads get their turn."""
    return json.loads(content, parse_float=lambda text: float(text))


def read_documents(path: Path) -> dict[str, Any]:
    """The file's documents by name, unpacked and in the current format. May raise `Refusal`."""
    try:
        file = path.open("rb")
    except OSError as error:
        raise Refusal(
            f"{path} cannot be read: {(error.strerror or str(error)).lower()}. Check that it is "
            "still there, and that you may open it."
        ) from error
    with file, refuse_as_damaged(path), zipfile.ZipFile(file) as archive:
        manifest = json.loads(archive.read(_MANIFEST))
        if manifest["format"] > FORMAT:
            raise Refusal(
                f"{path.name} was saved by {NAME} {manifest['written_by']}, in a newer format "
                f"than this version ({VERSION}) reads. Update {NAME} to open it."
            )
        if sum(member.file_size for member in archive.infolist()) > MOST_BYTES:
            raise ValueError("Too large")
        documents, arrays = {}, {}
        for name in map(Path, archive.namelist()):
            # Read whole, because only then is the checksum tested.
            content = archive.read(name.as_posix()) if name.suffix else b""
            if name.suffix == ".json":
                documents[name.with_suffix("").as_posix()] = _parse_json(content)
            elif name.suffix == ".npy":
                arrays[name.stem] = np.load(io.BytesIO(content), allow_pickle=False)
        parts = {name: unpack(document, arrays) for name, document in documents.items()}
        migrate(parts, manifest["format"])
    return parts


@contextmanager
def refuse_as_damaged(path: Path) -> Iterator[None]:
    """Refuse the file as damaged if parsing it raises. A model's code never runs inside this."""
    try:
        yield
    except (
        zipfile.BadZipFile,
        zlib.error,
        EOFError,
        OSError,
        LookupError,
        ArithmeticError,
        ValueError,
        TypeError,
        AttributeError,
        RuntimeError,
        MemoryError,
    ) as error:
        raise Refusal(
            f"{path.name} is damaged, or was not saved by {NAME}. Open another copy of it, or "
            "open the workbook and run the search again."
        ) from error
