"""The work that workers do. Each function takes a recipe last, and returns records."""

import math
import time
from collections.abc import Sequence

import numpy as np

from bench.planning.algorithms import Algorithm
from bench.planning.origins import sequence_digest
from bench.planning.recipe import Recipe
from bench.running.connections import Tally
from bench.storage.records import CaseRecord, Connections, Layout, OptimumRecord, RunRecord
from bench.workers.worker import TimedOut, WorkerLost
from solvers.demands import merge_clients
from solvers.errors import InconsistencyError
from solvers.facts import Facts
from solvers.offline import solve
from solvers.online.cheapest import cheapest
from solvers.problem import Instance
from solvers.protocol import Declined
from solvers.referee import RuleViolation


def describe(with_layout: bool, recipe: Recipe) -> tuple[CaseRecord, Layout | None] | RunRecord:
    """Build the case. If its adversary cannot play against its algorithm, return the reason as a run."""
    try:
        instance = recipe.instance
    except (Exception, SystemExit) as error:
        if recipe.opponent is None:
            raise
        return _unfinished(recipe.opponent, error)
    demands = merge_clients(instance)
    record = CaseRecord(
        name=instance.name,
        content=demands.digest,
        sequence=sequence_digest(instance),
        checksum=recipe.checksum,
        facts=recipe.facts,
        notes=recipe.notes,
        groups=demands.of_arrival,
    )
    return record, _layout(instance) if with_layout else None


def find_optimum(
    solver: str, limit: float, cross_check: bool, checksum: float, recipe: Recipe
) -> OptimumRecord:
    instance = _rebuilt(recipe, checksum)
    found = solve(instance, solver, None if limit == math.inf else limit, cross_check=cross_check)
    multipliers = None
    if found.multipliers is not None:
        demands = merge_clients(instance)
        multipliers = np.empty(len(demands.k))
        multipliers[demands.of_arrival] = found.multipliers
    opening = math.fsum(instance.opening_costs[list(found.open)])
    return OptimumRecord(
        found.lower_bound,
        found.cost,
        opening,
        list(found.open),
        found.engine,
        found.seconds,
        limit,
        multipliers,
    )


def connect_optimum(open_sites: list[int], checksum: float, recipe: Recipe) -> Connections:
    """Each client's k nearest among `open_sites`."""
    instance = _rebuilt(recipe, checksum)
    sites, tally = np.array(open_sites), Tally(instance, set(open_sites))
    for place, k in zip(instance.arrivals.tolist(), instance.k.tolist(), strict=True):
        tally.add(place, k, set(sites[cheapest(instance.connection_costs[place, sites], k)].tolist()))
    return tally.connections()


def run_trials(
    algorithm: Algorithm, seeds: Sequence[int], with_answer: bool, checksum: float, recipe: Recipe
) -> list[tuple[RunRecord, Connections | None]]:
    instance = _rebuilt(recipe, checksum)
    return [_run(algorithm, instance, recipe.facts, seed, with_answer) for seed in seeds]


def lost_run(algorithm: Algorithm, error: WorkerLost) -> RunRecord:
    """The record of a run that took its worker with it."""
    if isinstance(error, TimedOut) and algorithm.plugin:
        return RunRecord("failed", f"stopped after {algorithm.plugin.limit:g} s; --run-limit allows longer")
    return RunRecord("failed", str(error))


def _run(
    algorithm: Algorithm, instance: Instance, facts: Facts, seed: int, with_answer: bool
) -> tuple[RunRecord, Connections | None]:
    try:
        with algorithm.playing(instance, seed) as start:
            began = time.perf_counter()
            referee = start()
            tally = Tally(instance, referee.open) if with_answer else None
            outcome = referee.play(tally.add if tally else None)
            seconds = time.perf_counter() - began - (tally.seconds if tally else 0)
    except (Exception, SystemExit) as error:
        return _unfinished(algorithm, error), None
    stated = None if algorithm.plugin else getattr(referee.algorithm, "guarantees", None)
    record = RunRecord(
        status="ok",
        opening_cost=outcome.opening_cost,
        connection_cost=outcome.connection_cost,
        seconds=seconds,
        randomized=outcome.randomized,
        open=outcome.open,
        guarantees=tuple(stated(facts)) if stated else (),
    )
    return record, tally.connections() if tally else None


def _unfinished(algorithm: Algorithm, error: BaseException) -> RunRecord:
    if isinstance(error, InconsistencyError):
        raise error
    if isinstance(error, Declined):
        return RunRecord("declined", str(error))
    if isinstance(error, RuleViolation):
        return RunRecord("failed", f"broke a rule at {error}")
    return RunRecord("failed", algorithm.plugin.explain(error) if algorithm.plugin else repr(error))


def _rebuilt(recipe: Recipe, checksum: float) -> Instance:
    if not math.isclose(recipe.checksum, checksum, rel_tol=1e-11):
        why = (
            f"{recipe.opponent.text} answered differently the second time; draw only from setting.rng"
            if recipe.opponent
            else "install the same versions of this package, numpy and networkx on every machine"
        )
        raise InconsistencyError(f"{recipe.origin.label} came out differently when built again: {why}")
    return recipe.instance


def _layout(instance: Instance) -> Layout:
    used, geometry = np.unique(instance.arrivals), instance.geometry
    return Layout(
        site_names=[instance.site_name(site) for site in range(instance.m)],
        opening_costs=instance.opening_costs.tolist(),
        place_names={str(place): instance.place_name(place) for place in used.tolist()},
        sites=geometry.sites.tolist() if geometry else None,
        places=geometry.places[used].tolist() if geometry else None,
        spherical=bool(geometry and geometry.spherical),
    )
