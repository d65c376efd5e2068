"""Means with two kinds of uncertainty: an unproven optimum, and sampling."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Estimate:
    """A mean of observations that are each an interval, of no width where the optimum is proven.

    `value` is the mean of the lower ends and `upper` that of the upper ends. The confidence interval
    runs from `low`, below `value`, to `high`, above `upper`; both are NaN for a single observation.
    """

    value: float
    upper: float
    low: float = math.nan
    high: float = math.nan

    @property
    def proven(self) -> bool:
        return self.value == self.upper

    @property
    def margin(self) -> float:
        """How far the confidence interval reaches beyond the estimate; 0 if there is none."""
        reaches = (self.value - self.low, self.high - self.upper)
        return max((reach for reach in reaches if math.isfinite(reach)), default=0.0)

    def over(self, divisor: float) -> "Estimate":
        return Estimate(*(end / divisor for end in (self.value, self.upper, self.low, self.high)))


def mean(values: Sequence[float], uppers: Sequence[float] | None = None) -> Estimate:
    """The arithmetic mean, with Student's t interval."""
    value, below = _mean_and_margin(values)
    upper, above = (value, below) if uppers is None else _mean_and_margin(uppers)
    return Estimate(value, upper, value - below, upper + above)


def geometric_mean(values: Sequence[float], uppers: Sequence[float] | None = None) -> Estimate:
    """The geometric mean, with Student's t interval on the logarithms."""
    logs = mean(_logs(values), None if uppers is None else _logs(uppers))
    ends = (logs.value, logs.upper, logs.low, logs.high)
    return Estimate(*(math.inf if end > math.log(sys.float_info.max) else math.exp(end) for end in ends))


def _logs(values: Sequence[float]) -> list[float]:
    return [math.log(max(value, sys.float_info.min)) for value in values]


def _mean_and_margin(values: Sequence[float]) -> tuple[float, float]:
    count = len(values)
    if count == 1:
        return values[0], math.nan
    if min(values) == max(values) or max(values) == math.inf:
        return max(values), 0.0
    centre = math.fsum(values) / count
    error = math.hypot(*(value - centre for value in values)) / math.sqrt(count * (count - 1))
    return centre, _student(count - 1) * error


@cache
def _student(degrees_of_freedom: int) -> float:
    from scipy.special import stdtrit

    return float(stdtrit(degrees_of_freedom, (1 + CONFIDENCE) / 2))
