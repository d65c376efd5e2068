"""Check an optimum's evidence, with plain NumPy and none of the solvers' code."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from solvers.errors import InputError
from solvers.problem import Instance

_BLOCK = 2**18  # costs handled at once


def verify(
    instance: Instance, open: Sequence[int], multipliers: ArrayLike | None = None
) -> tuple[float, float]:
    """The lower and the upper bound on the optimum that these multipliers and open sites prove.

    The upper bound is the cost of opening `open` and linking each client to its k nearest of them, or
    infinity if some client cannot have k. The lower bound holds for any multipliers u, one for each arrival:

        sum_i k_i u_i + sum_j min(0, f_j - sum_i max(0, u_i - c_ij))

    Without multipliers it is 0.
    """
    sites = sorted(set(open))
    if not all(isinstance(site, int | np.integer) and 0 <= site < instance.m for site in sites):
        raise InputError(f"open sites must be whole numbers from 0 to {instance.m - 1}")
    u = np.zeros(instance.n) if multipliers is None else np.asarray(multipliers, dtype=np.float64)
    if u.shape != (instance.n,) or not np.isfinite(u).all():
        raise InputError(f"there must be {instance.n} finite multipliers, one for each arrival")

    # Arrivals that agree in place, k and multiplier are counted together.
    order = np.lexsort((u, instance.k, instance.arrivals))
    place, k, u = instance.arrivals[order], instance.k[order], u[order]
    first = np.flatnonzero(np.r_[True, (np.diff(place) != 0) | (np.diff(k) != 0) | (np.diff(u) != 0)])
    place, k, u, count = place[first], k[first], u[first], np.diff(first, append=instance.n)

    offers, links = np.zeros(instance.m), np.full(len(first), np.inf)
    step = 1 + _BLOCK // instance.m
    for rows in (slice(at, at + step) for at in range(0, len(first), step)):
        costs = instance.connection_costs[place[rows]]
        offers += (count[rows, None] * np.maximum(u[rows, None] - costs, 0)).sum(axis=0)
        if len(sites) >= k.max():
            nearest = np.sort(costs.take(sites, axis=1), axis=1)[:, : k.max()].cumsum(axis=1)
            links[rows] = nearest[np.arange(len(nearest)), k[rows] - 1]
    lower = (count * k * u).sum() + np.minimum(instance.opening_costs - offers, 0).sum()
    return float(lower), float(instance.opening_costs[sites].sum() + (count * links).sum())
