"""Fills charts' plot areas with pictures, for which openpyxl has no way."""

from __future__ import annotations

import re
from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import Any

from openpyxl.xml.constants import ARC_CONTENT_TYPES, PKG_REL_NS, REL_NS

_PNG_TYPE = b'<Default Extension="png" ContentType="image/png"/>'
_FILL = (
    f'<spPr><a:blipFill><a:blip xmlns:r="{REL_NS}" r:embed="rId1"/>'
    "<a:stretch><a:fillRect/></a:stretch></a:blipFill></spPr>"
)


class PlotPictures:
    def __init__(self) -> None:
        self._pictures: list[tuple[Any, bytes]] = []

    def add(self, chart: Any, png: bytes) -> None:
        """Fill the plot area of an openpyxl chart that has no other fill there."""
        self._pictures.append((chart, png))

    def parts_for(self, name: str, xml: bytes) -> Iterator[tuple[str, bytes]]:
        """Yield a part of the saved workbook as it is to be, and any parts that it then needs."""
        if name == ARC_CONTENT_TYPES and self._pictures:
            xml = re.sub(b"(?=<Default )", _PNG_TYPE, xml, count=1)
        for chart, png in self._pictures:
            if chart.path == f"/{name}":
                xml = xml.replace(b"</plotArea>", f"{_FILL}</plotArea>".encode())
                part = PurePosixPath(name)
                link = f'Id="rId1" Type="{REL_NS}/image" Target="../media/{part.stem}.png"'
                links = (
                    f'<Relationships xmlns="{PKG_REL_NS}"><Relationship {link}/></Relationships>'
                )
                yield f"{part.parent}/_rels/{part.name}.rels", links.encode()
                yield f"xl/media/{part.stem}.png", png
        yield name, xml
