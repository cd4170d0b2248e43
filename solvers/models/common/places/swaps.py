"""Telling from other evidence that coordinates in range are swapped, or have the wrong sign."""

from __future__ import annotations

import numpy as np

from solvers.models.common.places.cities import world_cities
from solvers.models.common.places.distances import nearest_km

INHABITED_KM = 50.0
"""Nearly every site is this close to some city."""
REMOTE_KM = 1_000.0
"""A site is apart from the rest of the network from this distance."""
NEARER = 3.0
"""How many times nearer a swap must bring a site, to count as evidence."""
FEWEST_SITES, SAMPLE = 4, 60


def km_to_a_city(north: np.ndarray, east: np.ndarray, country: str | None = None) -> np.ndarray:
    """For each point, the distance to the nearest city, of one `country` or of any."""
    cities = world_cities()
    among = cities.country == country if country else slice(None)
    return nearest_km(north, east, cities.latitude[among], cities.longitude[among])


def are_all_swapped(north: np.ndarray, east: np.ndarray) -> bool:
    """Whether most points lie far from any city, and nearly all would lie by one if swapped."""
    if len(north) < FEWEST_SITES or (np.abs(east) > 90).any():
        return False
    sample = np.unique(np.linspace(0, len(north) - 1, SAMPLE).astype(int))
    north, east = north[sample], east[sample]
    if np.mean(km_to_a_city(north, east) < INHABITED_KM) > 0.5:
        return False
    return bool(np.mean(km_to_a_city(east, north) < INHABITED_KM) >= 0.8)


def outside_country(north: np.ndarray, east: np.ndarray, country: str) -> np.ndarray:
    """Marks the points that are far from the country's cities, and would be near one if swapped."""
    given, swapped = km_to_a_city(north, east, country), km_to_a_city(east, north, country)
    is_near = (np.abs(east) <= 90) & (swapped < 2 * INHABITED_KM)
    return is_near & (given > NEARER * np.maximum(swapped, INHABITED_KM))


def apart_from_the_rest(
    north: np.ndarray, east: np.ndarray, other_north: np.ndarray, other_east: np.ndarray
) -> np.ndarray:
    """Marks the points that are far from the bulk of them, where their other reading is not."""
    apart = np.zeros(len(north), dtype=bool)
    if len(north) < FEWEST_SITES:
        return apart
    from_middle = nearest_km(north, east, np.median(north)[None], np.median(east)[None])
    bulk = from_middle <= max(NEARER * np.median(from_middle), REMOTE_KM)
    if not len(far := np.flatnonzero(~bulk & (np.abs(other_north) <= 90))):
        return apart
    as_given, other = (north[far], east[far]), (other_north[far], other_east[far])
    given_km, other_km = (nearest_km(*at, north[bulk], east[bulk]) for at in (as_given, other))
    # A site overseas is real if it lies by a city, and nearer to one than its other reading does.
    is_real = km_to_a_city(*as_given) < np.minimum(km_to_a_city(*other), INHABITED_KM)
    apart[far] = (given_km > np.maximum(REMOTE_KM, NEARER * other_km)) & ~is_real
    return apart
