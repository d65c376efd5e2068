"""Small instances that can be drawn, mutated and cut down, for the worst-case search."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.random import Generator

from generators.building.genome.draws import GREATEST_COST, LEAST_COST, draw_costs
from generators.building.genome.mutations import above_gaps, mutate
from solvers._support.arrays import Floats, Ints
from solvers.problem.instance import Instance
from solvers.problem.metric import Metric

__all__ = ["GREATEST_COST", "LEAST_COST", "Genome"]

_HEADROOM = 100  # an instance that is fitted into the range stays this far below its top


@dataclass(frozen=True, eq=False)
class Genome:
    costs: Floats  # the opening costs, and then each client's row, in order of arrival
    k: Ints
    needs: range  # the values that a client's k may take

    @classmethod
    def of(cls, instance: Instance, needs: range) -> "Genome":
        """With the instance's exact costs, which may lie outside the range."""
        links = instance.connection_costs[instance.arrivals]
        return cls(np.vstack([instance.opening_costs, links]), instance.k, needs)

    @classmethod
    def random(cls, rng: Generator, n: int, m: int, needs: range) -> "Genome":
        """Its costs may be all alike, or on widely different scales. Its clients may share places."""
        return cls(draw_costs(rng, n, m, needs[-1]), rng.integers(needs.start, needs.stop, n), needs)

    @property
    def n(self) -> int:
        return len(self.k)

    @property
    def m(self) -> int:
        return int(self.costs.shape[1])

    def instance(self, metric: bool) -> Instance:
        """If `metric`, each link costs its shortest path through the others, which can give any metric."""
        opening = self.costs[0]
        links = self.costs[1:]
        if not metric:
            return Instance(opening, links, k=self.k, metric=Metric(False, "not required to be"))
        between = (links[:, :, None] + links[:, None, :]).min(axis=0)
        np.fill_diagonal(between, 0)
        for via in range(len(between)):
            np.minimum(between, between[:, via, None] + between[via], out=between)
        links = (links[:, :, None] + between).min(axis=1)
        return Instance(opening, links, k=self.k, metric=Metric(True, "shortest paths", between))

    def mutated(self, rng: Generator) -> "Genome":
        """A copy with one or a few random changes, and with its costs in the range."""
        costs = self.costs.copy()
        k = self.k.copy()
        for _ in range(rng.geometric(0.6)):
            mutate(costs, k, self.needs, rng)
        return Genome(costs.clip(LEAST_COST, GREATEST_COST), k, self.needs)

    def within_range(self) -> "Genome":
        """Much the same instance, in which no link is free and none is forbidden."""
        costs = self.costs
        if costs.min() < LEAST_COST:
            largest = costs.max(where=costs < math.inf, initial=0)
            costs = costs * (GREATEST_COST / _HEADROOM / largest) + LEAST_COST
        return replace(self, costs=costs.clip(LEAST_COST, GREATEST_COST))

    def padded(self, n: int, m: int) -> "Genome":
        """Filled up with repeats of its last client, and with sites that are too dear to be of use."""
        costs = np.pad(self.costs, [(0, n - self.n), (0, 0)], mode="edge")
        costs = np.pad(costs, [(0, 0), (0, m - self.m)], constant_values=GREATEST_COST)
        return Genome(costs, np.pad(self.k, (0, n - self.n), mode="edge"), self.needs)

    def without_clients(self, clients: Sequence[int]) -> "Genome":
        rows = [1 + client for client in clients]
        return Genome(np.delete(self.costs, rows, axis=0), np.delete(self.k, clients), self.needs)

    def without_site(self, site: int) -> "Genome":
        return replace(self, costs=np.delete(self.costs, site, axis=1))

    def rounded(self, digits: int) -> "Genome":
        """With so many significant digits in each cost."""
        return replace(self, costs=np.strings.mod(f"%.{digits}g", self.costs).astype(float))

    def widened(self, gaps: int, factor: float) -> list["Genome"]:
        """Copies whose scales of cost lie further apart, even beyond the range.

        In each, some of the `gaps` widest gaps between the costs have grown by `factor`: one alone, or
        several of the widest together.
        """
        steps = [np.where(self.costs >= cost, factor, 1) for cost in above_gaps(self.costs)[:gaps]]
        together = [np.prod(steps[:count], axis=0) for count in range(2, len(steps) + 1)]
        return [replace(self, costs=self.costs * each) for each in (*steps, *together)]
