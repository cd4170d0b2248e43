"""What the map says about the sites or the flow under the mouse."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from gui import formats
from solvers.core.maps.scene import Scene

MAX_SITES, MAX_SOURCES = 3, 4


def describe_sites(scene: Scene, sites: Sequence[int]) -> str:
    """Describe the first few of the sites, which share a spot."""
    parts = [_describe_site(scene, site) for site in sites[:MAX_SITES]]
    if (rest := len(sites) - MAX_SITES) > 0:
        parts.append(f"And {formats.fixed(rest, 0)} more. Zoom in to tell them apart.")
    return "\n\n".join(parts)


def describe_flow(scene: Scene, flow: int) -> str:
    origin, destination = scene.name[[scene.origin[flow], scene.destination[flow]]]
    return f"{origin} → {destination}: {formats.cell_text(scene.quantity[flow])}"


def _describe_site(scene: Scene, site: int) -> str:
    """A site's name and state, its demand, what it gets from whom, and what it ships."""
    lines = [f"{scene.name[site]} ({scene.kind[site]})", scene.note[site] or scene.mark[site].value]
    lines += ["Not open today"] * bool(scene.opens[site]) + ["Open today"] * bool(
        scene.closes[site]
    )
    if scene.is_customer[site]:
        lines.append(f"Demand: {formats.cell_text(scene.demand[site])}")
    inward, outward = np.flatnonzero(scene.destination == site), scene.origin == site
    lines += [
        f"From {scene.name[scene.origin[flow]]}: {formats.cell_text(scene.quantity[flow])}"
        for flow in inward[:MAX_SOURCES]
    ]
    if len(rest := inward[MAX_SOURCES:]):
        others = formats.counted(len(rest), "other site")
        lines.append(f"From {others}: {formats.cell_text(scene.quantity[rest].sum())}")
    if outward.any():
        lines.append(f"Ships: {formats.cell_text(scene.quantity[outward].sum())}")
    if customers := int(scene.is_customer[scene.destination[outward]].sum()):
        lines.append(f"Serves {formats.counted(customers, 'customer')}")
    return "\n".join(filter(None, lines))
