"""The paper's graph, root -> site -> client, as arrays."""

import math

import numpy as np

from solvers.arrays import Bools, Floats, Ints
from solvers.bounds import Guarantee
from solvers.online.cheapest import cheapest
from solvers.protocol import Decision


def rounds(n: int, k: int) -> int:
    """The paper's L = 2 ceil(log2(kn + 1))."""
    return 2 * (k * n).bit_length()


class Edges:
    """The fraction of each edge, and whether it is bought. Site edges last; links are the current client's.

    A site's edge and its links share a threshold. An edge of cost 0 has fraction 1 from the start.
    """

    def __init__(self, opening_costs: Floats, thresholds: Floats) -> None:
        self._opening_costs = opening_costs
        self._thresholds = thresholds
        self.site_fractions = (opening_costs == 0).astype(np.float64)
        self._fractional_cost = 0.0
        self._open = np.zeros(len(opening_costs), dtype=bool)

    def add_client(self, costs: Floats) -> Ints:
        """Start on a new client, and return the sites that it may use."""
        self._costs = costs
        self.link_fractions = (costs == 0).astype(np.float64)
        self._linked = np.zeros(len(costs), dtype=bool)
        self._open_before = self._open.copy()
        return (costs < math.inf).nonzero()[0]

    def raise_fractions(self, paths: Ints, flow: int, unit: float) -> None:
        from solvers.online.fractions import raise_fractions

        self._fractional_cost += raise_fractions(
            self.site_fractions, self.link_fractions, self._opening_costs, self._costs, paths, flow, unit
        )

    def buy_above_thresholds(self) -> None:
        self._open |= self.site_fractions > self._thresholds
        self._linked |= self.link_fractions > self._thresholds

    def buy_cheapest_paths(self, count: int) -> None:
        """Complete `count` more paths, the cheapest when edges already bought are free."""
        prices = np.where(self._open, 0, self._opening_costs) + np.where(self._linked, 0, self._costs)
        prices[self.bought_paths()] = math.inf
        sites = cheapest(prices, count)
        self._open[sites] = self._linked[sites] = True

    def bought_paths(self) -> Bools:
        return self._open & self._linked

    def decision(self) -> Decision:
        """Everything bought since the client arrived."""
        return Decision((self._open ^ self._open_before).nonzero()[0], self._linked.nonzero()[0])

    def fractional_bound(self, factor: float, not_applicable: str = "") -> Guarantee:
        statement = "fractional cost ≤ B OPT"
        return Guarantee("Fractional bound", statement, factor, not_applicable, spent=self._fractional_cost)
