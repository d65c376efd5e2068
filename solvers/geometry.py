"""Where sites and clients are, for instances that have coordinates."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats, row_blocks

EARTH_RADIUS_KM = 6371.0088  # the mean radius


@dataclass(frozen=True, eq=False)
class Geometry:
    """One (x, y) row for each site and client place; (longitude, latitude) in degrees if `spherical`."""

    sites: Floats
    places: Floats
    spherical: bool = False


def distances(origins: Floats, targets: Floats, spherical: bool = False) -> Floats:
    """The origins x targets matrix of straight-line distances, or of great-circle kilometres."""
    from scipy.spatial.distance import cdist

    if not spherical:
        straight: Floats = cdist(origins, targets)
        return straight
    here, there = _unit_vectors(origins), _unit_vectors(targets)
    arcs = np.empty((len(here), len(there)))
    for rows in row_blocks(*arcs.shape):
        # The chords to a point and to its antipode give the angle accurately at every distance.
        arcs[rows] = 2 * EARTH_RADIUS_KM * np.arctan2(cdist(here[rows], there), cdist(here[rows], -there))
    return arcs


def _unit_vectors(points: Floats) -> Floats:
    longitude, latitude = np.radians(points).T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
