"""The Lagrangian lower bound, and the subgradient ascent that raises it.

Give client i a multiplier u_i, and let it offer site j whatever u_i exceeds c_ij by. The site's reduced
cost r_j is its opening cost less those offers. Whatever the multipliers, no solution costs less than

    sum_i k_i u_i + sum_j min(0, r_j).
"""

import numpy as np

from solvers.arrays import Floats, kernel
from solvers.offline.model import CLOSED, FREE, OPEN, Indices, Model, States

P = np.array([0.1, 1.1, 0.66, 8, 1.0, 0.85, 0.02, 1, 1.04, 0.75])


class Ascent:
    """The best multipliers found on one model, and what is needed to go on improving them."""

    def __init__(
        self, model: Model, states: States, multipliers: Floats, pace: float = 0.2, blend: float = 0.3
    ) -> None:
        self.model, self.states = model, states
        self.bound = -np.inf
        self._clients = np.empty((3, len(multipliers)))  # best multipliers, current ones, direction
        self._sites = np.empty((2, len(states)))
        self.multipliers: Floats = self._clients[0]
        self.multipliers[:] = multipliers
        self.reduced: Floats = self._sites[0]  # at the best multipliers
        self.usage: Floats = self._sites[1]  # how often each site has lately been open: about the LP's y
        self.pace, self._blend = pace, blend

    def climb(self, steps: int, target: float, cutoff: float, fix: bool = False) -> None:
        """Aim at `target`, stopping early at `cutoff`.

        With `fix`, a site is fixed whenever its other state alone would lift the bound to the cutoff.
        """
        self.bound, self.pace, self._blend = _climb(
            self.model,
            self.states,
            self._clients,
            self._sites,
            self.bound,
            self.pace,
            self._blend,
            steps,
            target,
            cutoff,
            fix,
            P,
        )


@kernel
def _relax(
    model: Model, states: States, u: Floats, reduced: Floats, opened: Floats, slope: Floats, reach: Indices
) -> float:
    """The bound at `u`. Fills in the reduced costs, the sites that it opens, and a subgradient."""
    start, site, cost = model.start, model.site, model.cost
    bound = model.paid
    for j in range(len(reduced)):
        reduced[j] = model.opening[j]
    for i in range(len(u)):
        offer, link, end = u[i], np.uint64(start[i]), np.uint64(start[i + 1])
        bound += model.k[i] * offer
        while link < end and cost[link] < offer:
            reduced[site[link]] -= offer - cost[link]
            link += np.uint64(1)
        reach[i] = link
    for j in range(len(reduced)):
        opened[j] = (states[j] == OPEN) | ((states[j] == FREE) & (reduced[j] < 0))
        bound += opened[j] * reduced[j]
    for i in range(len(u)):
        served, link, end = 0.0, np.uint64(start[i]), np.uint64(reach[i])
        while link < end:
            served += opened[site[link]]
            link += np.uint64(1)
        slope[i] = model.k[i] - served
    return bound


@kernel
def _climb(
    model: Model,
    states: States,
    clients: Floats,
    sites: Floats,
    best_bound: float,
    pace: float,
    blend: float,
    steps: int,
    target: float,
    cutoff: float,
    fix: bool,
    P: Floats,
) -> tuple[float, float, float]:
    """Step along a running average of subgradients, which takes in a share `blend` of each new one.

    While the bound rises, steps lengthen. When it does not, they shorten and the average grows longer.
    """
    best, u, direction, best_reduced, usage = clients[0], clients[1], clients[2], sites[0], sites[1]
    n, m = len(best), len(states)
    slope, reach, reduced, opened = np.empty(n), np.empty(n, np.uint32), np.empty(m), np.empty(m)
    if best_bound == -np.inf:
        best_bound = _relax(model, states, best, best_reduced, usage, direction, reach)
        for i in range(n):
            u[i] = best[i]
    failures = 0
    for _ in range(steps):
        norm = 0.0
        for i in range(n):
            norm += direction[i] * direction[i] * ((direction[i] < 0) | (u[i] < model.ceiling[i]))
        if best_bound >= cutoff or norm == 0:
            break
        length = pace * (target - best_bound) / norm
        for i in range(n):
            u[i] = min(max(u[i] + length * direction[i], 0.0), model.ceiling[i])
        bound = _relax(model, states, u, reduced, opened, slope, reach)
        agreement = 0.0
        for i in range(n):
            agreement += slope[i] * direction[i] * ((slope[i] < 0) | (u[i] < model.ceiling[i]))
            direction[i] += blend * (slope[i] - direction[i])
        for j in range(m):
            usage[j] += P[0] * (opened[j] - usage[j])
            if fix and bound + abs(reduced[j]) >= cutoff and states[j] == FREE:
                states[j] = OPEN if reduced[j] < 0 else CLOSED
        if bound > best_bound:
            best_bound, failures = bound, 0
            for i in range(n):
                best[i] = u[i]
            for j in range(m):
                best_reduced[j] = reduced[j]
            if agreement >= 0:
                pace, blend = min(P[1] * pace, P[4]), min(P[8] * blend, 0.3)
            continue
        failures += 1
        if failures >= P[3]:
            pace, blend, failures = P[2] * pace, max(P[5] * blend, P[6]), 0
        if best_bound - bound > P[7] * (target - best_bound):  # strayed too far
            pace *= P[9]
            for i in range(n):
                u[i] = best[i]
    return best_bound, pace, blend
