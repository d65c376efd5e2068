import numpy as np
import pytest

from generators import generate
from generators.adversary import adaptive_arrivals
from generators.orders import ORDERS, reorder
from solvers.demands import merge_clients
from solvers.offline import solve
from solvers.online import ALGORITHMS
from solvers.problem import Instance
from solvers.protocol import Declined
from solvers.referee import Referee
from solvers.run import run_online
from tests.random_instances import awkward_instance


def clients(instance):
    return list(zip(instance.arrivals.tolist(), instance.k.tolist(), strict=True))


@pytest.mark.parametrize("order", [name for name in ORDERS if name != "sampled"])
def test_reordering_keeps_the_clients_and_their_k(order):
    for instance in map(awkward_instance, range(40)):
        moved = reorder(instance, order)
        assert sorted(clients(moved)) == sorted(clients(instance))
        assert merge_clients(moved).digest == merge_clients(instance).digest


def test_random_orders_follow_the_seed():
    instance = generate("planar-uniform", n=1000, m=5, k="1-3")
    for order in ("random", "sampled"):
        assert clients(reorder(instance, order, 1)) == clients(reorder(instance, order, 1))
        assert clients(reorder(instance, order, 1)) != clients(reorder(instance, order, 2))
    sampled = set(clients(reorder(instance, "sampled")))
    assert sampled < set(clients(instance))
    assert len(sampled) == pytest.approx(1000 * (1 - 1 / np.e), rel=0.05)


@pytest.mark.parametrize(("order", "pick"), [("farthest", max), ("nearest", min)])
def test_traversals_agree_with_choosing_one_client_at_a_time(order, pick):
    for seed in range(60):
        instance = awkward_instance(seed, max_places=12)
        rows, waiting, homes, chosen = instance.connection_costs, clients(instance), [], []
        while waiting:
            chosen.append(
                pick(waiting, key=lambda client, r=rows, h=homes: min(r[client[0], h], default=np.inf))
            )
            waiting.remove(chosen[-1])
            homes.append(rows[chosen[-1][0]].argmin())
        assert clients(reorder(instance, order)) == chosen


def test_clusters_arrive_one_after_another():
    points = np.array([0, 100, 1, 200, 101, 2, 201])
    instance = Instance(np.ones(7), abs(points - points[:, None]))
    assert points[reorder(instance, "clusters").arrivals].tolist() == [0, 1, 2, 200, 201, 100, 101]


def against(instance, algorithm):
    return adaptive_arrivals(instance, Referee(instance, ALGORITHMS[algorithm]))


def test_the_adversary_moves_on_when_a_site_opens_and_stays_when_none_does():
    points = np.array([0, 9, 100])
    instance = Instance([10, 10, 10], abs(points - points[:, None]), [0, 1, 2] * 2)
    assert against(instance, "greedy").arrivals.tolist() == [0, 2, 1, 1, 1, 1]
    assert against(instance, "primal-dual-k").arrivals.tolist() == [0, 2, 1, 1, 0, 0]


def test_the_adversary_is_worse_for_greedy_than_the_given_order():
    given = generate("planar-uniform", n=150, m=15, k="1-2")
    adaptive = against(given, "greedy")
    assert (adaptive.n, adaptive.k.max()) == (150, 2)
    ratios = [run_online(each, "greedy").cost / solve(each).cost for each in (given, adaptive)]
    assert ratios[1] > 1.5 * ratios[0]


def test_the_adversary_refuses_a_randomized_algorithm():
    with pytest.raises(Declined, match="deterministic"):
        against(generate("planar-uniform", n=5, m=3), "onmfl")
