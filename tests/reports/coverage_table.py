"""How often the confidence intervals cover the long-run mean: `python -m tests.reports.coverage_table`.

A pool of real runs stands for the long run, so its mean is known exactly. Small studies are drawn from it
with replacement, and each is given its interval by the report's own code.
"""

import math
import sys
from collections import defaultdict
from statistics import fmean, geometric_mean, median

import numpy as np

from generators import generate
from generators.families import FAMILIES, is_hard
from generators.predictions.predictors import predict
from reports.analysis.estimates import geometric_mean_of_estimates
from reports.analysis.scores import Score, mean_over_instances
from reports.records import Case, Run
from solvers import Declined, solve
from solvers._support.seeds import derive_seed
from solvers._support.specs import options_of
from solvers.online import resolve
from solvers.online.nonmetric.quadrature import expectation
from solvers.referee.referee import Referee
from solvers.results.facts import Facts

ALGORITHMS = [
    "onmfl",
    "onmfl:thresholds=per-facility",
    "onmfl-repaired",
    "onmfl-lazy",
    "hedge",
    "berman-dasgupta",
    "meyerson-k",
    "ommfl:base=meyerson",
    "ommfl:base=predfl",  # which is `predfl` at k = 1
    "ommfl:base=jiang",
]
POOLED_TRIALS, POOLED_INSTANCES, STUDIES = 200, 40, 500


def scores(family, k, index, trials, algorithms=ALGORITHMS):
    """The score of each algorithm that runs on this instance."""
    sizes = {} if is_hard(family) else {"n": 60, "m": 20}
    sizes = {size: value for size, value in sizes.items() if size in options_of(FAMILIES[family])}
    instance = generate(family, **sizes, k=k, index=index)
    optimum = solve(instance)
    instance = predict(instance, "random", index, optimum.open)
    case = Case(instance.name, family, str(k), "given", Facts.of(instance), optimum)
    for name in algorithms:
        factory, runs = resolve(name), []
        try:
            computed = expectation(instance, factory)
            for trial in range(1 if computed else trials):
                referee = Referee(instance, factory, derive_seed(0, case.label, name, trial))
                played, stated = referee.play(), tuple(referee.algorithm.guarantees(case.facts))
                fields = {
                    key: getattr(played, key)
                    for key in ("opening_cost", "connection_cost", "open", "randomized")
                }
                runs.append(Run(case, name, trial, "ok", guarantees=stated, expectation=computed, **fields))
                if not played.randomized:
                    break
        except Declined:
            continue
        yield Score(case, name, tuple(runs))


def coverage(pool, size, estimate, truth):
    """The share of studies whose interval covers `truth`, among those that are given one; NaN if none is."""
    draws = np.random.default_rng(0).integers(len(pool), size=(STUDIES, size)).tolist()
    found = [estimate([pool[at] for at in drawn]) for drawn in draws]
    given = [each for each in found if not math.isnan(each.low)]
    return (
        fmean(each.low * (1 - 1e-9) <= truth <= each.high * (1 + 1e-9) for each in given)
        if given
        else math.nan
    )


def over_trials(pool, size):
    def estimate(runs):
        return Score(pool.case, pool.algorithm, tuple(runs)).ratio

    return coverage(pool.runs, size, estimate, fmean(run.ratio for run in pool.runs))


def over_instances(pool, size):
    ratios = [each.ratio for each in pool]
    return coverage(ratios, size, mean_over_instances, fmean(each.value for each in ratios))


def in_a_ranking(pool, size):
    ratios = [each.ratio for each in pool]
    return coverage(ratios, size, geometric_mean_of_estimates, geometric_mean(each.value for each in ratios))


def pools(family, algorithms=ALGORITHMS):
    """Many trials on one instance at each k from 1 to 3, and five trials on each of many instances."""
    return (
        [each for k in (1, 2, 3) for each in scores(family, k, k, POOLED_TRIALS, algorithms)],
        [each for index in range(POOLED_INSTANCES) for each in scores(family, 2, index, 5, algorithms)],
    )


def shares(long, wide):
    """For one algorithm on one family, the coverage of each kind of interval."""
    long = [each for each in long if len(each.runs) > 1]
    found = {f"{size} trials": fmean(over_trials(each, size) for each in long) for size in (3, 5, 10) if long}
    for size in (3, 5) if wide else ():
        found[f"{size} instances"] = over_instances(wide, size)
        found[f"a ranking on {size} instances"] = in_a_ranking(wide, size)
    return {kind: share for kind, share in found.items() if not math.isnan(share)}


def print_table(pooled):
    """A cell has the least coverage over trials, and then the least over instances, in percent."""
    print(f"| | {' | '.join(ALGORITHMS)} |\n|---|{'--:|' * len(ALGORITHMS)}")
    every = defaultdict(list)
    for family, both in pooled:
        cells = []
        for name in ALGORITHMS:
            found = shares(*([each for each in pool if each.algorithm == name] for pool in both))
            halves = ([found[kind] for kind in found if word in kind] for word in ("trials", "instances"))
            cells.append(" / ".join(f"{100 * min(each):.0f}" if each else "–" for each in halves))
            for kind, share in found.items():
                every[kind].append(share)
        print(f"| {family} | {' | '.join(cells)} |".replace("– / –", ""), flush=True)
    for kind, found in every.items():
        print(f"With {kind}, the least is {min(found):.1%} and the median {median(found):.1%}.")


if __name__ == "__main__":
    print_table((family, pools(family)) for family in sys.argv[1:] or FAMILIES)
