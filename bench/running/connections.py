"""Who connects to which site, tallied as a run goes."""

import math
import time
from collections.abc import Set

from bench.storage.records import SPARE, Connections
from solvers.problem import Instance


class Tally:
    """A client is served by its k cheapest links to open sites; any others that it bought are spare.

    Arrivals at one place are counted together, so a million arrivals at ten places stay small.
    """

    def __init__(self, instance: Instance, open_sites: Set[int]) -> None:
        self._costs = instance.connection_costs
        self._open = open_sites
        self._rows: dict[tuple[int, int], tuple[int, int, float]] = {}
        self._arrival = 0
        self.seconds = 0.0  # spent here, and not to be charged to the algorithm

    def add(self, place: int, k: int, links: set[int]) -> None:
        began = time.perf_counter()
        price = self._costs[place].item
        serving = sorted(sorted(self._open & links), key=price)[:k]
        for site in serving:
            self._count(place, site, 1, price(site))
        if len(links) > k:
            self._count(place, SPARE, len(links) - k, math.fsum(map(price, links.difference(serving))))
        self._arrival += 1
        self.seconds += time.perf_counter() - began

    def connections(self) -> Connections:
        return [(*ends, *row) for ends, row in self._rows.items()]

    def _count(self, place: int, site: int, links: int, cost: float) -> None:
        first, so_far, paid = self._rows.get((place, site), (self._arrival, 0, 0.0))
        self._rows[place, site] = first, so_far + links, paid + cost
