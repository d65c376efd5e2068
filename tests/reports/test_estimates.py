import math

import numpy as np
import pytest
from scipy import stats

from reports.analysis.estimates import Estimate, geometric_mean, mean
from reports.analysis.scores import completed, mean_over_instances, score, worst_over_instances
from reports.wording import confidence_text, number, ratio_text
from tests.reports.synthetic import case, stopped, trials


@pytest.mark.parametrize("size", [2, 3, 40])
def test_intervals_agree_with_scipy(size):
    values = np.random.default_rng(size).lognormal(size=size)
    plain, geometric = mean(values.tolist()), geometric_mean(values.tolist())
    assert (plain.low, plain.high) == pytest.approx(stats.ttest_1samp(values, 0).confidence_interval())
    assert geometric.value == pytest.approx(stats.gmean(values))
    expected = np.exp(stats.ttest_1samp(np.log(values), 0).confidence_interval())
    assert (geometric.low, geometric.high) == pytest.approx(expected)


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
    assert geometric_mean([2, 8], [math.inf, 9]).upper == math.inf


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
