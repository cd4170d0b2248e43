"""Distances over the surface of the Earth."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

EARTH_RADIUS_KM = 6371.0


def great_circle_km(
    latitude: ArrayLike, longitude: ArrayLike, to_latitude: ArrayLike, to_longitude: ArrayLike
) -> np.ndarray:
    """The haversine distance between points in degrees, which broadcast. NaN gives NaN."""
    north, east, to_north, to_east = map(
        np.radians, (latitude, longitude, to_latitude, to_longitude)
    )
    across = np.cos(north) * np.cos(to_north) * np.sin((to_east - east) / 2) ** 2
    haversine = np.sin((to_north - north) / 2) ** 2 + across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0.0, 1.0)))


def nearest_km(
    latitude: np.ndarray, longitude: np.ndarray, to_latitude: np.ndarray, to_longitude: np.ndarray
) -> np.ndarray:
    """For each of the first points, the great circle to the nearest of the second."""
    points, targets = _unit_vectors(latitude, longitude), _unit_vectors(to_latitude, to_longitude)
    cosines = np.array([(point @ targets).max() for point in points.T])
    return EARTH_RADIUS_KM * np.arccos(np.clip(cosines, -1.0, 1.0))


def _unit_vectors(latitude: np.ndarray, longitude: np.ndarray) -> np.ndarray:
    """[3, point]: the points on a sphere of radius 1."""
    north, east = np.radians(latitude), np.radians(longitude)
    return np.array([np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)])
