"""The Lagrangian lower bound, and the volume algorithm that raises it.

Give client i a multiplier u_i, and let it offer site j whatever u_i exceeds c_ij by. The site's reduced
cost r_j is its opening cost less those offers. Whatever the multipliers, no solution costs less than

    sum_i k_i u_i + sum_j min(0, r_j).

Source of the ascent: Barahona and Anbil, "The volume algorithm", Mathematical Programming 87 (2000).
"""

import numpy as np

from solvers.arrays import Floats, kernel
from solvers.offline.model import CLOSED, FREE, OPEN, Indices, Model, States

P = np.array([0.1, 1.1, 0.66, 10, 2.0, 0, 0, 0, 0, 0.0])


class Ascent:
    """The best multipliers found on one model, and what is needed to go on improving them."""

    def __init__(self, model: Model, states: States, multipliers: Floats, pace: float = 0.2) -> None:
        self.model, self.states, self.multipliers = model, states, multipliers
        self.bound = -np.inf
        self.reduced = np.empty(len(states))  # at the best multipliers
        self.usage = np.empty(len(states))  # how often each site has lately been open: about the LP's y
        self._direction = np.empty(len(multipliers))
        self.pace = pace

    def climb(self, steps: int, target: float, cutoff: float, fix: bool = False) -> None:
        """Aim at `target`, stopping early at `cutoff`.

        With `fix`, a site is fixed whenever its other state alone would lift the bound to the cutoff.
        """
        arrays = self.states, self.multipliers, self.reduced, self.usage, self._direction
        self.bound, self.pace = _climb(
            self.model, *arrays, self.bound, self.pace, steps, target, cutoff, fix, P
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
    best: Floats,
    best_reduced: Floats,
    usage: Floats,
    direction: Floats,
    best_bound: float,
    pace: float,
    steps: int,
    target: float,
    cutoff: float,
    fix: bool,
    P: Floats,
) -> tuple[float, float]:
    """Step from the best multipliers along a running average of subgradients."""
    n, m = len(best), len(states)
    u, slope, reach = np.empty(n), np.empty(n), np.empty(n, np.uint32)
    reduced, opened = np.empty(m), np.empty(m)
    if best_bound == -np.inf:
        best_bound = _relax(model, states, best, best_reduced, usage, direction, reach)
    failures = 0
    for _ in range(steps):
        norm = 0.0
        for i in range(n):
            if direction[i] < 0 or best[i] < model.ceiling[i]:
                norm += direction[i] * direction[i]
        if best_bound >= cutoff or norm == 0:
            break
        length = pace * (target - best_bound) / norm
        for i in range(n):
            u[i] = min(max(best[i] + length * direction[i], 0.0), model.ceiling[i])
        bound = _relax(model, states, u, reduced, opened, slope, reach)
        agreement = 0.0
        for i in range(n):
            agreement += slope[i] * direction[i]
            direction[i] += P[0] * (slope[i] - direction[i])
        for j in range(m):
            usage[j] += P[0] * (opened[j] - usage[j])
            if fix and states[j] == FREE and bound + abs(reduced[j]) >= cutoff:
                states[j] = OPEN if reduced[j] < 0 else CLOSED
        if bound > best_bound:
            best_bound, failures = bound, 0
            for i in range(n):
                best[i] = u[i]
            for j in range(m):
                best_reduced[j] = reduced[j]
            if agreement >= 0:
                pace = min(P[1] * pace, P[4])
        else:
            failures += 1
            if failures >= P[3]:
                pace, failures = P[2] * pace, 0
    return best_bound, pace
