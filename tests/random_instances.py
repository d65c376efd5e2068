"""Small, awkward instances for seeded property tests."""

import numpy as np

from solvers.online import ALGORITHMS
from solvers.problem import Instance

EVERY_ALGORITHM = [
    *ALGORITHMS,
    "onmfl:thresholds=per-facility",
    "onmfl:unit=0",
    "ommfl:extra=first",
    "ommfl:base=primal-dual",
    "ommfl:base=meyerson",
    "ommfl:base=meyerson:q=0.5",
]


def awkward_instance(seed, *, max_sites=7, max_places=7, scale=1.0, forbidden=True, zeros=True):
    """Ties, zero costs, forbidden links, repeated clients and mixed k, each on some of the seeds."""
    rng = np.random.default_rng(seed)
    m, places = rng.integers(1, max_sites + 1), rng.integers(1, max_places + 1)
    low = 0 if zeros and rng.random() < 0.5 else 1
    if rng.random() < 0.5:
        opening, costs = rng.integers(low, 8, m) * 1.0, rng.integers(low, 5, (places, m)) * 1.0
    else:
        opening, costs = rng.uniform(low, 30, m), rng.uniform(low, 15, (places, m))
    if forbidden and rng.random() < 0.5:
        banned = rng.random((places, m)) < 0.4
        banned[np.arange(places), rng.integers(m, size=places)] = False
        costs[banned] = np.inf
    arrivals = rng.integers(places, size=rng.integers(1, 2 * places + 1))
    most = np.minimum(np.isfinite(costs).sum(axis=1)[arrivals], 4)
    k = rng.integers(1, most + 1) if rng.random() < 0.5 else rng.integers(1, most.min() + 1)
    return Instance(opening * scale, costs * scale, arrivals, k, name=f"awkward-{seed}")


def planar_instance(seed, *, places=25, sites=8):
    """A metric instance with no zero cost, and a k from 1 to 4 for each client."""
    rng = np.random.default_rng(seed)
    offsets = rng.uniform(0, 100, (places, 1, 2)) - rng.uniform(0, 100, (sites, 2))
    k = rng.integers(1, 2 + seed % 4, places)
    return Instance(rng.uniform(20, 200, sites), 1 + np.linalg.norm(offsets, axis=2), k=k)
