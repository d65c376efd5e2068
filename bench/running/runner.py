"""Compute whatever a plan needs that the store does not hold yet."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from bench.cli import notify
from bench.planning.planner import Work
from bench.progress import progress_bar
from bench.running import tasks
from bench.storage.records import CaseRecord, Connections, Layout, OptimumRecord, RunRecord
from bench.storage.store import Store, adversary_run, optimum_owner, run_owner
from bench.workers.dispatch import Task, dispatch
from bench.workers.parallel import Backend
from solvers.offline import warm_up
from solvers.optimum import UNCONFIRMED

_BATCH_SECONDS = 0.2  # quick trials travel together, in batches of about this much work


class Runner:
    def __init__(self, work: Work, store: Store, backend: Backend) -> None:
        self._work, self._plan, self._store, self._backend = work, work.plan, store, backend
        self._claimed: set[tuple[object, ...]] = set()  # results that some task is already computing

    def describe(self) -> None:
        """Build every instance once, so that bad input shows before any long work starts."""
        for adaptive in (False, True):  # an adversary would take a bad file for its opponent's failure
            keys = [key for key, case in self._plan.cases.items() if bool(case.fallback) == adaptive]
            self._dispatch("Building", [task for key in keys for task in self._describe(key)])
        for note in dict.fromkeys(note for case in self._cases().values() for note in case.notes):
            notify(note)

    def run(self) -> None:
        cases = self._cases()
        largest_first = sorted(cases, key=lambda key: -cases[key].facts.n * cases[key].facts.m)
        optima = [task for key in largest_first for task in self._solve(key, cases[key])]
        runs = [
            task
            for key, case in cases.items()
            for text in self._plan.cases[key].trials
            for task in self._trials(key, case, text)
        ]
        # One worker compiles the solver while the others start on the runs.
        first = [Task(warm_up, None, lambda _: optima)] if optima else []
        self._dispatch("Running", first + runs, later=len(optima), quiet_for=0)
        self._dispatch("Connecting", [task for key in cases for task in self._connect(key, cases[key])])

    def _dispatch(self, title: str, work: list[Task], later: int = 0, quiet_for: float = 5) -> None:
        """`later` counts tasks that are sure to follow; the bar shows after `quiet_for` seconds."""
        if work:
            with progress_bar(title, after=quiet_for) as show:

                def tick(done: int, known: int) -> None:
                    self._store.commit()
                    show(done, max(known, len(work) + later))

                dispatch(self._backend, work, tick)

    def _cases(self) -> dict[str, CaseRecord]:
        return {key: case for key in self._plan.cases if (case := self._store.case(key))}

    def _claim(self, *key: object) -> bool:
        fresh = key not in self._claimed
        self._claimed.add(key)
        return fresh

    def _describe(self, key: str) -> Iterator[Task]:
        store, planned, recipe = self._store, self._plan.cases[key], self._work.recipes[key]
        with_layout = planned.answers or planned.mapped
        refusal = store.run(*adversary_run(key))
        if refusal and refusal.status == "declined":
            return
        if store.case(key) and (not with_layout or store.layout(key)):
            return

        def finish(result: tuple[CaseRecord, Layout | None] | RunRecord) -> None:
            if isinstance(result, RunRecord):
                store.put_run(*adversary_run(key), result)
                return
            store.put_case(key, result[0])
            if result[1]:
                store.put_layout(key, result[1])

        lost = partial(tasks.lost_run, recipe.opponent) if recipe.opponent else None
        yield Task(partial(tasks.describe, with_layout), recipe, finish, lost)

    def _solve(self, key: str, case: CaseRecord) -> Iterator[Task]:
        study = self._work.study
        known = self._store.optimum(case.content, self._plan.solver)
        settled = known and (_is_final(known) or known.time_limit >= study.time_limit)
        if settled or not self._claim(case.content):
            return

        def finish(found: OptimumRecord) -> None:
            self._store.put_optimum(case.content, self._plan.solver, _narrowed(found, known))

        solve = partial(tasks.find_optimum, study.solver, study.time_limit, study.cross_check, case.checksum)
        yield Task(solve, self._work.recipes[key], finish)

    def _trials(self, key: str, case: CaseRecord, text: str) -> Iterator[Task]:
        """The first trial, which shows whether the algorithm is randomized; and if so, the others."""
        store, planned, algorithm = self._store, self._plan.cases[key], self._work.algorithms[text]
        seed = partial(self._plan.algorithms[text].seed, self._plan.seed, case.name)
        first_seed = seed(0)

        def task(seeds: list[int]) -> Task:
            is_first = seeds == [first_seed]

            def finish(results: list[tuple[RunRecord, Connections | None]]) -> Iterator[Task] | None:
                for each, (run, connections) in zip(seeds, results, strict=True):
                    if connections is not None:
                        store.put_connections(case.sequence, run_owner(algorithm.key, each), connections)
                    store.put_run(case.sequence, algorithm.key, each, run)
                return others(results[0][0]) if is_first else None

            run = partial(tasks.run_trials, algorithm, seeds, is_first and planned.answers, case.checksum)
            recipe = self._work.recipes[key]
            return Task(
                run, recipe, finish, lambda error: [(tasks.lost_run(algorithm, error), None)] * len(seeds)
            )

        def others(first: RunRecord) -> Iterator[Task]:
            seeds = []
            for each in map(seed, range(1, planned.trials[text] if first.randomized else 1)):
                run = store.run(case.sequence, algorithm.key, each)
                if (not run or run.status == "failed") and self._claim(case.sequence, algorithm.key, each):
                    seeds.append(each)
            size = 1 if algorithm.plugin or not seeds else 1 + int(_BATCH_SECONDS / (first.seconds + 1e-4))
            return (task(seeds[start : start + size]) for start in range(0, len(seeds), size))

        first = store.run(case.sequence, algorithm.key, first_seed)
        unanswered = planned.answers and not store.has_connections(
            case.sequence, run_owner(algorithm.key, first_seed)
        )
        if not first or first.status == "failed" or (first.status == "ok" and unanswered):
            yield task([first_seed])
        else:
            yield from others(first)

    def _connect(self, key: str, case: CaseRecord) -> Iterator[Task]:
        found = self._plan.cases[key].answers and self._store.optimum(case.content, self._plan.solver)
        if found and not self._store.has_connections(case.sequence, owner := optimum_owner(found.open)):
            connect = partial(tasks.connect_optimum, found.open, case.checksum)
            yield Task(
                connect, self._work.recipes[key], partial(self._store.put_connections, case.sequence, owner)
            )


def _is_final(found: OptimumRecord) -> bool:
    return found.restore().status == "optimal" and not found.engine.endswith(UNCONFIRMED)


def _narrowed(found: OptimumRecord, known: OptimumRecord | None) -> OptimumRecord:
    """A second attempt that is stopped too keeps the better of each bound."""
    if known is None or found.restore().status == "optimal":
        return found
    best = known if known.cost < found.cost else found
    lower = min(best.cost, max(found.lower_bound, known.lower_bound))
    return replace(found, lower_bound=lower, cost=best.cost, opening_cost=best.opening_cost, open=best.open)
