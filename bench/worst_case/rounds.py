"""One algorithm's search, as successive halving: many starts are annealed briefly, and the best for longer.

With a budget in evaluations, the tasks and their seeds do not depend on how many run at once.
"""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import cycle
from typing import Any, NamedTuple

from bench.workers.dispatch import Task, dispatch
from bench.workers.parallel import Backend
from bench.worst_case.annealing import Leg, anneal
from bench.worst_case.budget import Budget
from bench.worst_case.finishing import Winner, finish
from bench.worst_case.rating import Candidate, best_of
from bench.worst_case.starts import hard_members, rate_members, screen_random_starts
from bench.worst_case.target import SearchTarget
from solvers._support.seeds import derive_seed


class _Round(NamedTuple):
    legs: int
    heat: float  # as `anneal` takes it


_RANDOM_STARTS = 4
_FOR_STARTS = 1 / 3  # of the budget; many flaws show at once on the right start, and not at all near it
_ROUNDS = (_Round(8, 0.02), _Round(4, 0.02), _Round(2, 0.01), _Round(2, 0.002))
_RISE = 1.02  # the score is still rising if the last round raised it by this factor
_LEAST_SECONDS_TO_SHRINK = 5


class Search:
    """`show` is told how many of how many stages are done: the random starts, the rounds, and the finish."""

    def __init__(
        self,
        backend: Backend,
        target: SearchTarget,
        budget: Budget,
        seed: int,
        show: Callable[[int, int], None],
    ) -> None:
        self.evaluations = 0
        self._backend = backend
        self._target = target
        self._budget = budget
        self._seed = partial(derive_seed, seed, "search", target.algorithm.spec)
        self._members = hard_members(target, seed)
        self._drawn: list[Candidate] = []
        self._show = show
        self._stage = 0
        self._deadline = math.inf

    def run(self) -> Winner:
        population = self._starts()
        before = best_of(population)
        for each in _ROUNDS:
            if best_of(population).failed:
                break
            before = best_of(population)
            population = self._annealed(population, each)
        best = best_of(population)
        if best.obstacle:
            return Winner(best)
        winner = self._finished(best)
        rose = best.exceeds(before, _RISE) and not (best.failed or winner.held_by_range)
        return replace(winner, still_rising=winner.still_rising or rose)

    def _starts(self) -> list[Candidate]:
        """The hard families are scored whatever the budget, and the clock starts after them."""
        (members,) = self._gather([partial(rate_members, self._target, self._members, self._seed("members"))])
        self.evaluations += len(members)
        self._deadline = time.monotonic() + self._budget.seconds
        screens = [partial(screen_random_starts, self._target)] * self._width(_RANDOM_STARTS)
        self.evaluations += len(screens)  # each scores one instance beyond its budget
        self._drawn = self._run_legs(screens)
        return [*_ranked(members)[: _ROUNDS[0].legs - _RANDOM_STARTS], *self._drawn]

    def _annealed(self, population: list[Candidate], this_round: _Round) -> list[Candidate]:
        """A start that its leg did not improve stays in the population."""
        survivors = cycle(_ranked(population)[: this_round.legs])
        starts = [next(survivors) for _ in range(self._width(this_round.legs))]
        ends = self._run_legs(
            [partial(anneal, self._target, each.genome, this_round.heat) for each in starts]
        )
        return [best_of([end, start]) for start, end in zip(starts, ends, strict=True)]

    def _finished(self, best: Candidate) -> Winner:
        seconds = max(_LEAST_SECONDS_TO_SHRINK, self._budget.seconds / 4)
        drawn = [each.genome for each in self._drawn]
        task = partial(finish, self._target, best, self._members, drawn, seconds, self._seed("finish"))
        winner: Winner = self._gather([task])[0]
        self._stage = len(_ROUNDS) + 2
        self._tick()
        return winner

    def _width(self, legs: int) -> int:
        """Against the clock, no core is left idle."""
        return legs if self._budget.is_counted else max(legs, self._backend.width())

    def _run_legs(self, legs: Sequence[Callable[[Budget, int], Leg]]) -> list[Candidate]:
        budgets = self._shares(len(legs))
        tasks = [
            partial(leg, budgets[number], self._seed(self._stage, number)) for number, leg in enumerate(legs)
        ]
        results: list[Leg] = self._gather(tasks)
        self.evaluations += sum(each.evaluations for each in results)
        self._stage += 1
        return [each.best for each in results]

    def _shares(self, legs: int) -> list[Budget]:
        """The rounds that are left share the budget equally, and so do the legs of this one."""
        stages = len(_ROUNDS) + 1 - self._stage if self._stage else 1 / _FOR_STARTS
        turns = math.ceil(legs / self._backend.width())
        seconds = (self._deadline - time.monotonic()) / turns
        if not self._budget.is_counted:
            return [Budget(math.inf, seconds / stages)] * legs
        evaluations = math.ceil(max(0, self._budget.evaluations - self.evaluations) / stages)
        return [Budget(len(range(leg, evaluations, legs)), seconds) for leg in range(legs)]

    def _gather(self, functions: Sequence[Callable[[], Any]]) -> list[Any]:
        """Their results in their own order, whichever ends first."""
        results: dict[int, Any] = {}
        label = self._target.algorithm.text
        tasks = [
            Task(function, None, partial(results.__setitem__, number), attempts=1, label=label)
            for number, function in enumerate(functions)
        ]
        dispatch(self._backend, tasks, self._tick)
        return [results[number] for number in range(len(tasks))]

    def _tick(self, *_: int) -> None:
        self._show(self._stage, len(_ROUNDS) + 2)


def _ranked(candidates: list[Candidate]) -> list[Candidate]:
    return sorted(candidates, key=lambda each: -each.score)
