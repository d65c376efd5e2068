"""Every solver against enumeration."""

import numpy as np
import pytest

from solvers.offline import SOLVERS, solve
from solvers.offline.enumeration import enumerate_optimum
from solvers.problem import Instance
from tests.random_instances import awkward_instance
from tests.solvers.offline.instances import STYLES, cost_of, gapped_instance


def assert_exact(instance, solver):
    optimum, truth = solve(instance, solver), enumerate_optimum(instance).cost
    assert optimum.status == "optimal", instance
    assert optimum.cost == pytest.approx(truth, rel=1e-11, abs=0), instance
    assert optimum.cost == pytest.approx(cost_of(instance, optimum.open), rel=1e-13, abs=0), instance
    return optimum


@pytest.mark.parametrize("scale", [1e-9, 1, 1e9])
@pytest.mark.parametrize("solver", SOLVERS)
def test_ties_zeros_forbidden_links_and_mixed_k(solver, scale):
    for seed in range(60):
        assert_exact(awkward_instance(seed, max_sites=10, max_places=12, scale=scale), solver)


@pytest.mark.parametrize("style", STYLES)
@pytest.mark.parametrize("solver", SOLVERS)
def test_instances_that_the_bound_does_not_settle(solver, style):
    seeds = range({"textbook": 3, "highs": 10}.get(solver, 30))
    engines = {assert_exact(gapped_instance(seed, style), solver).engine for seed in seeds}
    assert engines - {"lagrangian"}, "no engine was exercised"
    assert solver == "auto" or engines <= {solver, "lagrangian"}


@pytest.mark.parametrize("solver", SOLVERS)
def test_everything_free(solver):
    optimum = solve(Instance(np.zeros(3), np.zeros((2, 3)), k=2), solver)
    assert (optimum.lower_bound, optimum.cost, optimum.status) == (0, 0, "optimal")


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_huge_cost_that_cannot_be_avoided(solver):
    assert_exact(Instance([1e20, 3e20, 1], [[1, 0, np.inf], [1e30, 2e30, 1.5e30]]), solver)


@pytest.mark.parametrize("solver", SOLVERS)
def test_the_order_of_arrivals_and_rows_changes_nothing(solver):
    instance = gapped_instance(4, "whole")
    rng = np.random.default_rng(0)
    rows, order = rng.permutation(len(instance.connection_costs)), rng.permutation(instance.n)
    shuffled = instance.replace(
        connection_costs=instance.connection_costs[rows],
        arrivals=rows.argsort()[instance.arrivals[order]],
        k=instance.k[order],
    )
    first, second = solve(instance, solver), solve(shuffled, solver)
    assert (first.cost, first.open, first.engine) == (second.cost, second.open, second.engine)
