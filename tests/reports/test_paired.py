import numpy as np
import pytest
from scipy import stats

from reports.analysis.paired import comparisons, holm, over_the_best, signed_rank_p
from reports.analysis.ranking import rankings_of
from reports.analysis.scores import score
from tests.reports.synthetic import case, trials


def ranking_of(costs, **fields):
    cases = [case(str(index), **fields) for index in range(len(costs["a"]))]
    runs = [
        r
        for name, own in costs.items()
        for on, c in zip(cases, own, strict=True)
        for r in trials(on, name, c)
    ]
    return rankings_of(score(runs))[0]


@pytest.mark.parametrize(("size", "method"), [(1, "exact"), (6, "exact"), (50, "exact"), (200, "approx")])
def test_signed_ranks_agree_with_scipy(size, method):
    differences = np.random.default_rng(size).normal(0.2, 1, size)
    assert signed_rank_p(differences) == pytest.approx(stats.wilcoxon(differences, method=method).pvalue)


@pytest.mark.parametrize(("size", "method"), [(9, stats.PermutationMethod()), (120, "approx")])
def test_ties_and_zeros_agree_with_scipy(size, method):
    differences = np.random.default_rng(3).integers(-2, 4, size) * 1.0
    expected = stats.wilcoxon(differences[differences != 0], method=method).pvalue
    assert signed_rank_p(differences) == pytest.approx(expected)


def test_holm_by_hand():
    assert holm([0.04, 0.01, 0.03, 0.005]) == pytest.approx([0.06, 0.03, 0.06, 0.02])
    assert holm([0.6, 0.7]) == [1, 1]


def test_costs_are_compared_without_the_optimum_and_equal_ones_are_no_finding():
    costs = [100.0 * step for step in range(1, 9)]
    pairs = comparisons(ranking_of({"a": costs, "twin": costs, "dear": [2 * c for c in costs]}, lower=0))
    assert (pairs["a", "twin"].p, pairs["a", "twin"].wins) == (1, 0)
    versus = pairs["a", "dear"]
    assert (versus.factor, versus.wins, versus.p) == pytest.approx((2, 8, 3 * 2 / 2**8))
    assert versus.significant


def test_a_profile_divides_by_the_best_on_each_case():
    assert over_the_best(ranking_of({"a": [100, 600], "b": [400, 200]})) == {"a": [1, 3], "b": [1, 4]}
