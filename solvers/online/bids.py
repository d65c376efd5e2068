"""What past clients would save at each closed site: the potentials of the primal-dual algorithm."""

import math

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.protocol import Client


class Bids:
    """`totals[j]` is the sum over past clients of (d_i - c_ij)+, d_i being i's k-th cheapest open link.

    d_i only falls, so a link that is not below it is forgotten. Repeated clients are stored once. Only
    `site_opened` looks at past clients, and it sums afresh, so that rounding errors cannot pile up.
    """

    def __init__(self, m: int, k: int) -> None:
        self.totals = np.zeros(m)
        self._groups: dict[tuple[int, int], int] = {}
        self._weights = np.zeros(16)
        self._reach = np.zeros(16)  # d_i
        self._nearest = np.zeros((16, k))  # the costs of i's nearest open sites, padded with 0
        self._owners = self._sites = np.zeros(0, dtype=np.int64)  # with _costs, the links that still bid
        self._costs = np.zeros(0)
        self._new_links: list[tuple[Ints, Floats]] = []

    def add(self, client: Client, nearest: list[int]) -> None:
        """Add the bids of `client`, whose k nearest open sites are `nearest`, the dearest last."""
        reach = client.costs[nearest[-1]]
        savings = reach - client.costs
        savings[nearest] = 0
        sites = (savings > 0).nonzero()[0]
        self.totals[sites] += savings[sites]

        known = len(self._groups)
        group = self._groups.setdefault((client.place, client.k), known)
        if group == known:
            if group == len(self._weights):
                self._weights, self._reach, self._nearest = (
                    np.concatenate([part, np.zeros_like(part)])
                    for part in (self._weights, self._reach, self._nearest)
                )
            self._reach[group] = reach
            self._nearest[group, : client.k] = client.costs[nearest]
            self._new_links.append((sites, client.costs[sites]))
        self._weights[group] += 1

    def site_opened(self, site: int) -> None:
        """Those who bid for `site` take it in place of their dearest link, and lower their other bids."""
        self._file_new_links()
        won = (self._sites == site).nonzero()[0]
        winners = self._owners[won]
        dearest = self._nearest[winners].argmax(axis=1)
        self._nearest[winners, dearest] = np.minimum(self._costs[won], self._reach[winners])
        self._reach[winners] = self._nearest[winners].max(axis=1)
        self._costs[won] = math.inf

        savings = np.maximum(self._reach[self._owners] - self._costs, 0)
        self.totals[:] = np.bincount(self._sites, savings * self._weights[self._owners], len(self.totals))
        if 4 * np.count_nonzero(savings) < 3 * len(savings):
            live = savings > 0
            self._owners, self._sites, self._costs = self._owners[live], self._sites[live], self._costs[live]

    def _file_new_links(self) -> None:
        if self._new_links:
            sites, costs = zip(*self._new_links, strict=True)
            groups = np.arange(len(self._groups) - len(sites), len(self._groups))
            self._owners = np.concatenate([self._owners, groups.repeat([len(each) for each in sites])])
            self._sites = np.concatenate([self._sites, *sites])
            self._costs = np.concatenate([self._costs, *costs])
            self._new_links.clear()
