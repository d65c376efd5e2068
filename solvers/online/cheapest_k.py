"""The baseline that ignores the clients."""

import numpy as np

from solvers.bounds import Guarantee, why_infinite
from solvers.facts import Facts
from solvers.online.cheapest import cheapest
from solvers.protocol import Client, Decision, Declined, Setting


class CheapestK:
    """Open the k cheapest sites, and never another.

    Its ratio is at most c_max/c_min, since the optimum also opens k sites and buys as many links.
    That is already below the paper's metric bound. O(k^2) time per client.
    """

    def __init__(self, setting: Setting) -> None:
        self._sites = np.sort(cheapest(setting.opening_costs, setting.k))

    def serve(self, client: Client) -> Decision:
        costs = client.costs[self._sites]
        if np.count_nonzero(costs < np.inf) < client.k:
            raise Declined("a client may not use enough of the k cheapest sites")
        return Decision(open=self._sites, connect=self._sites[cheapest(costs, client.k)])

    def guarantees(self, facts: Facts) -> list[Guarantee]:
        reason = why_infinite(facts, opening=False)
        return [Guarantee("Cheapest-k bound", "cost ≤ (c_max/c_min) OPT", facts.c_ratio, reason)]
