"""An adversary that chooses each client after seeing which sites are open."""

import numpy as np

from solvers.arrays import Floats, Ints, row_blocks
from solvers.problem import Instance
from solvers.protocol import Declined
from solvers.referee import Referee

ADAPTIVE = "adaptive"


def adaptive_arrivals(instance: Instance, referee: Referee) -> Instance:
    """Send n of the instance's clients, with repeats, against the algorithm that `referee` has started.

    Each time it sends the one with the most regret: the least that it can be served for at today's prices,
    minus what its k nearest links cost anybody. The first has the largest k, which the algorithm was
    promised. A deterministic algorithm repeats its answers on the instance that is returned.
    """
    places, needs = np.unique(np.stack([instance.arrivals, instance.k]), axis=1)
    unavoidable = _least_cost(instance, places, needs, np.zeros(instance.m))
    prices = instance.opening_costs.copy()
    regret = _least_cost(instance, places, needs, prices) - unavoidable
    client = int(np.where(needs == needs.max(), regret, -np.inf).argmax())
    sent = []
    for _ in range(instance.n):
        open_before = len(referee.open)
        referee.present(int(places[client]), int(needs[client]))
        sent.append(client)
        if len(referee.open) > open_before:
            prices[list(referee.open)] = 0
            client = int((_least_cost(instance, places, needs, prices) - unavoidable).argmax())
    if referee.randomized:
        raise Declined("the adaptive adversary is for deterministic algorithms")
    return instance.replace(arrivals=places[sent], k=needs[sent])


def _least_cost(instance: Instance, places: Ints, needs: Ints, prices: Floats) -> Floats:
    """For each client, the cost of its k cheapest paths when sites cost `prices`."""
    most = int(needs.max())
    totals = np.empty(len(places))
    for rows in row_blocks(len(places), instance.m):
        paths = np.partition(instance.connection_costs[places[rows]] + prices, most - 1, axis=1)[:, :most]
        totals[rows] = np.sort(paths, axis=1).sum(axis=1, where=np.arange(most) < needs[rows, None])
    return totals
