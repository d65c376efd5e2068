"""A solver that is stopped gives a true interval, and bad arguments are refused."""

import math

import pytest

from solvers.errors import InputError
from solvers.offline import SOLVERS, solve
from tests.solvers.offline.instances import cost_of, gapped_instance


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_time_limit_gives_an_interval_and_never_a_false_proof(solver):
    instance = gapped_instance(1, "big-m", m=150, places=900)
    optimum = solve(instance, solver, time_limit=0.7)
    assert optimum.status == "bounded"
    assert optimum.cost == pytest.approx(cost_of(instance, optimum.open))


@pytest.mark.parametrize("limit", [0, -1, math.nan])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(InputError, match="time limit"):
        solve(gapped_instance(0), time_limit=limit)


def test_an_unknown_solver_is_refused_with_the_nearest():
    with pytest.raises(InputError, match="did you mean 'highs'"):
        solve(gapped_instance(0), "higs")
