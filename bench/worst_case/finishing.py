"""Choose the winner of a search, see what held it back, and shrink it. This runs in a worker."""

import math
from dataclasses import dataclass, replace

import numpy as np

from bench.worst_case.budget import Budget
from bench.worst_case.rating import Candidate, as_saved, best_of, draw_seeds, rate_as_saved
from bench.worst_case.target import SearchTarget
from generators.building.genome import GREATEST_COST, LEAST_COST, Genome
from solvers.problem.instance import Instance

_FINAL_TRIALS = 100
_FIRST_TRIALS = 12
_SHRINKING_EVALUATIONS = 400
_DIGITS = (1, 2, 3, 4, 6)  # to which the winner's costs are rounded, if its score survives that

# The winner's widest gaps between costs are widened, to see whether its score grows with them.
_GAPS = 3
_WIDENING = 100
_GROWTH = 1.1

# The share of its score that the winner keeps as it shrinks.
_KEPT = 0.999
_KEPT_DESPITE_NOISE = 0.9  # at least, if the score is sampled
_KEPT_IF_HELD = 0.1  # the size of a score that only the range of costs holds says little


@dataclass(frozen=True)
class Winner:
    candidate: Candidate
    still_rising: bool = False
    held_by_range: bool = False


def finish(
    target: SearchTarget,
    found: Candidate,
    members: list[Instance],
    drawn: list[Genome],
    seconds: float,
    seed: int,
) -> Winner:
    """The best of `found` and the starts: the hard families' `members`, and the best of those `drawn`.

    Shrinking it may take so many seconds, and never takes it below the score of a start.
    """
    seeds = draw_seeds(np.random.default_rng(seed), _FINAL_TRIALS)
    if found.failed:
        floor = math.inf
        winner = Winner(found)
    else:
        best = rate_as_saved(target, found.genome, seeds)
        starts = [*(_as_genome(target, each) for each in members), *drawn]
        rated = [_rate_if_near(target, each, seeds, best.score) for each in starts]
        # A member may have free or forbidden links, which the search does not ask an algorithm to handle.
        rivals = [each for each in rated if not each.failed]
        floor = max((each.score for each in rivals), default=0.0)
        winner = _with_limits(target, best_of([*rivals, best]), seeds)
    if not target.shrink or winner.candidate.obstacle:
        return winner
    least = max(floor, _least_after_shrinking(target, winner))
    shrinker = _Shrinker(target, winner.candidate, least, seeds, Budget(_SHRINKING_EVALUATIONS, seconds))
    return replace(winner, candidate=shrinker.shrink())


def _rate_if_near(target: SearchTarget, genome: Genome, seeds: list[int], aim: float) -> Candidate:
    """On all the seeds, unless the first of them show that its score is far below `aim`."""
    rated = rate_as_saved(target, genome, seeds[:_FIRST_TRIALS])
    hopeless = rated.score + 3 * rated.error < aim / 2 < math.inf
    return rate_as_saved(target, genome, seeds) if rated.sampled and not hopeless else rated


def _as_genome(target: SearchTarget, member: Instance) -> Genome:
    genome = Genome.of(member, target.needs)
    return genome if target.shrink else genome.padded(target.n, target.m)


def _with_limits(target: SearchTarget, best: Candidate, seeds: list[int]) -> Winner:
    """If wider costs raise the score, then either the range held it, or the search had further to go."""
    genome = Genome.of(as_saved(target, best.genome), target.needs)
    for wider in genome.widened(_GAPS, _WIDENING):
        rated = rate_as_saved(target, wider, seeds)
        if rated.exceeds(best, _GROWTH) and not rated.failed:
            costs = wider.costs[(wider.costs > 0) & (wider.costs < math.inf)]
            beyond_range = bool(costs.max() / costs.min() > GREATEST_COST / LEAST_COST)
            return Winner(best, still_rising=not beyond_range, held_by_range=beyond_range)
    return Winner(best)


def _least_after_shrinking(target: SearchTarget, winner: Winner) -> float:
    score = winner.candidate.score
    breaks_bound = bool(target.bound) and score > 1
    if winner.candidate.failed or breaks_bound:
        return score
    if winner.held_by_range and not target.bound:
        return max(_KEPT_IF_HELD * score, math.sqrt(score))
    return max(_KEPT * score - 2 * winner.candidate.error, _KEPT_DESPITE_NOISE * score)


class _Shrinker:
    """Takes clients and sites away, and then digits, for as long as the score stays at `least` or above."""

    def __init__(
        self, target: SearchTarget, best: Candidate, least: float, seeds: list[int], budget: Budget
    ) -> None:
        self._target = target
        self._best = best
        self._least = least
        self._seeds = seeds
        self._steps = budget.steps()
        # A score that rests on rare events may not show in the first trials, in a smaller instance either.
        self._early_aim = min(least, rate_as_saved(target, best.genome, seeds[:_FIRST_TRIALS]).score)

    def shrink(self) -> Candidate:
        size = None
        while size != (self._genome.n, self._genome.m):
            size = (self._genome.n, self._genome.m)
            self._drop_sites()
            self._drop_clients()
        for digits in _DIGITS:
            if self._try(self._genome.rounded(digits)):
                break
        return self._best

    @property
    def _genome(self) -> Genome:
        """With the links that the algorithm saw, so that a shortest path outlives the points along it."""
        return Genome.of(self._best.genome.instance(self._target.metric), self._target.needs)

    def _drop_sites(self) -> None:
        for site in reversed(range(self._genome.m)):
            smaller = self._genome.without_site(site)
            if ((smaller.costs[1:] < math.inf).sum(axis=1) >= smaller.k).all():
                self._try(smaller)

    def _drop_clients(self) -> None:
        """In ever shorter stretches, as delta debugging does."""
        length = self._genome.n
        while length := length // 2:
            for end in range(self._genome.n, length - 1, -length):
                if length < self._genome.n:
                    self._try(self._genome.without_clients(range(end - length, end)))

    def _try(self, genome: Genome) -> bool:
        """Make this the best if it scores enough."""
        if next(self._steps, None) is None:
            return False
        rated = _rate_if_near(self._target, genome, self._seeds, self._early_aim)
        enough = rated.score >= self._least and rated.failed == self._best.failed and not rated.obstacle
        if enough:
            self._best = rated
        return enough
