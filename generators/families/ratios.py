"""Set f_max/f_min and c_max/c_min exactly, for the metric families."""

from dataclasses import replace

import numpy as np

from solvers.arrays import Floats, freeze
from solvers.errors import InputError
from solvers.metric import Metric
from solvers.problem import Instance


def require(holds: bool, rule: str) -> None:
    if not holds:
        raise InputError(rule)


def opening_costs(rng: np.random.Generator, m: int, f_min: float, f_ratio: float) -> Floats:
    """Uniform draws, stretched so that the least is `f_min` and the largest `f_ratio` times that."""
    require(f_min >= 0, "f_min must be 0 or more")
    require(f_ratio >= 1, "f_ratio must be at least 1")
    draws = rng.random(m)
    shares: Floats = (draws - draws.min()) / (np.ptp(draws) or 1)
    return f_min * (1 + (f_ratio - 1) * shares)


def with_c_ratio(instance: Instance, c_ratio: float | None) -> Instance:
    """Make c_max/c_min equal `c_ratio`, keeping the costs metric.

    The client nearest to a site moves onto it, so that distances run from 0 to some D. A link then costs
    a fee of D / c_ratio plus its distance, shrunk so that the longest still costs D.
    """
    if c_ratio is None:
        return instance
    require(c_ratio >= 1, "c_ratio must be at least 1")
    between = instance.metric.site_distances
    if between is None:
        raise InputError("there are too many sites to set c_ratio")
    costs = instance.connection_costs.copy()
    place, site = divmod(int(costs.argmin()), instance.m)
    costs[place] = between[site]
    longest, shrink = costs.max(), 1 - 1 / c_ratio
    require(longest > 0, "c_ratio needs at least two links of different lengths")
    costs *= shrink
    costs += longest / c_ratio
    geometry = instance.geometry
    if geometry is not None:
        geometry = replace(geometry, places=geometry.places.copy())
        geometry.places[place] = geometry.sites[site]
    metric = Metric(True, f"{instance.metric.detail}, plus a fee for each link", between * shrink)
    return instance.replace(connection_costs=freeze(costs), geometry=geometry, metric=metric)
