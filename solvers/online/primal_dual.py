"""Fotakis's primal-dual algorithm (2007), extended to any k as the paper's last section suggests."""

import math

import numpy as np

from solvers.bounds import Guarantee, why_not_metric
from solvers.facts import Facts
from solvers.online.bids import Bids
from solvers.online.cheapest import cheapest
from solvers.protocol import Client, Decision, Setting


class PrimalDual:
    """Open a site when the clients so far would save more than it costs, each on its k-th nearest link.

    At k = 1 this is Fotakis's algorithm, with ratio at most 4 log(n + 1) + 2 on metric instances. For
    k > 1 there is no proof. O(km) time per client, except at an opening.
    """

    def __init__(self, setting: Setting) -> None:
        self._prices = setting.opening_costs.copy()  # infinite once open
        self._closed = np.full(len(self._prices), math.inf)  # 0 once open
        self._bids = Bids(len(self._prices), setting.k)

    def serve(self, client: Client) -> Decision:
        opened = []
        # A client with too few open sites, such as the first, opens its best by opening plus link cost.
        missing = client.k - int(np.count_nonzero(client.costs + self._closed < math.inf))
        if missing > 0:
            opened = [self._open(site) for site in cheapest(self._prices + client.costs, missing)]

        nearest = cheapest(client.costs + self._closed, client.k)
        self._bids.add(client, nearest)
        while True:
            surplus = self._bids.totals - self._prices
            best = int(surplus.argmax())
            if surplus[best] <= 0:
                return Decision(opened, nearest)
            opened.append(self._open(best))
            nearest = cheapest(client.costs + self._closed, client.k)

    def guarantees(self, facts: Facts) -> list[Guarantee]:
        reason = "there is no proof for k > 1" if facts.k > 1 else ""
        return [primal_dual_bound(facts, reason=reason)]

    def _open(self, site: int) -> int:
        self._prices[site], self._closed[site] = math.inf, 0
        self._bids.site_opened(site)
        return site


def primal_dual_bound(facts: Facts, reason: str = "", spent: float | None = None) -> Guarantee:
    return Guarantee(
        "Primal-dual bound",
        "cost of the k = 1 algorithm ≤ (4 log(n + 1) + 2) OPT",
        4 * math.log2(facts.n + 1) + 2,
        why_not_metric(facts, exactly=True) or reason,
        spent=spent,
    )
