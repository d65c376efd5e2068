"""The paper's two orders of growth, at constant 1, and the record of an explicit guarantee.

Logarithms are to base 2 and never less than 1, which keeps the formulas defined at tiny n and m.
"""

import math
from dataclasses import dataclass

from solvers.facts import Facts
from solvers.metric import ROUNDING


def nonmetric_bound(facts: Facts) -> float:
    """Theorem 1: log(kn) log m."""
    return _log(facts.k * facts.n) * _log(facts.m)


def metric_bound(facts: Facts) -> float:
    """Corollary 1: max{f_max/f_min, c_max/c_min} k log n / log log n. See `why_infinite`."""
    return theorem_2_bound(facts) / _log(_log(facts.n))


def theorem_2_bound(facts: Facts) -> float:
    """Theorem 2 over a base of ratio log n: max{f_max/f_min, c_max/c_min} k log n."""
    return max(facts.f_ratio, facts.c_ratio) * facts.k * _log(facts.n)


def why_not_metric(facts: Facts, *, exactly: bool = False) -> str:
    """An explicit constant needs the triangle inequality `exactly`: n rounding errors can outweigh OPT."""
    if not facts.metric:
        return "the costs are not metric"
    return "the costs are metric only up to rounding" if exactly and ROUNDING in facts.metric_detail else ""


def why_infinite(facts: Facts, *, opening: bool = True) -> str:
    """Why c_max/c_min (or f_max/f_min, if `opening`) is infinite; empty if it is not."""
    if facts.c_max == math.inf:
        return "the bound is infinite: some links are forbidden"
    if facts.c_min == 0:
        return "the bound is infinite: c_min is 0"
    if opening and facts.f_min == 0:
        return "the bound is infinite: f_min is 0"
    overflows = facts.c_ratio == math.inf or (opening and facts.f_ratio == math.inf)
    return "the bound is infinite: the costs are too far apart" if overflows else ""


def _log(value: float) -> float:
    return max(1.0, math.log2(value))


@dataclass(frozen=True)
class Guarantee:
    """What an algorithm promises on one run: `spent` <= `factor` x `reference`."""

    claim: str  # a short name, the same on every instance
    statement: str
    factor: float
    not_applicable: str = ""  # the reason, if the instance is outside the guarantee
    in_expectation: bool = False  # about the mean of the trials, not about each
    asymptotic: bool = False  # an O() at constant 1, which no run can violate
    spent: float | None = None  # None stands for the run's cost
    reference: float | None = None  # None stands for the optimum
