"""Arrival orders. All but `sampled` keep the same clients, and so the same optimum.

They are defined by costs alone, so they apply to every instance. A client's *home* is its cheapest site.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.random import Generator

from solvers.arrays import Ints
from solvers.errors import unknown_name
from solvers.problem import Instance
from solvers.seeds import derive_seed


def _given(instance: Instance, rng: Generator) -> Ints:
    """The instance's own order."""
    return np.arange(instance.n)


def _random(instance: Instance, rng: Generator) -> Ints:
    """A uniformly random permutation."""
    return rng.permutation(instance.n)


def _sampled(instance: Instance, rng: Generator) -> Ints:
    """n independent draws from the clients, with replacement."""
    return rng.integers(instance.n, size=instance.n)


def _clusters(instance: Instance, rng: Generator) -> Ints:
    """Cluster by cluster, around about sqrt(m) sites that are far apart."""
    homes = _homes(instance)
    centres = homes[_farthest(instance, rng)]
    centres = np.array(list(dict.fromkeys(centres.tolist())))[: math.ceil(math.sqrt(instance.m))]
    clusters: Ints = instance.connection_costs[:, centres].argmin(axis=1)[instance.arrivals]
    return clusters.argsort(kind="stable")


def _farthest(instance: Instance, rng: Generator) -> Ints:
    """Next comes the client farthest from the homes of those before it."""
    return np.concatenate(list(_traverse(instance, -1)))


def _nearest(instance: Instance, rng: Generator) -> Ints:
    """Next comes the client nearest to the homes of those before it."""
    return np.concatenate(list(_traverse(instance, 1)))


def _homes(instance: Instance) -> Ints:
    homes: Ints = instance.connection_costs.argmin(axis=1)[instance.arrivals]
    return homes


def _traverse(instance: Instance, sign: int) -> Iterator[Ints]:
    """Batches of arrivals by least `sign` x distance, the earlier on a tie. Only a new home ends one."""
    homes, waiting = _homes(instance), np.arange(instance.n)
    visited = np.zeros(instance.m, dtype=bool)
    distances = np.full(len(instance.connection_costs), np.inf)
    while len(waiting):
        keys = sign * distances[instance.arrivals[waiting]]
        pioneers = np.flatnonzero(~visited[homes[waiting]])
        due = np.ones(len(waiting), dtype=bool)
        if len(pioneers):
            first = pioneers[keys[pioneers].argmin()]
            due = (keys < keys[first]) | ((keys == keys[first]) & (waiting <= waiting[first]))
            home = homes[waiting[first]]
            visited[home] = True
            np.minimum(distances, instance.connection_costs[:, home], out=distances)
        yield waiting[due][keys[due].argsort(kind="stable")]
        waiting = waiting[~due]


ORDERS: dict[str, Callable[[Instance, Generator], Ints]] = {
    "given": _given,
    "random": _random,
    "sampled": _sampled,
    "clusters": _clusters,
    "farthest": _farthest,
    "nearest": _nearest,
}


def reorder(instance: Instance, order: str, seed: int = 0) -> Instance:
    """The instance with its clients in `order`, as `bench.compare --order` arranges them."""
    if order not in ORDERS:
        raise unknown_name("order", order, ORDERS)
    chosen = ORDERS[order](instance, np.random.default_rng(derive_seed(seed, instance.name, order)))
    return instance.replace(arrivals=instance.arrivals[chosen], k=instance.k[chosen])
