"""The paper's non-metric algorithm (section 2.2), as printed."""

import math
from typing import Literal

import numpy as np

from solvers.arrays import Floats
from solvers.bounds import Guarantee
from solvers.errors import InputError
from solvers.facts import Facts
from solvers.online.edges import Edges, rounds
from solvers.protocol import Client, Decision, Setting

Thresholds = Literal["shared", "per-facility"]


class Onmfl:
    """The paper's non-metric algorithm: raise fractions along minimum cuts, and round them at random.

    Theorem 1 claims an expected ratio of O(log(kn) log m), which is L B + 1 with the proof's constants
    written out; the `decoy` family exceeds that. O(km) time per client, whatever the costs.

    Args:
        thresholds: one for all edges, as printed, or one for each site and its links, as the proof assumes.
        unit: costs are divided by it when fractions are raised; 0 is the limit of tiny steps.
    """

    def __init__(self, setting: Setting, thresholds: Thresholds = "shared", unit: float = 1) -> None:
        if unit < 0:
            raise InputError(f"onmfl: unit must be 0 or more, not {unit:g}")
        self._unit = float(unit)
        self.edges = Edges(setting.opening_costs, draw_thresholds(setting, thresholds))

    def serve(self, client: Client) -> Decision:
        edges = self.edges
        paths = edges.add_client(client.costs)
        allowed = len(paths)
        while allowed - len(paths) < client.k:
            edges.raise_fractions(paths, flow=1, unit=self._unit)  # step 1
            edges.buy_above_thresholds()  # step 2
            bought = edges.bought_paths()[paths]
            if not bought.any():  # step 3
                edges.buy_cheapest_paths(1)
                bought = edges.bought_paths()[paths]
            paths = paths[~bought]  # step 4
        return edges.decision()

    def guarantees(self, facts: Facts) -> list[Guarantee]:
        fractional = 2 * (math.log2(facts.m + 1) + 1) if self._unit else 2 * math.log(facts.m + 1)
        too_small = facts.least_positive_cost < self._unit
        reason = (
            f"a positive cost is below unit={self._unit:g}; unit=0 has no such limit" if too_small else ""
        )
        expected = rounds(facts.n, facts.k) * fractional + 1
        return [
            Guarantee("Theorem 1", "E[cost] ≤ (L B + 1) OPT", expected, reason, in_expectation=True),
            self.edges.fractional_bound(fractional, reason),
        ]


def draw_thresholds(setting: Setting, thresholds: Thresholds) -> Floats:
    """The paper's alpha, the least of L uniform numbers, for each site."""
    m = len(setting.opening_costs)
    draws = setting.rng.random((1 if thresholds == "shared" else m, rounds(setting.n, setting.k)))
    return np.broadcast_to(draws.min(axis=1), m).copy()
