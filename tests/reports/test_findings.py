import pytest

from reports.analysis.study import Study
from reports.findings import findings
from tests.reports.synthetic import THEOREM, case, flat, grid, results_of, trials


def told(results):
    return " ".join(findings(Study(results)))


@pytest.mark.parametrize(("instances", "verdict"), [(5, "is not significant"), (6, "is significant")])
def test_the_leader_is_named_with_an_honest_test(instances, verdict):
    cases = [case(str(index)) for index in range(instances)]
    text = told(flat([run for on in cases for run in trials(on, "slow", 300) + trials(on, "quick", 150)]))
    assert "quick ranks first, at 1.500 times" in text
    assert verdict in text


@pytest.mark.parametrize(("power", "verdict"), [(1, "clearly rises in 1 of 1"), (0, "no clear rise")])
def test_growth_is_judged_against_the_bound(power, verdict):
    def runs(n):
        return trials(case(str(n), n=n), "x", 200 * n**power, 201 * n**power, guarantees=[THEOREM])

    assert verdict in told(results_of(grid(runs, n=[10, 1000])))


def test_the_cost_spread_is_told_for_the_steepest_and_the_best():
    def runs(c_ratio):
        on = case(str(c_ratio))
        return trials(on, "steep", 100 * c_ratio) + trials(on, "level", 130)

    text = told(results_of(grid(runs, c_ratio=[2, 50])))
    assert "steep goes from 2.000 to 50.00, while that of level is 1.300 at both ends" in text


def test_a_tie_has_no_leader():
    cases = [case(str(index)) for index in range(3)]
    text = told(flat([run for on in cases for run in trials(on, "one", 150) + trials(on, "other", 150)]))
    assert "one and other tie for first" in text
