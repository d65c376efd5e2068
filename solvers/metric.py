"""Whether connection costs are distances, which the metric algorithms' guarantees assume."""

from dataclasses import dataclass

import numpy as np

from solvers.arrays import Floats, freeze, row_blocks
from solvers.limits import MAX_COSTS

_FLOAT_NOISE = 1e-12
_MAX_DECIMALS = 9
_MAX_ROUNDING_SHARE = 0.02


@dataclass(frozen=True, eq=False)
class Metric:
    """Whether the costs are metric, the reason in a few words, and distances between sites if known.

    The two are independent: unequal demands spoil the costs of sites that still have distances.
    """

    holds: bool
    detail: str
    site_distances: Floats | None = None

    def __post_init__(self) -> None:
        if self.site_distances is not None:
            freeze(self.site_distances)


def detect_metric(costs: Floats) -> Metric:
    """Test max_i |c_ij - c_ij'| <= min_i (c_ij + c_ij') for every pair of sites.

    The right side is the shortest way from j to j', and serves as their distance.
    """
    from solvers.metric_kernel import worst_shortcut

    sites = costs.shape[1]
    if costs.max() == np.inf:
        return Metric(False, "some links are forbidden")
    if sites * sites > MAX_COSTS:
        return Metric(False, "too many sites to test the triangle inequality")
    allowance = _rounding_allowance(costs)
    between = np.zeros((sites, sites))
    excess = worst_shortcut(costs, between, allowance, _FLOAT_NOISE)
    if excess > allowance:
        return Metric(False, f"a link costs {excess:.3g} more than a detour")
    if excess > 0:
        return Metric(True, f"the triangle inequality holds up to rounding of {excess:.3g}", between)
    return Metric(True, "the triangle inequality holds", between)


def _rounding_allowance(costs: Floats) -> float:
    """How far rounding alone can put a link above a detour of three: three units of the last decimal.

    It is capped at a small share of a typical cost, or every matrix of small integers would pass.
    """
    for decimals in range(_MAX_DECIMALS + 1):
        blocks = (costs[rows] * 10.0**decimals for rows in row_blocks(*costs.shape))
        if all(np.allclose(block, np.rint(block), rtol=1e-14, atol=0) for block in blocks):
            typical = float(np.median(costs[:: 1 + costs.size // 2**20]))
            return min(3 * 10.0**-decimals, _MAX_ROUNDING_SHARE * typical)
    return 0.0
