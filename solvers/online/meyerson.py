"""Meyerson (2001), for unequal opening costs: a base of `ommfl`."""

import math

import numpy as np

from solvers.protocol import Client, Decision, Setting


class Meyerson:
    """For each class of opening costs, open its nearest site with probability q x saving / cost.

    Costs are rounded up to the least positive one times a power of two; free sites are a class of their
    own. A class saves what it gains over open sites and cheaper classes. Expected ratio O(log n), and
    constant in random order. For k = 1. O(m) time per client.
    """

    def __init__(self, setting: Setting, q: float = 1) -> None:
        costs = setting.opening_costs
        least = costs.min(where=costs > 0, initial=costs.max() or 1.0)
        mantissas, exponents = np.frexp(costs / least)
        rounded = np.where(costs > 0, np.ldexp(least, exponents - (mantissas == 0.5)), 0)
        self._by_class = rounded.argsort(kind="stable")
        class_costs, self._starts = np.unique(rounded[self._by_class], return_index=True)
        self._classes = list(
            zip(class_costs.tolist(), np.split(self._by_class, self._starts[1:]), strict=True)
        )
        self._closed = np.full(len(costs), math.inf)  # 0 for an open site
        self._q = q
        self._rng = setting.rng

    def serve(self, client: Client) -> Decision:
        opened = []
        distance = float((client.costs + self._closed).min())
        class_distances = np.minimum.reduceat(client.costs[self._by_class], self._starts).tolist()
        for (cost, sites), nearer in zip(self._classes, class_distances, strict=True):
            if nearer < distance:
                stake = self._q * (distance - nearer)
                if stake >= cost or self._rng.random() < stake / cost:
                    opened.append(int(sites[client.costs[sites].argmin()]))
                    self._closed[opened[-1]] = 0
                distance = nearer
        return Decision(opened, [int((client.costs + self._closed).argmin())])
