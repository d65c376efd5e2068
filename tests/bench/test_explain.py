import re

import numpy as np
import pytest

from bench.explaining.rounding import RoundingNarrator
from bench.explaining.story import Story
from bench.planning.algorithms import resolve_algorithms
from generators import generate, write_instance
from solvers import Instance, run_online
from solvers.online.nonmetric.onmfl_reference import OnmflReference
from solvers.referee.referee import Referee
from tests.commands import plugin

POINTS = generate("planar-uniform:n=12:m=14", k=2).replace(predictions=list(range(12)))


def told(instance, name, seed=0):
    (algorithm,) = resolve_algorithms([name], [])
    story = Story(instance, algorithm, seed)
    return story, list(story.scenes(clients=instance.n))


def awkward(seed):
    """Ties, free sites and links, forbidden links, mixed k, predictions and a site that exists."""
    rng = np.random.default_rng(seed)
    costs = rng.integers(0, 9, (8, 6)).astype(float)
    costs[np.arange(8), rng.integers(0, 6, 8)] = np.inf
    predictions = np.where(np.isinf(costs), -1, rng.random((8, 6))).argmax(axis=1).tolist()
    k = rng.integers(1, 4, 8)
    return Instance(rng.integers(0, 12, 6), costs, k=k, predictions=predictions, already_open=[0][: seed % 2])


@pytest.mark.parametrize(
    "name",
    [
        "onmfl",
        "onmfl:thresholds=per-facility:unit=0",
        "primal-dual-k",
        "primal-dual-k:discount=0.5",
        "foresight:floor=0.5",
        "ommfl:base=primal-dual",
        "ommfl:base=meyerson",
        "onmfl-repaired",
        "hedge",
    ],
)
def test_it_shows_the_run_of_run_online(name):
    for seed in range(8):
        instance = awkward(seed) if seed else POINTS
        story, _ = told(instance, name, seed)
        outcome = run_online(instance, name, seed)
        assert tuple(decision.connect for decision in story.decisions) == outcome.links
        opened = [site for decision in story.decisions for site in sorted(decision.open)]
        assert (*instance.already_open, *opened) == outcome.open
        assert story.cost == pytest.approx(outcome.cost, rel=1e-12)


class Diary(OnmflReference):
    """The literal algorithm, which notes the sites' fractions and what step 3 paid after each round."""

    def __init__(self, setting):
        super().__init__(setting)
        self.rounds = []

    def _step_3(self, g_prime):
        before = self.step_3_cost
        super()._step_3(g_prime)
        fractions = [fraction for _, _, fraction in self.graph.out_edges("root", data="fraction")]
        self.rounds.append((fractions, self.step_3_cost - before))


def test_the_rounds_of_onmfl_are_those_of_the_literal_algorithm(monkeypatch):
    rounds = []
    monkeypatch.setattr(RoundingNarrator, "_round", spying(RoundingNarrator._round, rounds))
    fallbacks = 0
    for seed in range(25):
        rng = np.random.default_rng(seed)
        instance = Instance(rng.uniform(3, 9, 8), rng.uniform(3, 9, (1 + seed % 2, 8)), k=1 + seed % 3)
        rounds.clear()
        told(instance, "onmfl", seed)
        literal = Referee(instance, Diary, seed)
        literal.play()
        for (after, parts), (fractions, step_3_cost) in zip(rounds, literal.algorithm.rounds, strict=True):
            assert after.openings.fractions == pytest.approx(fractions)
            cells = [pair for row in parts[0].rows for pair in ((row[1], row[3]), (row[4], row[6]))]
            paid = sum(float(cost) for cost, step in cells if step == "step 3")
            assert paid == pytest.approx(step_3_cost, abs=0.002)
            fallbacks += step_3_cost > 0
    assert fallbacks


def spying(method, calls):
    def spy(self, turn, before, after):
        calls.append((after, method(self, turn, before, after)))
        return calls[-1][1]

    return spy


def test_the_bids_of_a_case_worked_by_hand(omfl):
    write_instance(Instance([1, 5], [[3, 0]], arrivals=[0] * 3), "tiny.json")
    printed = " ".join(omfl("explain tiny.json --algorithms primal-dual-k").out.split())
    assert "1 0 3 3 6 5 1 The largest surplus is at site 1, which opens" in printed
    assert re.findall(r"so far is (\d+)", printed) == ["4", "9", "9"]
    assert "1.800 times the optimum" in printed

    printed = " ".join(omfl("explain tiny.json --algorithms foresight --clients-shown 1").out.split())
    assert "A bid now stands for 3 clients" in printed
    assert "2 more clients" in printed
    assert "Client 1" not in printed


def test_the_steps_of_ommfl_in_a_case_worked_by_hand():
    """The base opens site 0 for 4 + 1, and step 2 adds site 2. The base then opens that one too."""
    instance = Instance([4, 6, 5], [[1, 2, 9], [9, 10, 1]], k=2)
    _, (rule, first, second) = told(instance, "ommfl:base=primal-dual")
    assert "the base, primal-dual," in rule.parts[1]
    assert [row[3:] for row in first.parts[0].rows] == [("step 1", "step 1"), ("", ""), ("step 2", "step 3")]
    assert [row[3:] for row in second.parts[0].rows] == [("", "step 3"), ("", ""), ("", "step 1")]
    assert second.parts[1] == "The base opens site 2, which step 2 has already paid for."


def test_a_plug_in_is_shown_up_to_its_failure_and_bad_input_is_refused(omfl):
    start = "explain --family planar-uniform -n 3 -m 3"
    printed = omfl(start, "--plugin", plugin(".", serve="1 / (1 - client.place)"), status=2)
    assert "Client 0" in printed.out
    assert "failed at client 1: ZeroDivisionError" in printed.err
    assert "greedy on" in omfl(start, "--plugin", "mine.py", "--algorithms", "greedy").out
    assert "name an algorithm" in omfl(start, status=2).err
    assert "just one of" in omfl(start, "--algorithms", "greedy,onmfl", status=2).err
    assert "needs predictions" in omfl(start, "--algorithms", "follow", status=2).err
    assert "give an instance" in omfl("explain --algorithms greedy", status=2).err
