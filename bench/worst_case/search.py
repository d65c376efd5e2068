"""The public function behind `bench.search`."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path
from typing import Any

from bench.api import StrPath, compare_algorithms
from bench.cli.command import notify
from bench.cli.progress import progress_bar
from bench.planning.algorithms import Algorithm, resolve_algorithms
from bench.plugins.checking import checked_plugins
from bench.plugins.loading import Plugin
from bench.workers.parallel import open_backend
from bench.worst_case.budget import Budget
from bench.worst_case.finishing import Winner
from bench.worst_case.rating import as_saved
from bench.worst_case.rounds import Search
from bench.worst_case.target import NoBound, SearchTarget
from generators import write_instance
from generators.building.needs import parse_k
from reports.analysis.claims import Check
from reports.analysis.scores import Score
from reports.results import Results
from reports.selection import select
from reports.wording import confidence_text, in_own_folder, listing
from solvers._support.errors import InputError
from solvers._support.replacing import replacing
from solvers._support.worker import WorkerLost
from solvers.problem.instance import Instance

MAX_SITES = 16  # every candidate's optimum is found by trying all 2^m open sets
MAX_CLIENTS = 1000
_DEFAULT_SECONDS = 30
_STILL_RISING = "it was still rising when the search ended, so a longer search may find more"
_HELD_BY_RANGE = (
    "it was held by the range of costs, 1 to 10^9: it grows with wider ones, and may have no bound"
)


@dataclass(frozen=True)
class WorstCase:
    """The worst instance found for an algorithm, scored again on seeds that the search never saw.

    Printing it gives the ratio, any bound that was aimed at, and a command that repeats the result.

    Attributes:
        algorithm: Its name and options, as they were given.
        instance: The winner, or None if no instance could be scored.
        ratio: The mean over those seeds, or the computed expectation. It is NaN if there is a `problem`.
        problem: Why the algorithm declined or failed, or why it has no bound to aim at.
        evaluations: How many instances the search tried, in all jobs together.
        path: Where the winner was saved, if `out` was given.
        results: What `compare_algorithms` gives for the algorithm on the winner.
        check: In a search against bounds, the claim that came nearest to breaking.
        still_rising: Whether the search ended while it was still finding worse instances.
        held_by_range: Whether the algorithm does worse still on costs beyond the range that is searched.
    """

    algorithm: str
    instance: Instance | None = None
    ratio: float = math.nan
    problem: str = ""
    evaluations: int = 0
    path: Path | None = None
    results: Results | None = None
    check: Check | None = None
    still_rising: bool = False
    held_by_range: bool = False

    def __str__(self) -> str:
        found = self.problem or f"ratio {self.ratio:.6g}"
        effort = f", after {self.evaluations:,} instances" if self.evaluations else ""
        lines = [f"{self.algorithm}: {found}{effort}"]
        lines += self._sampling_error()
        if check := self.check:
            lines.append(
                f"{check.guarantee.claim}: {check.verdict}; it measures {check.measured.value:.6g} against "
                f"{check.guarantee.factor:.6g}, which is {check.share:.1%} of the bound"
            )
        if self.still_rising:
            lines.append(_STILL_RISING)
        if self.held_by_range:
            lines.append(_HELD_BY_RANGE)
        if self.path and self.results and self.instance:
            others = len(self.results.algorithms) > 1  # in the same plug-in file
            command = next(run.command for run in self.results.runs if run.algorithm == self.algorithm)
            lines += [
                f"saved as {self.path}, with n = {self.instance.n} and m = {self.instance.m}; "
                "this gives the same result:",
                f"  {in_own_folder(command)}",
                "",
                str(select(self.results, [self.algorithm]) if others else self.results),
            ]
        return "\n".join(lines)

    def _sampling_error(self) -> list[str]:
        if self.problem or not self.results:
            return []
        score = _score_of(self.algorithm, self.results)
        if score.computed or len(score.runs) == 1:
            return []
        interval = f"a 95% confidence interval from {confidence_text(score.ratio)}"
        return [f"that is the mean of {len(score.runs):,} trials, with {interval}"]


def find_worst_instances(
    algorithms: str | Sequence[str] = (),
    *,
    n: int = 8,
    m: int = 9,
    k: int | str = 1,
    metric: bool = False,
    bound: bool | str = False,
    evaluations: int | None = None,
    time_limit: float | None = None,
    shrink: bool = False,
    trials: int = 1000,
    seed: int = 0,
    plugins: Sequence[StrPath] = (),
    run_limit: float = 60,
    jobs: int | None = None,
    out: StrPath | None = None,
) -> list[WorstCase]:
    """Search by simulated annealing for the small instance on which each algorithm does worst.

    It starts from small members of the hard families, and from random costs on many scales.

    Args:
        algorithms: Names with options, such as "ommfl:base=meyerson". Each gets a search of its own.
        n: The number of clients, at most 1,000.
        m: The number of sites, at most 16, because every optimum is found by enumeration.
        k: How many sites a client needs. With a range such as "1-3", the search changes each client's k too.
        metric: Whether to keep the costs metric.
        bound: With True, raise the share that the algorithm uses of its own explicit bounds, and not its
            ratio. With the name of a claim, such as "Theorem B", aim at that one alone.
        evaluations: How many instances to try for each algorithm. The search then repeats exactly, whatever
            `jobs` is, unless a `time_limit` stops it first.
        time_limit: The seconds to search for each algorithm. Without `evaluations`, the default is 30.
        shrink: Whether to take from the winner the clients and sites that it does not need, as the command
            does. Otherwise it has exactly n clients and m sites.
        trials: On how many fresh seeds the winner is scored again, if its score was sampled.
        seed: From which all other seeds are derived.
        plugins: Files with your own algorithms, each of which is searched too.
        run_limit: The seconds allowed for one run of a plug-in.
        jobs: How many local processes to use; by default, one for each core.
        out: The folder in which each winner is saved as JSON. With None, nothing is written.

    Returns:
        One `WorstCase` for each algorithm, with the winning `instance` and its `ratio`, or a `problem`.

    Raises:
        InputError: No algorithm is named, or a size, a limit, a name or a plug-in cannot be used.

    Example:
        With three clients, the greedy algorithm never pays more than three times the optimum.

        >>> (worst,) = find_worst_instances("greedy", n=3, m=3, evaluations=50, jobs=1)
        >>> worst.instance.n, 1 <= worst.ratio <= 3
        (3, True)
    """
    needs = parse_k(k)
    if not (1 <= n <= MAX_CLIENTS and needs[-1] <= m <= MAX_SITES):
        raise InputError(
            f"the search needs 1 <= n <= {MAX_CLIENTS} and k <= m <= {MAX_SITES}, not {n=}, {m=}, k={k}"
        )
    if not (run_limit > 0 and trials >= 1):
        raise InputError("the run limit must be positive, and trials at least 1")
    budget = _budget(evaluations, time_limit)
    found = []
    with open_backend(jobs, None) as backend:
        loaded = checked_plugins([str(each) for each in plugins], run_limit, backend)
        for algorithm in _to_search([algorithms] if isinstance(algorithms, str) else algorithms, loaded):
            target = SearchTarget(algorithm, n, m, needs, metric, bound, shrink)
            try:
                with progress_bar("Searching") as show:
                    search = Search(backend, target, budget, seed, show)
                    winner = search.run()
            except WorkerLost as error:
                found.append(WorstCase(algorithm.text, problem=f"failed: {algorithm.explain(error)}"))
            else:
                judged = _judged(target, winner, _winner_name(target, k), trials, seed, out)
                found.append(replace(judged, evaluations=search.evaluations))
    return found


def _to_search(texts: Sequence[str], plugins: Sequence[Plugin]) -> list[Algorithm]:
    chosen = resolve_algorithms(texts, plugins)
    if not chosen:
        raise InputError("name an algorithm with --algorithms, or give a --plugin")
    named = resolve_algorithms(texts, plugins, every_plug_in=False)
    if named and (added := listing(each.text for each in chosen[len(named) :])):
        notify(f"also searching {added}, as every class of a plug-in is, unless its name starts with _")
    return chosen


def _budget(evaluations: int | None, time_limit: float | None) -> Budget:
    if evaluations is not None and not (evaluations >= 1 and evaluations % 1 == 0):
        raise InputError(f"evaluations must be a whole number, at least 1, not {evaluations}")
    if time_limit is not None and not 0 < time_limit < math.inf:
        raise InputError(f"the search's time limit must be positive and finite, not {time_limit:g}")
    if evaluations is None:
        return Budget(math.inf, time_limit or _DEFAULT_SECONDS)
    return Budget(evaluations, time_limit or math.inf)


def _winner_name(target: SearchTarget, k: int | str) -> str:
    parts = ["worst", str(target.algorithm.spec), f"n{target.n}", f"m{target.m}", f"k{k}"]
    if target.metric:
        parts.append("metric")
    if target.bound:
        parts.append("bound")
    return re.sub(r"[^\w.-]", "-", "-".join(parts))


def _judged(
    target: SearchTarget, winner: Winner, name: str, trials: int, seed: int, out: StrPath | None
) -> WorstCase:
    """Save the winner, and score it exactly as `bench.compare` would."""
    algorithm = target.algorithm
    best = winner.candidate
    if best.obstacle:
        return WorstCase(algorithm.text, problem=_with_advice(best.obstacle, target))
    instance = as_saved(target, best.genome).replace(name=name)
    path = None if out is None else _save(instance, Path(out).expanduser())
    settings: dict[str, Any] = {"algorithms": algorithm.text, "trials": trials, "seed": seed}
    if algorithm.plugins:
        settings["plugins"] = [each.path for each in algorithm.plugins]
        settings["run_limit"] = algorithm.plugins[0].limit
    results = compare_algorithms(path or instance, jobs=1, **settings)
    found = WorstCase(
        algorithm.text,
        instance,
        path=path,
        results=results,
        still_rising=winner.still_rising,
        held_by_range=winner.held_by_range,
    )
    return _with_score(found, results, target)


def _with_advice(obstacle: str, target: SearchTarget) -> str:
    if not target.metric and re.search("metric|distances", obstacle):
        return f"{obstacle}; --metric may help"
    return obstacle


def _save(instance: Instance, folder: Path) -> Path:
    """An earlier winner is never overwritten."""
    path = folder / f"{instance.name}.json"
    numbers = count(2)
    while path.exists():
        path = folder / f"{instance.name}-{next(numbers)}.json"
    with replacing(path) as temporary:
        write_instance(instance, temporary)
    return path


def _score_of(algorithm: str, results: Results) -> Score:
    runs = tuple(run for run in results.runs if run.algorithm == algorithm)
    return Score(runs[0].case, algorithm, runs)


def _with_score(found: WorstCase, results: Results, target: SearchTarget) -> WorstCase:
    score = _score_of(found.algorithm, results)
    if score.setback:
        return replace(found, problem=f"{score.setback.status}: {score.setback.reason}")
    try:
        check = target.nearest_claim(score) if target.bound else None
    except NoBound as reason:
        return replace(found, problem=str(reason))
    return replace(found, ratio=score.ratio.value, check=check)
