"""What every built-in algorithm owes, checked without the referee's books."""

import numpy as np
import pytest

from solvers.offline.enumeration import enumerate_optimum
from solvers.problem import Instance
from solvers.protocol import Declined
from solvers.run import run_online
from tests.random_instances import EVERY_ALGORITHM, awkward_instance, planar_instance

INSTANCES = [
    *(awkward_instance(seed, scale=[1, 1e-9, 1e9][seed % 3]) for seed in range(60)),
    *(planar_instance(seed) for seed in range(8)),
]

pytestmark = pytest.mark.parametrize("algorithm", EVERY_ALGORITHM)


def outcomes(algorithm):
    found = []
    for instance in INSTANCES:
        try:
            found.append((instance, run_online(instance, algorithm, seed=5)))
        except Declined as reason:
            if "cheapest sites" not in str(reason) and instance.metric.holds:
                raise
    assert len(found) > 20
    return found


def test_serves_every_client_and_pays_at_least_the_optimum(algorithm):
    for instance, outcome in outcomes(algorithm):
        paid = instance.opening_costs[list(outcome.open)].sum()
        for place, k, links in zip(instance.arrivals, instance.k, outcome.links, strict=True):
            assert len(set(links) & set(outcome.open)) >= k
            paid += instance.connection_costs[place, list(links)].sum()
        assert outcome.cost == pytest.approx(paid, rel=1e-12, abs=0)
        assert enumerate_optimum(instance).cost * (1 - 1e-12) <= outcome.cost < np.inf


def test_the_seed_decides_the_run(algorithm):
    for instance, outcome in outcomes(algorithm):
        assert run_online(instance, algorithm, seed=5 if outcome.randomized else 6) == outcome


def test_later_clients_do_not_change_earlier_decisions(algorithm):
    instance = planar_instance(3).replace(k=3)
    other = instance.replace(arrivals=np.where(np.arange(instance.n) < 12, instance.arrivals, 0))
    assert run_online(instance, algorithm).links[:12] == run_online(other, algorithm).links[:12]


def test_a_repeated_client_is_the_same_as_a_copy_of_its_row(algorithm):
    instance = planar_instance(2, places=6).replace(arrivals=np.arange(40) % 6, k=2)
    rows = instance.connection_costs[instance.arrivals]
    assert run_online(instance, algorithm) == run_online(
        Instance(instance.opening_costs, rows, k=2), algorithm
    )
