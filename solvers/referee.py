"""The referee shows an algorithm one client at a time, checks its answers and keeps the books."""

import math
from collections.abc import Callable, Iterable, KeysView
from dataclasses import dataclass, field
from operator import index

import numpy as np

from solvers.arrays import freeze
from solvers.problem import Instance
from solvers.protocol import AlgorithmFactory, Client, Setting


class RuleViolation(Exception):
    """An algorithm's answer broke the rules."""


@dataclass(frozen=True)
class Outcome:
    """What one run cost, by the referee's books."""

    opening_cost: float
    connection_cost: float
    open: tuple[int, ...]  # in order of opening
    randomized: bool  # whether the algorithm drew a random number
    links: tuple[tuple[int, ...], ...] = field(default=(), repr=False)  # each arrival's, from `run_online`

    @property
    def cost(self) -> float:
        return self.opening_cost + self.connection_cost


class Referee:
    """One run in progress. A site is paid for once, and so is each link of each client.

    `has_drawn` tells whether the algorithm took random numbers from anywhere but its setting.
    """

    def __init__(
        self,
        instance: Instance,
        factory: AlgorithmFactory,
        seed: int = 0,
        has_drawn: Callable[[], bool] = bool,
    ) -> None:
        self._has_drawn = has_drawn
        self._instance = instance
        self._rng = np.random.default_rng(seed)
        self._unused_rng = self._rng_state()
        self._open: dict[int, None] = {}
        self._paid: list[float] = []
        self._place_numbers: dict[int, int] = {}
        between = instance.metric.site_distances
        self.algorithm = factory(
            Setting(
                opening_costs=freeze(instance.opening_costs.copy()),
                n=instance.n,
                k=int(instance.k.max()),
                site_distances=None if between is None else freeze(between).view(),
                rng=self._rng,
            )
        )

    @property
    def open(self) -> KeysView[int]:
        """A live view of the open sites."""
        return self._open.keys()

    @property
    def randomized(self) -> bool:
        return self._rng_state() != self._unused_rng or self._has_drawn()

    def present(self, place: int, k: int) -> set[int]:
        """Have the algorithm serve a client at `place`, charge it, and return the links it bought."""
        costs = self._instance.connection_costs[place]
        number = self._place_numbers.setdefault(place, len(self._place_numbers))
        # A view of the row would lead back to the whole matrix, and so to later clients.
        decision = self.algorithm.serve(Client(np.frombuffer(costs.tobytes()), k, number))
        if not isinstance(decision, tuple) or len(decision) != 2:
            raise self._violation(place, f"serve returned {type(decision).__name__}, not a Decision")
        opened, links = self._sites(decision[0], place), self._sites(decision[1], place)
        if opened:
            self._open.update(dict.fromkeys(sorted(opened)))
        paid = math.fsum(map(costs.item, links))
        if paid == math.inf:
            site = self._instance.site_name(min(j for j in links if costs[j] == math.inf))
            raise self._violation(place, f"its link to site {site} is forbidden")
        served = len(self._open.keys() & links)
        if served < k:
            raise self._violation(place, f"it needs {k} distinct open sites and is connected to {served}")
        self._paid.append(paid)
        return links

    def play(self, watch: Callable[[int, int, set[int]], None] | None = None) -> Outcome:
        """Present every arrival of the instance. `watch` is told each one's place, k and links."""
        for place, k in zip(self._instance.arrivals.tolist(), self._instance.k.tolist(), strict=True):
            links = self.present(place, k)
            if watch:
                watch(place, k, links)
        opening = math.fsum(map(self._instance.opening_costs.item, self._open))
        return Outcome(opening, math.fsum(self._paid), tuple(self._open), self.randomized)

    def _rng_state(self) -> object:
        source = self._rng.bit_generator
        return source.state, getattr(source.seed_seq, "n_children_spawned", 0)

    def _sites(self, given: Iterable[int], place: int) -> set[int]:
        try:
            if isinstance(given, np.ndarray) and given.dtype.kind in "iu":
                sites = set(given.tolist())
            else:
                sites = {_site_index(site) for site in given}
        except TypeError:
            raise self._violation(place, f"expected a list of site indices, not {given!r:.60}") from None
        if sites and not (min(sites) >= 0 and max(sites) < self._instance.m):
            stray = min(sites) if min(sites) < 0 else max(sites)
            raise self._violation(place, f"there is no site {stray}")
        return sites

    def _violation(self, place: int, what: str) -> RuleViolation:
        return RuleViolation(f"arrival {len(self._paid)} (client {self._instance.place_name(place)}): {what}")


def _site_index(site: int) -> int:
    if isinstance(site, bool):
        raise TypeError("a mask is not a list of indices")
    return index(site)
