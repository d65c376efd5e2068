from itertools import product

import numpy as np
import pytest

from solvers.facts import Facts
from solvers.online.meyerson import Meyerson
from solvers.online.ommfl import Ommfl
from solvers.online.primal_dual import PrimalDual
from solvers.problem import Instance
from solvers.protocol import Client, Declined, Setting
from solvers.referee import Referee
from solvers.run import run_online
from tests.random_instances import awkward_instance, planar_instance

BASES = ["fotakis", "primal-dual", "meyerson"]


def line(clients, opening, sites=None, k=1):
    sites = np.array(sorted(set(clients)) if sites is None else sites)
    return Instance(np.broadcast_to(opening, len(sites)), abs(np.subtract.outer(clients, sites)), k=k)


@pytest.mark.parametrize(
    ("clients", "cost"), [([0, 30, 30, 30, 31], 291), ([0, 30, 31, 32, 33], 295), ([0, 60, 80, 200], 340)]
)
def test_fotakis_on_a_line(clients, cost):
    assert run_online(line(clients, 100), "ommfl").cost == cost


def test_primal_dual_on_a_line():
    assert run_online(line([0, 10, 10, 10], [1, 12]), "ommfl:base=primal-dual").cost == 23


class Coins:
    def __init__(self, values):
        self.values = iter(values)

    def random(self):
        return next(self.values)


def test_meyerson_expectation_on_a_line():
    # Every probability here is a multiple of 1/4, so this grid of coins gives the expectation exactly.
    instance, costs = line([0, 1, 3, 10], 4), []
    for coins in product([1 / 8, 3 / 8, 5 / 8, 7 / 8], repeat=3):
        setting = Setting(instance.opening_costs, 4, 1, None, Coins(coins))
        costs.append(run_online(instance, lambda _, setting=setting: Meyerson(setting)).cost)
    assert np.mean(costs) == 213 / 16


@pytest.mark.parametrize(
    ("coins", "opened"), [([0.24, 0.37], [1, 2]), ([0.26, 0.37], [2]), ([0.24, 0.38], [1])]
)
def test_meyerson_rounds_costs_up_to_classes(coins, opened):
    # Classes 3, 6 and 12. With q = 1/2, savings of 3 and 9 give probabilities 1/4 and 3/8.
    algorithm = Meyerson(Setting(np.array([3.0, 6, 7]), 2, 1, None, Coins(coins)), q=0.5)
    assert algorithm.serve(Client(np.array([0.0, 9, 9]), 1, 0)).open == [0]
    assert algorithm.serve(Client(np.array([12.0, 9, 0]), 1, 1)).open == opened


def literal_fotakis(instance):
    between, f = instance.metric.site_distances, instance.opening_costs.min()
    opened, unsatisfied = [], []
    for place in instance.arrivals:
        w = instance.connection_costs[place].argmin()
        unsatisfied.append(w)
        d = {u: min((between[u, j] for j in opened), default=np.inf) for u in unsatisfied}
        ball = [u for u in unsatisfied if between[w, u] <= d[w] / 10]
        potential = sum(d[u] for u in ball)
        if potential >= f:
            radii = [
                min(
                    r
                    for r in between[u, ball]
                    if sum(d[v] for v in ball if between[u, v] <= r) > potential / 2
                )
                for u in (ball if d[w] < f else [])
            ]
            opened.append(w if d[w] >= f else ball[np.argmin(radii)])
            unsatisfied = [u for u in unsatisfied if u not in ball]
    return tuple(opened)


@pytest.mark.parametrize("seed", range(25))
def test_fotakis_opens_what_the_literal_rule_opens(seed):
    rng = np.random.default_rng(seed)
    clients = rng.choice([0, 200, 500, 1000], 60) + rng.integers(0, 25, 60)
    instance = line(clients, rng.integers(50, 2000))
    assert run_online(instance, "ommfl").open == literal_fotakis(instance)


def literal_primal_dual(instance):
    f, opened, seen, links = instance.opening_costs, set(), [], []
    for place, k in zip(instance.arrivals, instance.k, strict=True):
        c = instance.connection_costs[place]
        seen.append((c, k))
        while sum(c[j] < np.inf for j in opened) < k:
            opened.add(min(set(range(len(f))) - opened, key=lambda j, c=c: (f[j] + c[j], j)))
        while True:
            bids = sum(np.maximum(sorted(row[list(opened)])[need - 1] - row, 0) for row, need in seen)
            surplus = [-np.inf if j in opened else bids[j] - f[j] for j in range(len(f))]
            if max(surplus) <= 0:
                break
            opened.add(int(np.argmax(surplus)))
        links.append(tuple(sorted(sorted(opened, key=lambda j, c=c: (c[j], j))[:k])))
    return opened, tuple(links)


@pytest.mark.parametrize("seed", range(100))
def test_primal_dual_does_what_the_literal_rule_does(seed):
    instance = awkward_instance(seed, max_sites=14, max_places=30)
    outcome = run_online(instance, PrimalDual)
    assert (set(outcome.open), outcome.links) == literal_primal_dual(instance)


@pytest.mark.parametrize("extra", ["nearest", "first"])
@pytest.mark.parametrize("base", BASES)
def test_equation_8_holds_against_the_base_run_alone(base, extra):
    for seed in range(30):
        instance = planar_instance(seed)
        referee = Referee(instance, lambda setting: Ommfl(setting, base, extra), seed)
        cost = referee.play().cost
        alone = run_online(instance.replace(k=1), f"ommfl:base={base}", seed).cost
        f, c = instance.opening_costs, instance.connection_costs
        factor = 2 + (instance.k.max() - 1) * (f.max() / f.min() + c.max() / c.min())
        stated = referee.algorithm.guarantees(Facts.of(instance))[0]
        assert (stated.reference, stated.factor) == pytest.approx((alone, factor))
        assert cost <= factor * alone


def test_extra_sites_are_the_cheapest_and_the_base_does_not_see_them():
    # The base opens 0; step 2 adds the cheap site at 100, which the base then opens itself, at no charge.
    instance = line([0, 100, 100], [5, 9, 1], sites=[0, 1, 100], k=2)
    outcome = run_online(instance, "ommfl:base=primal-dual")
    assert (outcome.open, outcome.opening_cost, outcome.connection_cost) == ((0, 2), 6, 300)


@pytest.mark.parametrize(("extra", "links"), [("nearest", (1, 2)), ("first", (0, 2))])
def test_extra_links(extra, links):
    assert run_online(line([0, 50, 70], 1, k=[1, 1, 2]), f"ommfl:extra={extra}").links[2] == links


def test_a_later_client_with_a_larger_k_opens_the_cheapest_closed_sites():
    assert run_online(line([0, 0], [1, 9, 7, 8], sites=[0, 1, 2, 3], k=[1, 3]), "ommfl").open == (0, 2, 3)


def test_fotakis_declines_without_site_distances():
    with pytest.raises(Declined, match="distances between sites"):
        run_online(Instance([1, 1], [[1, 100], [1, 1]]), "ommfl")


def test_bounds_are_infinite_when_a_client_sits_on_a_site():
    instance = line([0, 5], 3, k=2)
    stated = Referee(instance, Ommfl).algorithm.guarantees(Facts.of(instance))
    assert [each.not_applicable for each in stated] == ["the bound is infinite: c_min is 0"] * 2


def test_the_explicit_bound_is_not_claimed_where_only_rounding_makes_the_costs_metric():
    # Distant sites make a detour of 0 beside a link of 3 look like rounding, and the ratio is n.
    costs = np.hstack([3 - 3 * np.eye(40), np.zeros((40, 1)), np.full((40, 42), 1000)])
    instance = Instance([1] * 40 + [1.01] + [1] * 42, costs)
    referee = Referee(instance, PrimalDual)
    (bound,) = referee.algorithm.guarantees(Facts.of(instance))
    assert referee.play().cost > bound.factor * 1.01
    assert bound.not_applicable == "the costs are metric only up to rounding"
