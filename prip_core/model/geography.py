"""Distances between sites, in km. Site 0 is the center."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .case import Case

EARTH_RADIUS_KM = 6371.0088


def great_circle_km(lat1: ArrayLike, lon1: ArrayLike, lat2: ArrayLike, lon2: ArrayLike) -> NDArray[np.float64]:
    """The haversine distance between points in degrees; arrays broadcast."""
    phi1, phi2 = np.radians(lat1), np.radians(lat2)
    across = np.sin(np.radians(np.subtract(lon2, lon1)) / 2) ** 2
    haversine = np.sin((phi2 - phi1) / 2) ** 2 + np.cos(phi1) * np.cos(phi2) * across
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1)))


def distance_matrix(case: Case) -> NDArray[np.float64]:
    """Road km from the row's site to the column's."""
    if case.distances_km is not None:
        matrix = np.array(case.distances_km, dtype=float)
        np.fill_diagonal(matrix, 0)
        return matrix
    lat, lon = np.array([(site.lat, site.lon) for site in case.sites], dtype=float).T
    return case.road_factor * great_circle_km(lat[:, None], lon[:, None], lat, lon)
