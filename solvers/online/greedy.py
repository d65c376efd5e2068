"""The baseline that looks at today's prices alone."""

from solvers.online.cheapest import cheapest
from solvers.protocol import Client, Decision, Setting


class Greedy:
    """Buy the k cheapest paths, an open site being free.

    No guarantee better than n: see the `singletons` family. O(km) time per client.
    """

    def __init__(self, setting: Setting) -> None:
        self._prices = setting.opening_costs.copy()

    def serve(self, client: Client) -> Decision:
        sites = cheapest(self._prices + client.costs, client.k)
        self._prices[sites] = 0
        return Decision(open=sites, connect=sites)
