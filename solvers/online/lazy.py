"""The repaired algorithm, paying only for what it uses."""

import math

import numpy as np

from solvers.bounds import Guarantee
from solvers.facts import Facts
from solvers.online.greedy import Greedy
from solvers.online.repaired import OnmflRepaired, repaired_bound
from solvers.protocol import Client, Decision, Setting


class OnmflLazy:
    """Run `onmfl-repaired` on paper, and really buy only the k cheapest of its paths at today's prices.

    That is a subset of its purchases, so its bound holds. Using other open sites as well would lose this:
    a dear link could then be taken for ever in place of one opening. O(km) time per client.
    """

    def __init__(self, setting: Setting) -> None:
        self._on_paper = OnmflRepaired(setting)
        self._buyer = Greedy(setting)

    def serve(self, client: Client) -> Decision:
        self._on_paper.serve(client)
        offered = np.where(self._on_paper.edges.bought_paths(), client.costs, math.inf)
        return self._buyer.serve(Client(offered, client.k, client.place))

    def guarantees(self, facts: Facts) -> list[Guarantee]:
        return [repaired_bound(facts)]
