"""The sparse form of an instance, or of what is left of one, on which every engine works."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from solvers.arrays import Floats, Ints, row_blocks
from solvers.demands import Demands
from solvers.offline.deadline import Deadline
from solvers.problem import Instance

Indices = NDArray[np.uint32]  # unsigned, so that kernels need not test for negative indices
States = NDArray[np.int8]  # one of the following for each site
FREE, OPEN, CLOSED = 0, 1, 2


class Model(NamedTuple):
    """Client i needs `k[i]` of the links `start[i]:start[i + 1]`, which are sorted by cost.

    A client stands for a group of identical ones, and its costs include the group's size.
    A site that has been fixed open has opening cost 0: its real cost is in `paid`.
    """

    paid: float  # the cost of decisions already taken
    sites: Ints  # each site's index in the instance
    opening: Floats
    k: Ints
    ceiling: Floats  # raising a client's multiplier above this gains nothing
    start: Indices
    site: Indices
    cost: Floats

    def link_clients(self) -> Ints:
        return np.repeat(np.arange(len(self.k)), np.diff(self.start))

    def initial_states(self) -> States:
        """A site that costs nothing may as well be open."""
        return np.asarray(self.opening == 0, dtype=np.int8)


def build_model(
    instance: Instance, demands: Demands, sites: Ints, ceiling: Floats, deadline: Deadline
) -> Model | None:
    """The links to `sites` that cost at most their client's `ceiling`, or None if time runs out."""
    clients = len(demands.k)
    start = np.zeros(clients + 1, dtype=np.uint32)
    # Pages that are never written take no memory.
    site, cost = np.empty(clients * len(sites), dtype=np.uint32), np.empty(clients * len(sites))
    links = 0
    for rows in row_blocks(clients, instance.m):
        if deadline.passed:
            return None
        block = instance.connection_costs[demands.places[rows]]
        if len(sites) < instance.m:
            block = block.take(sites, axis=1)
        block *= demands.weights[rows, None]
        counts = np.count_nonzero(block <= ceiling[rows, None], axis=1)
        width = counts.max()
        kept = np.arange(width) < counts[:, None]
        start[1:][rows] = links + np.cumsum(counts)
        added = slice(links, links + int(counts.sum()))
        site[added] = block.argsort(axis=1)[:, :width][kept]
        block.sort(axis=1)
        cost[added] = block[:, :width][kept]
        links = added.stop
    opening = instance.opening_costs[sites]
    return Model(0.0, sites, opening, demands.k, ceiling, start, site[:links], cost[:links])


def whole_model(instance: Instance, demands: Demands, deadline: Deadline) -> Model | None:
    """Every site, and every link that is not forbidden."""
    finite = np.full(len(demands.k), np.finfo(np.float64).max)
    return build_model(instance, demands, np.arange(instance.m), finite, deadline)


def cost_grain(model: Model, upper: float) -> float:
    """The largest decimal that divides every cost, or 0 if there is none to speak of beside `upper`."""
    if not upper > 1e-280:
        return 0.0
    unit = 10.0 ** (np.ceil(np.log10(upper)) - 11)
    divisor = 0
    for costs in (model.opening, *(model.cost[rows] for rows in row_blocks(len(model.cost), 64))):
        units = costs[costs <= upper] / unit
        whole = np.rint(units)
        if (np.abs(units - whole) > 1e-15 * units).any():
            return 0.0
        steps = whole.astype(np.int64)
        divisor = int(np.gcd.reduce(steps[steps % divisor > 0] if divisor else steps, initial=divisor))
    return float(divisor * unit)
