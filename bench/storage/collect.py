"""Gather from the store the results that a plan asks for, and nothing else that it holds."""

import shlex
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bench.planning.plan import Plan, PlannedCase, PlannedPoint
from bench.storage.provenance import with_earlier
from bench.storage.records import CaseRecord, Layout, RunRecord
from bench.storage.store import Store, adversary_run
from reports.results import Case, Experiment, Point, Results, Run
from solvers.errors import InconsistencyError
from solvers.geometry import Geometry
from solvers.optimum import TOLERANCE


@dataclass(frozen=True)
class Entry:
    """One algorithm's trials on one case, and where the store keeps their details."""

    runs: list[Run]
    planned: PlannedCase
    layout: Layout | None
    sequence: str
    algorithm_key: str
    first_seed: int


@dataclass(frozen=True)
class Collected:
    results: Results
    entries: list[Entry]


def collect(store: Store, plan: Plan) -> Collected:
    """A case that lacks its optimum or any of its runs is left out whole, and counted as unfinished."""
    store.provenance_of_reads()  # what was read before may have been computed again since
    records = {key: store.case(key) or store.case(case.fallback or key) for key, case in plan.cases.items()}
    labels = defaultdict(set)
    for key, record in records.items():
        labels[record and record.name].add(plan.cases[key].label)

    entries: dict[str, dict[str, Entry]] = {}
    for key, planned in plan.cases.items():
        if (record := records[key]) and planned.trials:
            name = record.name if len(labels[record.name]) == 1 else f"{record.name} ({planned.label})"
            if found := _entries(store, plan, key, record, name):
                entries[key] = found

    experiments = []
    for name, points in plan.experiments:
        if finished := tuple(point for each in points if (point := _point(each, entries))):
            experiments.append(Experiment(name, finished))
    unfinished = sum(bool(case.trials) for case in plan.cases.values()) - len(entries)
    provenance = with_earlier(plan.provenance, store.provenance_of_reads())
    results = Results(plan.title, tuple(plan.algorithms), tuple(experiments), provenance, unfinished)
    return Collected(results, [entry for each in entries.values() for entry in each.values()])


def _point(planned: PlannedPoint, entries: dict[str, dict[str, Entry]]) -> Point | None:
    found = [entries.get(key, {}).get(text) for key in planned.cases for text in planned.algorithms]
    runs = tuple(run for entry in found if entry for run in entry.runs[: planned.trials])
    if not runs:
        return None
    case, coordinates = runs[0].case, dict(planned.coordinates)
    if "instance" in coordinates:
        coordinates["instance"] = case.instance
    coordinates.setdefault("k", int(case.k) if case.k.isdigit() else case.k)
    return Point(coordinates, runs)


def _entries(store: Store, plan: Plan, key: str, record: CaseRecord, name: str) -> dict[str, Entry] | None:
    planned, facts, layout = plan.cases[key], record.facts, store.layout(key)
    optimum = store.optimum(record.content, plan.solver)
    if optimum is None:
        return None
    case = Case(
        instance=name,
        family=planned.family,
        k=planned.k or (str(facts.k) if facts.k == facts.k_min else f"{facts.k_min}-{facts.k}"),
        order=planned.order,
        facts=facts,
        optimum=optimum.restore(record.groups),
        optimum_opening_cost=optimum.opening_cost,
        hard=planned.hard,
        geometry=_geometry(layout) if layout and planned.mapped else None,
        site_names=tuple(layout.site_names) if layout and planned.mapped else None,
    )
    refused = planned.fallback is not None and store.case(key) is None
    entries = {}
    for text, trials in planned.trials.items():
        algorithm = plan.algorithms[text]
        words = [*planned.arguments, *algorithm.arguments, "--trials", str(trials)]
        command = f"python -m bench.compare {shlex.join(words)}"
        seeds = (algorithm.seed(plan.seed, record.name, trial) for trial in range(trials))
        first_seed = next(seeds)
        stored = [
            store.run(*(adversary_run(key) if refused else (record.sequence, algorithm.key, first_seed)))
        ]
        if stored[0] and stored[0].randomized:
            stored += [store.run(record.sequence, algorithm.key, seed) for seed in seeds]
        runs = [_run(case, text, trial, each, command) for trial, each in enumerate(stored) if each]
        if len(runs) < len(stored):
            return None
        entries[text] = Entry(runs, planned, layout, record.sequence, algorithm.key, first_seed)
    return entries


def _run(case: Case, algorithm: str, trial: int, record: RunRecord, command: str) -> Run:
    run = Run(case, algorithm, trial, command=command, **vars(record))
    if run.cost < case.optimum.lower_bound * (1 - TOLERANCE):
        raise InconsistencyError(
            f"{algorithm} paid {run.cost!r} on {case.instance}, less than the proven lower bound "
            f"{case.optimum.lower_bound!r}. That is a bug in this suite, and this shows it: {command}"
        )
    return run


def _geometry(layout: Layout) -> Geometry | None:
    return (
        Geometry(np.array(layout.sites), np.array(layout.places), layout.spherical) if layout.sites else None
    )
