"""The keys that explain a map's symbols."""

from __future__ import annotations

from solvers.core.maps.scene import Scene
from solvers.core.maps.style import SITE_COLOURS, MapStyle, Shape, Symbol
from solvers.core.report import Mark

CUSTOMER = "Customer, sized by demand, in the colour of its source"


def legend_keys(scene: Scene, style: MapStyle) -> list[tuple[str, Symbol]]:
    """The words and the symbol for each kind of site and each mark that the scene has."""
    keys = [
        (kind.capitalize(), Symbol(scene.shapes[kind], 5, style.ink, style.text))
        for kind in dict.fromkeys(scene.kind[scene.is_open & scene.is_placed])
    ]
    if scene.is_customer.any():
        keys.append((CUSTOMER, Symbol(Shape.CIRCLE, 5, SITE_COLOURS[0], style.paper)))
    if len(closed := scene.kind[(scene.mark == Mark.CLOSED) & ~scene.closes]):
        shape = scene.shapes.get(closed[-1], Shape.CIRCLE)
        keys.append(("Not open", Symbol(shape, 3.5, style.paper, style.faint)))
    if scene.closes.any():
        keys.append(("Closes", Symbol(Shape.CROSS, 5, style.error, style.paper)))
    for mark in Mark:
        if (ring := style.ring_colour(mark)) and (scene.mark == mark).any():
            fill = style.paper if mark is Mark.DOWN else style.faint
            keys.append((mark.value, Symbol(Shape.CIRCLE, 3, fill, style.paper, ring)))
    return keys
