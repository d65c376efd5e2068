"""Simulated annealing on small instances, toward an algorithm's worst ratio. This runs in a worker."""

import math
import time
from dataclasses import dataclass
from statistics import fmean

import numpy as np

from bench.planning.algorithms import Algorithm
from generators.genome import Genome
from solvers.offline.enumeration import enumerate_optimum
from solvers.problem import Instance
from solvers.protocol import Declined

_ROUNDS = 5  # all but the last start afresh; the last refines the best
_HOT, _COLD = 0.02, 1e-5  # the relative loss of ratio that a step typically may cost
_TRIALS = 16  # seeds behind a randomized algorithm's score during a round
_JUDGING_TRIALS = 200  # and when rounds are compared
_STEPS_ON_SEEDS = 40  # then new ones are drawn, so that the instance does not adapt to them


@dataclass(frozen=True)
class Quarry:
    algorithm: Algorithm
    n: int
    m: int
    needs: range
    metric: bool


@dataclass(frozen=True)
class Catch:
    instance: Instance
    score: float  # infinite if the algorithm failed on it, and 0 if it declined
    evaluations: int
    declined: str  # the reason, if it declined every instance


def evolve(quarry: Quarry, seconds: float, seed: int) -> Catch:
    return _Annealer(quarry, seed).run(seconds)


class _Annealer:
    def __init__(self, quarry: Quarry, seed: int) -> None:
        self._quarry = quarry
        self._rng = np.random.default_rng(seed)
        self._evaluations = 0
        self._randomized = False
        self._declined = ""

    def run(self, seconds: float) -> Catch:
        quarry, end = self._quarry, time.monotonic() + seconds
        found: list[tuple[float, Genome]] = []
        for left in range(_ROUNDS, 0, -1):
            if left > 1:
                start, heat = Genome.random(self._rng, quarry.n, quarry.m, quarry.needs), _HOT
            else:
                start, heat = max(found, key=lambda each: each[0])[1], _HOT / 10
            score, genome = self._anneal(start, heat, (end - time.monotonic()) / left)
            if score < math.inf:
                score = self._score(genome, self._seeds(_JUDGING_TRIALS))
            found.append((score, genome))
            if score in (0, math.inf) or time.monotonic() > end:
                break
        score, genome = max(found, key=lambda each: each[0])
        return Catch(
            genome.instance(quarry.metric), score, self._evaluations, "" if score else self._declined
        )

    def _anneal(self, genome: Genome, heat: float, seconds: float) -> tuple[float, Genome]:
        seeds = self._seeds(_TRIALS)
        score, began = self._score(genome, seeds), time.monotonic()
        best = score, genome
        while score < math.inf and (elapsed := time.monotonic() - began) < seconds:
            if self._randomized and self._evaluations % _STEPS_ON_SEEDS == 0:
                seeds = self._seeds(_TRIALS)
                score = self._score(genome, seeds)
            else:
                child = genome.mutated(self._rng)
                temperature = heat * (_COLD / heat) ** (elapsed / seconds)
                if (new := self._score(child, seeds)) >= score * self._rng.random() ** temperature:
                    score, genome = new, child
            if score > best[0] or self._randomized:  # a randomized algorithm's best score is its luckiest
                best = score, genome
        return best

    def _seeds(self, count: int) -> list[int]:
        return [int(each) for each in self._rng.integers(2**63, size=count)]

    def _score(self, genome: Genome, seeds: list[int]) -> float:
        """The mean ratio over `seeds`."""
        self._evaluations += 1
        instance, costs = genome.instance(self._quarry.metric), []
        for seed in seeds:
            try:
                with self._quarry.algorithm.playing(instance, seed) as start:
                    outcome = start().play()
            except Declined as reason:
                self._declined = str(reason)
                return 0.0
            except (Exception, SystemExit):
                return math.inf
            costs.append(outcome.cost)
            if not outcome.randomized:
                break
            self._randomized = True
        return fmean(costs) / enumerate_optimum(instance).cost
