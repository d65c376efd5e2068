"""How any process builds one case: an origin, a k and an order."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bench.planning.algorithms import Algorithm
from bench.planning.fingerprint import digest, generators_digest
from bench.planning.origins import Origin
from generators.adversary import adaptive_arrivals
from generators.orders import reorder
from solvers.arrays import row_blocks
from solvers.facts import Facts
from solvers.problem import Instance


@dataclass(frozen=True, eq=False)
class Recipe:
    origin: Origin
    k: str | None  # None keeps the instance's own
    order: str
    seed: int
    opponent: Algorithm | None = None  # whom the adaptive adversary plays against
    notes: list[str] = field(default_factory=list, init=False)  # filled by building

    @cached_property
    def key(self) -> str:
        opponent = self.opponent and self.opponent.key
        return digest(generators_digest(), self.origin.key, self.k, self.order, self.seed, opponent)

    @cached_property
    def instance(self) -> Instance:
        instance = self.origin.build(self.k, self.seed, self.notes)
        if self.opponent is None:
            return reorder(instance, self.order, self.seed)
        with self.opponent.playing(instance, self.seed) as start:
            return adaptive_arrivals(instance, start())

    @cached_property
    def checksum(self) -> float:
        """Differs between two machines by rounding at most, unless they built different instances."""
        built, costs = self.instance, self.instance.connection_costs
        total = sum(costs[rows].sum(where=costs[rows] < np.inf) for rows in row_blocks(*costs.shape))
        order = (built.arrivals + built.k) @ (np.arange(built.n) % 97 + 1.0)
        return float((built.opening_costs.sum() + total) * order)

    @cached_property
    def facts(self) -> Facts:
        return Facts.of(self.instance)
