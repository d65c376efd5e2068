import math
import re
import shlex
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from bench import find_worst_instances
from bench.planning.algorithms import resolve_algorithms
from bench.planning.sources import instance_digest
from bench.plugins.loading import Plugin
from bench.workers.parallel import this_process
from bench.worst_case.annealing import anneal
from bench.worst_case.budget import Budget
from bench.worst_case.finishing import finish
from bench.worst_case.rating import Candidate, draw_seeds, rate_as_saved
from bench.worst_case.rounds import Search
from bench.worst_case.target import SearchTarget
from generators import generate
from generators.building.genome import Genome
from solvers import run_online
from solvers.offline.checks.enumeration import enumerate_optimum
from solvers.online.nonmetric.onmfl import Onmfl
from solvers.online.nonmetric.quadrature import expectation
from solvers.problem.metric import detect_metric
from tests.commands import plugin, rows

FLAWED = Path(__file__).with_name("flawed_rules.py")


@pytest.fixture
def no_workers(monkeypatch):
    """Run searches and studies in this process: starting workers is most of a small search's time."""
    for module in ("bench.api", "bench.worst_case.search"):
        monkeypatch.setattr(f"{module}.open_backend", lambda *_: nullcontext(this_process()))


def target_for(text, n=8, m=9, needs=range(1, 2), metric=False, **settings):
    algorithm, *_ = resolve_algorithms([text], [Plugin.read(str(FLAWED), 60)])
    return SearchTarget(algorithm, n, m, needs, metric, **settings)


def annealed(target, evaluations):
    start = Genome.random(np.random.default_rng(0), target.n, target.m, target.needs)
    return anneal(target, start, 0.02, Budget(evaluations, math.inf), seed=0).best


def searched(target, evaluations):
    """In this process, which spares starting a worker."""
    return Search(this_process(), target, Budget(evaluations, math.inf), 0, lambda *_: None).run()


def ratio(instance, algorithm):
    return run_online(instance, algorithm).cost / enumerate_optimum(instance).cost


@pytest.mark.parametrize("metric", [False, True])
def test_greedy_is_driven_close_to_its_limit(metric):
    winner = searched(target_for("greedy", metric=metric, shrink=True), 800)
    assert 7.5 < winner.candidate.score <= 8
    assert not winner.held_by_range


def test_a_ratio_without_a_bound_is_found_named_and_shrunk():
    """One client opens a first site. For the next, a dear site hides a cheap one."""
    winner = searched(target_for("Coin", n=4, m=5, shrink=True), 100)
    assert winner.candidate.score > 1000
    assert winner.held_by_range
    assert (winner.candidate.genome.n, winner.candidate.genome.m) == (2, 3)


def test_the_least_search_scores_as_much_as_a_hard_family():
    winner = searched(target_for("primal-dual-k", metric=True, shrink=True), 1)
    assert winner.candidate.score >= ratio(generate("ladder", n=8), "primal-dual-k") > 3


def test_a_winner_that_wider_costs_in_the_range_would_beat_is_still_rising():
    """Here greedy pays 72 against 17. As the opening costs grow, its ratio tends to 8."""
    found = Candidate(Genome.of(generate("singletons", n=8), range(1, 2)), 72 / 17)
    winner = finish(target_for("greedy"), found, members=[], drawn=[], seconds=math.inf, seed=0)
    assert (winner.still_rising, winner.held_by_range) == (True, False)


@pytest.mark.parametrize("rule", ["Shortlist", "Gambler", "Quota", "Bargain", "Tolerant"])
def test_other_kinds_of_flaw_are_found(rule):
    assert searched(target_for(rule), 150).candidate.score > 1000


@pytest.mark.parametrize("rule", ["Saturated", "Snob"])
def test_a_flaw_is_found_in_metric_costs_though_nothing_near_it_scores_above_n(rule):
    assert searched(target_for(rule, needs=range(2, 3), metric=True), 300).candidate.score > 1000


def test_a_start_whose_score_rests_on_a_rare_event_is_still_shrunk(tmp_path):
    """One trial in fifty opens the dear site 1, and nothing needs site 2. The first twelve all miss that."""
    gamble = "sites = [0, 1] if self.setting.rng.random() < 0.02 else [0]"
    (algorithm,) = resolve_algorithms([], [Plugin.read(str(plugin(tmp_path, serve=gamble)), 60)])
    start = Genome(np.array([[1, 1e6, 5], [1, 1, 5]]), np.array([1]), range(1, 2))
    target = SearchTarget(algorithm, 1, 3, range(1, 2), metric=False, shrink=True)
    seeds = draw_seeds(np.random.default_rng(0), 100)
    assert rate_as_saved(target, start, seeds[:12]).score == 1
    winner = finish(target, Candidate(start, 1), members=[], drawn=[start], seconds=math.inf, seed=0)
    assert winner.candidate.score > 1000
    assert winner.candidate.genome.costs[0].tolist() == [1, 1e6]


@pytest.mark.usefixtures("no_workers")
def test_a_sampled_ratio_has_its_interval_and_other_classes_of_the_file_stay_out_of_its_summary(omfl):
    path = plugin(".", "coin", serve="self.setting.rng.random()")
    other = "class other(Mine):\n    name = 'other'\n    serve = lambda *_: Decision([0], [0])"
    path.write_text(f"{path.read_text()}\n{other}")
    printed = omfl("search --algorithms coin -n 1 -m 1 --evaluations 1 --trials 4 --plugin", path)
    assert "also searching other" in printed.err
    about_coin = printed.out.partition("other: ratio")[0]
    assert "that is the mean of 4 trials, with a 95% confidence interval from 1" in about_coin
    assert not re.search(r"^  other ", about_coin, re.M)


def test_a_count_of_evaluations_repeats_for_any_number_of_jobs():
    settings = {"n": 4, "m": 4, "k": "1-2", "metric": True, "evaluations": 60, "trials": 5}
    (one,), (two,) = (find_worst_instances("ommfl:base=meyerson", jobs=jobs, **settings) for jobs in (1, 2))
    assert instance_digest(one.instance) == instance_digest(two.instance)
    assert one.ratio == two.ratio
    assert (one.evaluations, one.instance.n, one.instance.m) == (60, 4, 4)


@pytest.mark.usefixtures("no_workers")
def test_the_printed_command_overwrites_no_report(omfl):
    omfl("compare --family star -n 2 --instances 1 --algorithms greedy --no-report --jobs 1")
    before = rows()
    printed = omfl("search --algorithms greedy -n 2 -m 2 --evaluations 1 --jobs 1").out
    (command,) = (line for line in printed.splitlines() if "bench.compare" in line)
    omfl("compare --no-report --jobs 1", *shlex.split(command)[3:])
    assert rows() == before


def test_mutants_keep_their_shape_their_k_and_the_triangle_inequality():
    rng = np.random.default_rng(0)
    genome, seen = Genome.random(rng, 5, 4, range(2, 4)), set()
    for _ in range(300):
        genome = genome.mutated(rng)
        instance = genome.instance(metric=True)
        assert detect_metric(instance.connection_costs).detail.startswith("the triangle inequality holds;")
        seen.add(tuple(instance.k))
    assert set(np.ravel(list(seen))) == {2, 3}
    assert len(seen) > 2


@pytest.mark.parametrize("algorithm", ["ommfl", "onmfl"])
@pytest.mark.usefixtures("no_workers")
def test_compare_reads_the_winner_back_to_the_same_ratio(omfl, algorithm):
    (worst,) = find_worst_instances(
        algorithm, n=4, m=3, k=2, metric=True, evaluations=30, trials=30, jobs=1, out="found"
    )
    omfl(f"compare --algorithms {algorithm} --trials 30 --no-report", worst.path)
    column = "expected_ratio" if algorithm == "onmfl" else "ratio"
    assert np.mean([float(row[column]) for row in rows()]) == pytest.approx(worst.ratio, rel=1e-12)
    assert len(rows()) == (30 if algorithm == "onmfl" else 1)


@pytest.mark.usefixtures("no_workers")
def test_an_earlier_winner_is_kept(omfl, tmp_path):
    for _ in range(2):
        omfl("search --algorithms greedy --time-limit 0.1 --jobs 1")
    assert len(list(tmp_path.glob("results/*.json"))) == 2


def test_declining_failing_and_hanging_are_reported(omfl):
    flags = [
        "--plugin",
        plugin(".", "raises", serve="1 / 0"),
        "--plugin",
        plugin(".", "hangs", start="time.sleep(99)"),
    ]
    printed = omfl("search --algorithms ommfl --time-limit 0.2 --run-limit 1 --jobs 1", *flags).out
    assert "ommfl: declined: it needs distances" in printed
    assert "raises: failed: ZeroDivisionError" in printed
    assert "hangs: failed: stopped after 1 s" in printed


def test_a_search_against_a_bound_scores_the_share_of_it_that_is_used():
    candidate = searched(
        target_for("primal-dual-k", 4, 4, range(3, 4), True, bound="theorem b"), 200
    ).candidate
    found = ratio(candidate.genome.instance(metric=True), "primal-dual-k")
    assert found > 1.2
    assert candidate.score == pytest.approx(found / (2 * (1 + 1 / 2 + 1 / 3) + 16))


def test_a_search_against_equation_5_scores_the_computed_cost_of_step_3():
    candidate = annealed(target_for("onmfl", needs=range(2, 3), bound="Equation 5"), 20)
    instance = candidate.genome.instance(metric=False)
    step_3 = expectation(instance, Onmfl).step_3_cost
    assert candidate.score == pytest.approx(step_3 / (enumerate_optimum(instance).cost / 16))
    assert step_3 > 0


@pytest.mark.usefixtures("no_workers")
def test_a_search_names_the_nearest_bound_or_says_why_there_is_none(omfl):
    printed = omfl(
        "search --algorithms cheapest-k,greedy,primal-dual-k --bound --time-limit 0.1 --jobs 1"
    ).out
    assert "Cheapest-k bound: held; it measures" in printed
    assert "greedy: it has no explicit bound" in printed
    assert "Theorem A does not apply: the costs are not metric; --metric may help" in printed


def test_a_winner_is_never_below_a_random_start():
    """greedy pays n^2 + n against 2n + 1 on `singletons`."""
    weak, strong = (Genome.of(generate("singletons", n=n), range(1, 2)) for n in (2, 8))
    target = replace(target_for("greedy"), shrink=True)
    winner = finish(target, Candidate(weak, 6 / 5), members=[], drawn=[strong], seconds=math.inf, seed=0)
    assert winner.candidate.score >= 72 / 17
