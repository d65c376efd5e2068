"""Fotakis (2008), adapted to a fixed list of sites: the default base of `ommfl`."""

import math

import numpy as np

from solvers.arrays import Floats, Ints
from solvers.protocol import Client, Decision, Declined, Setting

X = 10  # a neighbourhood's radius is the distance to the nearest open site, divided by this


class Fotakis:
    """Open a site once the unsatisfied clients around a new one are, together, far enough from open sites.

    The original has one opening cost f and may open anywhere, with ratio O(log n / log log n). Here each
    client stands on its nearest site, f is the least opening cost, and true costs are paid; this is not
    Fotakis's own algorithm for unequal costs. For k = 1. O(m) time per client, except at an opening.
    """

    def __init__(self, setting: Setting) -> None:
        if setting.site_distances is None:
            raise Declined("it needs distances between sites, and this instance has none")
        m = len(setting.opening_costs)
        self._between = setting.site_distances
        self._f = float(setting.opening_costs.min())
        self._to_open = np.full(m, math.inf)  # d(site, F)
        self._closed = np.full(m, math.inf)  # 0 for an open site
        self._unsatisfied = np.zeros(m, dtype=np.int64)  # how many members of U stand on each site
        self._since = np.zeros(m, dtype=np.int64)  # when the earliest of them came
        self._clock = 0

    def serve(self, client: Client) -> Decision:
        w = int(client.costs.argmin())
        opened = self._admit(w)
        for site in opened:
            self._open(site)
        nearest = int((client.costs + self._closed).argmin())
        if client.costs[nearest] + self._closed[nearest] == math.inf:  # every open site is forbidden
            self._open(w)
            return Decision([*opened, w], [w])
        return Decision(opened, [nearest])

    def _admit(self, w: int) -> list[int]:
        """Add a client on site `w` to U, and return the site to open, if any."""
        distance = self._to_open[w]
        if distance == 0:  # it adds nothing to any potential, now or later
            return []
        self._clock += 1
        if not self._unsatisfied[w]:
            self._since[w] = self._clock
        self._unsatisfied[w] += 1

        near = (self._between[w] <= distance / X).nonzero()[0]
        ball = near[self._unsatisfied[near] > 0]
        potentials = self._unsatisfied[ball] * self._to_open[ball]
        if potentials.sum() < self._f:
            return []
        self._unsatisfied[ball] = 0
        return [w if distance >= self._f else self._centre(ball, potentials)]

    def _centre(self, ball: Ints, potentials: Floats) -> int:
        """The member with the smallest ball that holds over half the potential; the earliest on a tie."""

        def radius(site: int) -> float:
            distances = self._between[site, ball]
            outward = distances.argsort(kind="stable")
            held = potentials[outward].cumsum()
            return float(distances[outward[(held > held[-1] / 2).argmax()]])

        return int(min(ball, key=lambda site: (radius(site), self._since[site])))

    def _open(self, site: int) -> None:
        self._closed[site] = 0
        np.minimum(self._to_open, self._between[site], out=self._to_open)
        self._to_open[site] = 0
