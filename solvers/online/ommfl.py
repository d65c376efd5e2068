"""The paper's metric algorithm (section 3.2)."""

import math
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from solvers.bounds import Guarantee, metric_bound, theorem_2_bound, why_infinite, why_not_metric
from solvers.errors import InputError
from solvers.facts import Facts
from solvers.online.cheapest import cheapest
from solvers.online.fotakis import Fotakis
from solvers.online.meyerson import Meyerson
from solvers.online.primal_dual import PrimalDual, primal_dual_bound
from solvers.protocol import AlgorithmFactory, Client, Decision, Setting


class Ommfl:
    """The paper's metric algorithm: run an algorithm for k = 1, and add k - 1 links to other open sites.

    On every run it pays at most 2 + (k - 1)(f_max/f_min + c_max/c_min) times what its base pays
    (equation 8), which gives Theorem 2 and, over `fotakis`, Corollary 1. It adds O(km) time per client.

    Args:
        base: the algorithm for k = 1. It sees only its own openings.
        extra: which other open sites to use, the nearest or those opened first. The paper allows any.
        q: scales the opening probabilities of `meyerson`.
    """

    def __init__(
        self,
        setting: Setting,
        base: Literal["fotakis", "primal-dual", "meyerson"] = "fotakis",
        extra: Literal["nearest", "first"] = "nearest",
        q: float = 1,
    ) -> None:
        if q <= 0 or (q != 1 and base != "meyerson"):
            raise InputError("ommfl: q must be positive, and goes with base=meyerson")
        bases: dict[str, AlgorithmFactory] = {
            "fotakis": Fotakis,
            "primal-dual": PrimalDual,
            "meyerson": partial(Meyerson, q=q),
        }
        self._base_name, self._base = base, bases[base](replace(setting, k=1))
        self._base_cost = 0.0
        self._extra = extra
        self._opening_costs = setting.opening_costs
        self._open = np.zeros(0, dtype=np.int64)  # in order of opening

    def serve(self, client: Client) -> Decision:
        is_first = not len(self._open)
        # Step 1: the base serves the client.
        by_base, (primary,) = self._base.serve(Client(client.costs, 1, client.place))
        opened = list(by_base)
        self._base_cost += sum(map(self._opening_costs.item, opened)) + client.costs.item(primary)
        self._add(opened)
        if client.k == 1:
            return Decision(opened, [primary])

        # Step 2: the first client opens the k - 1 cheapest other sites; a later one, as many as it lacks.
        taken = [primary] if is_first else self._open
        missing = client.k - int(np.count_nonzero(client.costs[taken] < math.inf))
        if missing > 0:
            prices = np.where(client.costs < math.inf, self._opening_costs, math.inf)
            prices[taken] = math.inf
            opened += cheapest(prices, missing)
            self._add(opened)

        # Step 3: connect to k - 1 other open sites.
        costs = client.costs[self._open]
        costs[self._open == primary] = math.inf
        if self._extra == "first":
            costs[costs < math.inf] = 0
        return Decision(opened, [primary, *self._open[cheapest(costs, client.k - 1)].tolist()])

    def guarantees(self, facts: Facts) -> list[Guarantee]:
        infinite = why_infinite(facts)
        outside = why_not_metric(facts) or infinite
        stated = [
            Guarantee(
                "Equation 8",
                "cost ≤ (2 + (k − 1)(f_max/f_min + c_max/c_min)) × the base's cost",
                math.inf if infinite else 2 + (facts.k - 1) * (facts.f_ratio + facts.c_ratio),
                infinite,
                reference=self._base_cost,
            )
        ]
        claim, order, factor = (
            ("Corollary 1", "log n / log log n", metric_bound(facts))
            if self._base_name == "fotakis"
            else ("Theorem 2", "log n", theorem_2_bound(facts))
        )
        statement = f"ratio = O(max{{f_max/f_min, c_max/c_min}} k {order})"
        stated.append(Guarantee(claim, statement, factor, outside, asymptotic=True))
        if self._base_name == "primal-dual":
            stated.append(primal_dual_bound(facts, spent=self._base_cost))
        return stated

    def _add(self, sites: list[int]) -> None:
        for site in sites:
            if site not in self._open:
                self._open = np.append(self._open, site)
