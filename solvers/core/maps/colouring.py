"""Gives sites colours that tell neighbours apart, and that change little from plan to plan."""

from __future__ import annotations

import numpy as np


def colour_sites(
    points: np.ndarray, serving: np.ndarray, served: np.ndarray, count: int
) -> np.ndarray:
    """One of `count` colours for each of the `points` [site, 2], by greedy graph colouring.

    Every site first gets a colour from the positions alone, which is thus the same in each plan.
    Of the `serving` sites, one changes its colour only where an earlier one has the same.
    Those that only `served` today choose last. Any other site gets -1.
    """
    colours = np.full(len(points), -1)
    _fill_in(colours, points, np.arange(len(points))[::-1], count)
    servers = np.flatnonzero(serving)
    keepers = servers[np.unique(colours[servers], return_index=True)[1]]
    settled = np.full(len(points), -1)
    settled[keepers] = colours[keepers]
    _fill_in(settled, points, np.setdiff1d(servers, keepers), count)
    todays = np.where(served, settled, -1)
    _fill_in(todays, points, np.flatnonzero(served & ~serving), count)
    return np.where(serving, settled, todays)


def _fill_in(colours: np.ndarray, points: np.ndarray, sites: np.ndarray, count: int) -> None:
    """Give each of `sites` in turn the colour whose nearest bearer is farthest from it."""
    for site in sites.tolist():
        others, nearest = colours >= 0, np.full(count, np.inf)
        np.minimum.at(nearest, colours[others], np.hypot(*(points[others] - points[site]).T))
        colours[site] = nearest.argmax()
