import math

import numpy as np
import pytest
from scipy import stats

from reports.analysis.estimates import Estimate, geometric_mean, geometric_mean_of_estimates, mean
from reports.analysis.scores import completed, mean_over_instances, score, worst_over_instances
from reports.analysis.student import critical_value
from reports.wording import confidence_text, number, ratio_text
from solvers.results.expectation import Expectation
from tests.reports import coverage_table
from tests.reports.synthetic import case, stopped, trials


@pytest.mark.parametrize("confidence", [0.5, 0.95, 0.999])
def test_critical_values_agree_with_scipy(confidence):
    degrees = [*range(1, 120), 999, 1000, 20_001, 100_000]
    found = [critical_value(confidence, each) for each in degrees]
    assert found == pytest.approx(stats.t.ppf((1 + confidence) / 2, degrees), rel=1e-8)


@pytest.mark.parametrize("size", [2, 3, 40])
def test_intervals_agree_with_scipy(size):
    values = 1 + np.random.default_rng(size).lognormal(size=size)
    plain, geometric = mean(values.tolist()), geometric_mean(values.tolist())
    assert (plain.low, plain.high) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    assert geometric.value == pytest.approx(stats.gmean(values))
    low, high = stats.ttest_1samp(np.log(values), 0).confidence_interval()
    centre, reach = (low + high) / 2, (high - low) / 2
    assert (geometric.low, geometric.high) == pytest.approx(
        np.exp([low, high + reach * min(1, reach / centre)])
    )


def test_one_observation_has_no_confidence_interval():
    assert math.isnan(mean([2.0]).low)
    assert confidence_text(mean([2.0])) == ""


def test_the_ratio_is_a_mean_over_trials_then_a_maximum():
    scores = score(trials(case("a"), "x", 100, 900) + trials(case("b"), "x", 600, 600))
    ratios = [each.ratio for each in scores]
    assert worst_over_instances(ratios).value == 6  # not 9, the worst trial
    assert mean_over_instances(ratios).value == 5.5


def test_the_worst_ratio_spans_what_every_unproven_optimum_allows():
    scores = score(trials(case("a"), "x", 300) + trials(case("b", lower=50), "x", 200))
    assert ratio_text(worst_over_instances([each.ratio for each in scores])) == "[3.000, 4.000]"


def test_a_lower_bound_of_zero_gives_an_endless_interval():
    (only,) = score(trials(case(lower=0), "x", 200, 400))
    assert ratio_text(only.ratio) == "[3.000, inf]"
    assert geometric_mean_of_estimates([Estimate(2, math.inf), Estimate(8, 9)]).upper == math.inf


def test_one_failed_trial_voids_the_score():
    on = case()
    assert not completed(score(trials(on, "x", 100) + stopped(on, "x", "failed", trial=1)))


def test_intervals_are_rounded_outward():
    assert ratio_text(Estimate(1.23391, 1.23401)) == "[1.233, 1.235]"


@pytest.mark.parametrize(
    ("value", "text"), [(1, "1.000"), (27.816, "27.82"), (123456.7, "123457"), (2e-7, "2.000e-07"), (0, "0")]
)
def test_numbers_have_four_significant_digits(value, text):
    assert number(value) == text


@pytest.mark.parametrize("cost", [100, 300])
def test_equal_trials_still_get_an_interval(cost):
    (only,) = score(trials(case(), "x", *[cost] * 5))
    # Two sites are open. Each costs an eighth of the total, and they share what is paid above the optimum.
    least, hidden, scale = cost / 8 / 5**0.5, (cost - 100) / 2**0.5, stats.t.ppf(0.975, 4) / 5**0.5 / 100
    assert only.ratio.reaches == pytest.approx((scale * least, scale * math.hypot(least, hidden)))


def test_equal_instances_get_the_interval_of_their_trials_or_none():
    assert math.isnan(mean_over_instances([Estimate(2, 2)] * 4).low)
    assert mean_over_instances([Estimate(2, 2, 1.8, 3)] * 4).reaches == pytest.approx((0.2, 1))
    near = [Estimate(value, value, value - 0.2, value + 1) for value in (2, 2, 2, 2.001)]
    assert mean_over_instances(near).reaches == pytest.approx((0.1, 0.5))


def test_a_computed_expectation_stands_in_for_the_trials():
    computed = Expectation(cost=1200, error=6, opening_cost=700)
    (only,) = score(trials(case(lower=80), "x", 200, 210, expectation=computed))
    assert only.ratio.ends == pytest.approx((12, 15, 11.94, 15.075))
    assert (only.cost, only.average("opening_cost"), only.average("connection_cost")) == (1200, 700, 500)


@pytest.mark.parametrize(
    ("family", "k", "algorithm"),
    [  # Student's t alone covers each of these less than 60% of the time.
        ("far-cheap", 2, "onmfl-repaired"),
        ("far-cheap", 2, "onmfl:thresholds=per-facility"),
        ("fotakis-tree", 1, "onmfl-lazy"),
        ("halving", 1, "hedge"),
    ],
)
def test_five_trials_cover_a_mean_that_rests_on_rare_runs(family, k, algorithm):
    (pool,) = coverage_table.scores(family, k, k, 200, [algorithm])
    assert coverage_table.over_trials(pool, 5) >= 0.9
