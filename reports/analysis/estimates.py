"""Means with two kinds of uncertainty: an unproven optimum, and sampling."""

import math
import sys
from collections.abc import Sequence
from dataclasses import dataclass, replace

from reports.analysis.student import critical_value
from solvers.results.optimum import TOLERANCE, ratio

CONFIDENCE = 0.95
_TINY = sys.float_info.min


@dataclass(frozen=True)
class Estimate:
    """A mean of observations that are each an interval, of no width where the optimum is proven.

    `value` is the mean of the lower ends and `upper` that of the upper ends. The confidence interval
    runs from `low`, below `value`, to `high`, above `upper`; both are NaN where the observations
    show no spread to judge by. For a computed expectation they are its numerical error.
    """

    value: float
    upper: float
    low: float = math.nan
    high: float = math.nan

    @property
    def ends(self) -> tuple[float, float, float, float]:
        return self.value, self.upper, self.low, self.high

    @property
    def proven(self) -> bool:
        return self.value == self.upper

    @property
    def reaches(self) -> tuple[float, float]:
        """How far the confidence interval reaches below and above the estimate; 0 if there is none."""
        below = self.value - self.low
        above = self.high - self.upper
        return below if math.isfinite(below) else 0.0, above if math.isfinite(above) else 0.0

    @property
    def margin(self) -> float:
        return max(self.reaches)

    def floored(self) -> "Estimate":
        """With the confidence interval cut off at 1, below which no ratio lies."""
        return replace(self, low=max(self.low, min(1, self.value)))

    def over(self, divisor: float) -> "Estimate":
        return Estimate(*(end / divisor for end in self.ends))

    def relative_to(self, least: float, most: float) -> "Estimate":
        """This cost as a multiple of one that lies between `least` and `most`."""
        low = math.nan if math.isnan(self.low) else ratio(max(self.low, 0), most)
        high = math.nan if math.isnan(self.high) else ratio(self.high, least)
        return Estimate(ratio(self.value, most), ratio(self.upper, least), low, high)


def within(value: float, error: float) -> Estimate:
    return Estimate(value, value, value - error, value + error)


def mean(values: Sequence[float], least: float = 0, hidden: float = 0) -> Estimate:
    """The arithmetic mean, with Student's t interval.

    Their standard deviation is taken to be `least` or more. Above the mean, a `hidden` one is added to it.
    """
    count = len(values)
    if count == 1 or max(values) == math.inf:
        return Estimate(max(values), max(values))
    centre = max(values)
    deviation = 0.0
    if not all_equal(values):
        centre = math.fsum(values) / count
        deviation = math.hypot(*(value - centre for value in values)) / math.sqrt(count - 1)
    deviation = max(deviation, least)
    scale = critical_value(CONFIDENCE, count - 1) / math.sqrt(count) if deviation or hidden else math.nan
    low = centre - scale * deviation
    high = centre + scale * math.hypot(deviation, hidden)
    return Estimate(centre, centre, low, high)


def mean_of_estimates(estimates: Sequence[Estimate], least: float) -> Estimate:
    """With Student's t interval over them, but none narrower than their own intervals imply.

    Values that crowd just above the `least` possible have a long upper tail, so the interval is stretched
    upward by its own width over the mean's distance from `least`, and at most doubled.
    """
    lower = mean([each.value for each in estimates])
    upper = mean([each.upper for each in estimates])

    # Equal values are no independent evidence, so their errors do not average out.
    def own_error(reaches: Sequence[float]) -> float:
        return (math.hypot(*reaches) if lower.margin else sum(reaches)) / len(estimates)

    own_below, own_above = zip(*(each.reaches for each in estimates), strict=True)
    stretch = 1 + min(1, upper.margin / (upper.value - least)) if upper.value > least else 1
    below = max(own_error(own_below), lower.margin)
    above = max(own_error(own_above), upper.margin * stretch)
    if not (below or above):
        return Estimate(lower.value, upper.value)
    return Estimate(lower.value, upper.value, lower.value - below, upper.value + above)


def geometric_mean_of_estimates(estimates: Sequence[Estimate]) -> Estimate:
    """The same, on the logarithms. No ratio is below 1, so no interval of one is taken to reach lower."""
    logs = []
    for estimate in estimates:
        logs.append(Estimate(*(math.log(max(end, _TINY)) for end in estimate.floored().ends)))
    return Estimate(*map(_exp, mean_of_estimates(logs, least=0).ends))


def _exp(power: float) -> float:
    return math.inf if power > math.log(sys.float_info.max) else math.exp(power)


def geometric_mean(values: Sequence[float]) -> Estimate:
    return geometric_mean_of_estimates([Estimate(value, value) for value in values])


def all_equal(values: Sequence[float]) -> bool:
    return math.isclose(min(values), max(values), rel_tol=TOLERANCE)
