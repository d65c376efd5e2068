"""The quantiles of Student's t distribution.

scipy has them, but it takes a quarter of a second to import, which almost every command would pay.
"""

import math
from functools import cache
from statistics import NormalDist

_PRECISION = 1e-9  # of Newton's last step, which leaves an error of about its square


@cache
def critical_value(confidence: float, degrees_of_freedom: int) -> float:
    """The t for which the interval from -t to t has this probability.

    That probability is concave in t, so Newton's method rises to it from the normal distribution's value.
    """
    t = NormalDist().inv_cdf((1 + confidence) / 2)
    while True:
        step = (confidence - _central_mass(t, degrees_of_freedom)) / (2 * _density(t, degrees_of_freedom))
        t += step
        if step < _PRECISION * t:
            return t


def _central_mass(t: float, degrees_of_freedom: int) -> float:
    """The probability of the interval from -t to t, which is a finite sum of powers of a cosine."""
    angle = math.atan(t / math.sqrt(degrees_of_freedom))
    cosine = math.cos(angle)
    odd = degrees_of_freedom % 2
    term = cosine if odd else 1.0
    total = 0.0
    for power in range(odd, degrees_of_freedom - 1, 2):
        total += term
        term *= cosine**2 * (power + 1) / (power + 2)
    series = math.sin(angle) * total
    return (angle + series) * 2 / math.pi if odd else series


def _density(t: float, degrees_of_freedom: int) -> float:
    exponent = (degrees_of_freedom + 1) / 2
    gamma_ratio = math.exp(math.lgamma(exponent) - math.lgamma(degrees_of_freedom / 2))
    at_zero = gamma_ratio / math.sqrt(degrees_of_freedom * math.pi)
    return at_zero * math.exp(-exponent * math.log1p(t * t / degrees_of_freedom))
