"""The cubic loop of the metric test."""

import numpy as np

from solvers.arrays import Floats, kernel


@kernel
def worst_shortcut(costs: Floats, between: Floats, allowance: float, noise: float) -> float:
    """The most by which a link exceeds a detour, stopping once that is past `allowance`.

    Fills `between` with the shortest ways between sites. Relative differences under `noise` do not count.
    """
    places, sites = costs.shape
    worst = 0.0
    for j in range(sites - 1):
        shortest = np.full(sites - j - 1, np.inf)
        widest = np.zeros(sites - j - 1)
        for i in range(places):
            here, others = costs[i, j], costs[i, j + 1 :]
            for t in range(len(others)):
                both = here + others[t]
                shortest[t] = min(shortest[t], both)
                widest[t] = max(widest[t], abs(here - others[t]) - noise * both)
        for t in range(len(shortest)):
            between[j, j + 1 + t] = between[j + 1 + t, j] = shortest[t]
            worst = max(worst, widest[t] - shortest[t])
        if worst > allowance:
            break
    return worst
