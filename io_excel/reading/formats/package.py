"""The zip archive around .xlsx, .xlsb and .ods, and streaming through the XML inside."""

from __future__ import annotations

import io
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat
from zipfile import BadZipFile, ZipFile

from solvers.core.file_limits import SMALL_PART, zip_excess
from solvers.core.problems import Refusal

CHUNK_BYTES = 1 << 16
_DAMAGE = (
    *(BadZipFile, zlib.error, expat.ExpatError, EOFError, OSError, NotImplementedError),
    *(LookupError, ValueError, OverflowError),
)


def damage_refusal(name: str) -> Refusal:
    """The refusal, for the caller to raise, of a file that is damaged or incomplete."""
    return Refusal(
        f"{name} is damaged or incomplete: let Excel repair it and save it again, or use another "
        "copy."
    )


def encryption_refusal(name: str) -> Refusal:
    """The refusal, for the caller to raise, of a file that needs a password."""
    return Refusal(f"{name} is encrypted with a password: save a copy without one, and open that.")


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turn the errors that a damaged archive or its XML raises in the block into a `Refusal`."""
    try:
        yield
    except _DAMAGE as error:
        raise damage_refusal(name) from error


class LocalNames(dict[str, str]):
    """Tags without their prefix. Ignoring namespaces makes strict OOXML the same as the usual."""

    def __missing__(self, tag: str) -> str:
        """Strip a new tag's prefix, and remember the result."""
        self[tag] = tag.rpartition(":")[2]
        return self[tag]


class ZipPackage:
    def __init__(self, name: str, data: bytes) -> None:
        """Open the archive, and refuse one that is encrypted or would unpack to too much."""
        self.name = name
        self._archive = ZipFile(io.BytesIO(data))
        parts = self._archive.infolist()
        self._parts = {_part_key(part.filename): part for part in parts}
        if any(part.flag_bits & 1 for part in parts):
            raise encryption_refusal(name)
        # The stated sizes can be trusted: zipfile stops at them, and then fails its checksum.
        if excess := zip_excess(len(data), [part.file_size for part in parts]):
            raise Refusal(
                f"{name} {excess}: copy the tables that the plan needs into a new workbook."
            )

    def __contains__(self, part: str) -> bool:
        return _part_key(part) in self._parts

    def __iter__(self) -> Iterator[str]:
        """Iterate over the names of the parts, in lower case and with forward slashes."""
        return iter(self._parts)

    def size(self, part: str) -> int:
        """A part's unpacked size in bytes."""
        return self._parts[_part_key(part)].file_size

    def chunks(self, part: str, size: int = CHUNK_BYTES) -> Iterator[bytes]:
        """Yield a part's unpacked bytes, `size` at a time."""
        with self._archive.open(self._parts[_part_key(part)]) as stream:
            while chunk := stream.read(size):
                yield chunk

    def parse(self, part: str, start: Any, end: Any = None, text: Any = None) -> Iterator[None]:
        """Stream a part's XML through expat handlers, yielding after each chunk."""
        return parse_chunks(self.chunks(part), start, end, text)

    def elements(self, part: str) -> list[tuple[str, dict[str, str]]]:
        """The tags and attributes of a small part, in order."""
        if self.size(part) > 2 * SMALL_PART:
            raise damage_refusal(self.name)
        found, local = [], LocalNames()

        def start(tag: str, attributes: dict[str, str]) -> None:
            """Collect an element's tag and attributes, without their prefixes."""
            found.append((local[tag], {local[key]: value for key, value in attributes.items()}))

        for _ in self.parse(part, start):
            pass
        return found


def parse_chunks(chunks: Iterable[bytes], start: Any, end: Any, text: Any) -> Iterator[None]:
    """Stream an XML document through expat handlers, yielding after each chunk."""
    parser = expat.ParserCreate(intern=None)  # Interning the tags costs more than it saves.
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler = text
    parser.EntityDeclHandler = _refuse_entities
    for chunk in chunks:
        parser.Parse(chunk, False)
        yield
    parser.Parse(b"", True)
    yield


def _part_key(part: str) -> str:
    """A part's name for looking up: in lower case, with forward slashes and no leading one."""
    return part.replace("\\", "/").lstrip("/").lower()


def _refuse_entities(*_: object) -> None:
    """Raise `ValueError`, as expat's handler of an entity declaration."""
    raise ValueError("no spreadsheet declares entities, and they can unfold without end")
