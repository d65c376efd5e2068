"""Records in and out of the results store."""

import json
import sqlite3
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from bench.planning.fingerprint import digest
from bench.planning.plan import Plan
from bench.storage.cells import from_cells, number, to_cells
from bench.storage.packing import as_text, pack_array, pack_layout, unpack_array, unpack_layout
from bench.storage.records import (
    LINK,
    CaseRecord,
    Connections,
    OptimumRecord,
    PrefixRecord,
    RunRecord,
    SitesAndPlaces,
)
from reports.records import Shuffles
from solvers.results.expectation import Expectation
from solvers.results.facts import Facts


class LinksKey(NamedTuple):
    """Where the store keeps a solution's connections."""

    sequence: str
    owner: str  # the run, or the optimum's open sites


class ShufflesKey(NamedTuple):
    """Shuffles belong to an algorithm's first trial, and are deleted when that is run again."""

    sequence: str
    algorithm: str
    seed: int
    orders: int


_ADVERSARY = {
    "algorithm": "adversary",
    "seed": 0,
}  # beside a case's key, the key of why it could not be built


def run_links(case: CaseRecord, shared: bool, algorithm: str, seed: int) -> LinksKey:
    return LinksKey(case.scope(shared), f"{algorithm}:{seed}")


def optimum_links(case: CaseRecord, open_sites: Sequence[int]) -> LinksKey:
    return LinksKey(case.sequence, as_text(list(open_sites)))


def shuffles_key(plan: Plan, case: CaseRecord, shared: bool, text: str) -> ShufflesKey:
    algorithm = plan.algorithms[text]
    seed = algorithm.seed(plan.seed, case.name, trial=0)
    return ShufflesKey(case.scope(shared), algorithm.key, seed, plan.shuffled_orders(algorithm, case.facts))


def reference_digest(solution: Sequence[int] | None) -> str:
    return digest(solution) if solution else ""


class Store:
    """A record is written after all that belongs to it, so a commit at any moment leaves it whole."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.row_factory = sqlite3.Row
        self._study: int | None = None
        self._read_from: set[int] = set()  # the studies that computed what was read so far

    def commit(self) -> None:
        self._connection.commit()

    def put_plan(self, plan: Plan) -> None:
        """Make `plan` the folder's current study. Work stored from now on is credited to it."""
        self._study = self._put("studies", plan=as_text(plan))
        self.commit()

    def plan(self) -> Plan | None:
        row = self._connection.execute("SELECT plan FROM studies ORDER BY id DESC LIMIT 1").fetchone()
        return Plan.from_json(json.loads(row[0])) if row else None

    def provenance_of_reads(self) -> list[dict[str, str]]:
        """The provenance of each study that computed something read since the last call, oldest first."""
        studies = sorted(self._read_from)
        self._read_from.clear()
        query = "SELECT json_extract(plan, '$.provenance') FROM studies WHERE id = ?"
        return [json.loads(self._connection.execute(query, (each,)).fetchone()[0]) for each in studies]

    def forget(self, case: CaseRecord, solver: str, algorithms: Iterable[str]) -> None:
        """Delete what earlier studies computed for `case` with this solver and these algorithms."""
        earlier = f"study IS NOT {self._study}"
        if found := self.optimum(case.content, solver):
            sequence, owner = optimum_links(case, found.open)
            self._delete("answers", earlier, sequence=sequence, owner=owner)
        self._delete("errors", earlier, sequence=case.scope(shared=False))
        self._delete("optima", earlier, content=case.content, solver=solver)
        self._delete("prefixes", earlier, sequence=case.sequence, solver=solver)
        for algorithm in algorithms:
            for scope in map(case.scope, (True, False)):
                self._delete("runs", earlier, sequence=scope, algorithm=algorithm)
                self._delete("expectations", earlier, sequence=scope, algorithm=algorithm)
                self._delete("shuffles", earlier, sequence=scope, algorithm=algorithm)

    def put_case(self, spec_key: str, built: tuple[CaseRecord, SitesAndPlaces | None] | RunRecord) -> None:
        """Keep the case, or the run that says why an adversary could not build it."""
        self._delete("cases", recipe=spec_key)
        self._delete("layouts", recipe=spec_key)
        self._delete("runs", sequence=spec_key, **_ADVERSARY)
        if isinstance(built, RunRecord):
            self._put_run(built, sequence=spec_key, **_ADVERSARY)
            return
        case, layout = built
        if layout:
            self._put("layouts", recipe=spec_key, layout=pack_layout(layout))
        row = to_cells(case, groups=pack_array(case.groups, "<i4"))
        self._put("cases", recipe=spec_key, **row)

    def case(self, spec_key: str) -> CaseRecord | None:
        if not (row := self._get("cases", recipe=spec_key)):
            return None
        return from_cells(CaseRecord, row, groups=unpack_array(row["groups"], "<i4").astype(np.int64))

    def current_case(self, plan: Plan, spec_key: str) -> CaseRecord | None:
        """The case, unless its order or predictions came from a solution that has since been replaced."""
        case = self.case(spec_key)
        return (
            case
            if case and case.guidance == reference_digest(self.reference_solution(plan, spec_key))
            else None
        )

    def reference_solution(self, plan: Plan, spec_key: str) -> list[int] | None:
        """The open sites that a case is built from, if it needs any and they are known."""
        key = plan.cases[spec_key].guide
        case = self.case(key) if key else None
        found = self.optimum(case.content, plan.solver) if case else None
        return found.open if found else None

    def refusal(self, spec_key: str) -> RunRecord | None:
        return self._run(sequence=spec_key, **_ADVERSARY)

    def has_layout(self, spec_key: str) -> bool:
        return self._has("layouts", recipe=spec_key)

    def layout(self, spec_key: str) -> SitesAndPlaces | None:
        row = self._get("layouts", recipe=spec_key)
        return unpack_layout(row["layout"]) if row else None

    def put_optimum(self, content: str, solver: str, found: OptimumRecord) -> None:
        packed = None if found.multipliers is None else pack_array(found.multipliers, "<f8")
        row = to_cells(found, multipliers=packed)
        self._put("optima", content=content, solver=solver, study=self._study, **row)

    def optimum(self, content: str, solver: str) -> OptimumRecord | None:
        if not (row := self._get("optima", content=content, solver=solver)):
            return None
        multipliers = unpack_array(row["multipliers"], "<f8") if row["multipliers"] else None
        return from_cells(OptimumRecord, row, multipliers=multipliers)

    def put_prefixes(self, sequence: str, solver: str, prefixes: list[PrefixRecord]) -> None:
        self._put("prefixes", sequence=sequence, solver=solver, optima=as_text(prefixes), study=self._study)

    def prefixes(self, sequence: str, solver: str) -> list[PrefixRecord]:
        """Those shorter than the whole sequence."""
        row = self._get("prefixes", sequence=sequence, solver=solver)
        found = json.loads(row["optima"]) if row else []
        return [PrefixRecord(Facts(**each["facts"]), OptimumRecord(**each["optimum"])) for each in found]

    def put_run(
        self, case: CaseRecord, algorithm: str, seed: int, run: RunRecord, links: Connections | None
    ) -> None:
        for shared in (True, False):
            sequence, owner = run_links(case, shared, algorithm, seed)
            self._delete("runs", sequence=sequence, algorithm=algorithm, seed=seed)
            self._delete("shuffles", sequence=sequence, algorithm=algorithm, seed=seed)
            self._delete("answers", sequence=sequence, owner=owner)
        if links is not None:
            self.put_connections(run_links(case, run.shared, algorithm, seed), links)
        self._put_run(run, sequence=case.scope(run.shared), algorithm=algorithm, seed=seed)

    def run(self, case: CaseRecord, algorithm: str, seed: int) -> RunRecord | None:
        """A run that never looked at predictions serves every case with the same sequence."""
        shared = self._run(sequence=case.scope(shared=True), algorithm=algorithm, seed=seed)
        return shared or self._run(sequence=case.scope(shared=False), algorithm=algorithm, seed=seed)

    def put_expectation(self, scope: str, algorithm: str, found: Expectation | None) -> None:
        """None records that this algorithm's mean must be sampled."""
        row = {"expectation": as_text(found), "study": self._study}
        self._put("expectations", sequence=scope, algorithm=algorithm, **row)

    def has_expectation(self, scope: str, algorithm: str) -> bool:
        return self._has("expectations", sequence=scope, algorithm=algorithm)

    def expectation(self, scope: str, algorithm: str) -> Expectation | None:
        row = self._get("expectations", sequence=scope, algorithm=algorithm)
        found = json.loads(row["expectation"]) if row else None
        return Expectation(**found) if found else None

    def put_shuffles(self, key: ShufflesKey, found: Shuffles) -> None:
        self._put("shuffles", study=self._study, **key._asdict(), **to_cells(found))

    def shuffles(self, key: ShufflesKey) -> Shuffles | None:
        row = self._get("shuffles", **key._asdict())
        return from_cells(Shuffles, row) if row else None

    def put_connections(self, key: LinksKey, connections: Connections) -> None:
        packed = pack_array(connections, LINK)
        self._put("answers", sequence=key.sequence, owner=key.owner, connections=packed, study=self._study)

    def has_connections(self, key: LinksKey) -> bool:
        return self._has("answers", sequence=key.sequence, owner=key.owner)

    def connections(self, key: LinksKey) -> Connections | None:
        row = self._get("answers", sequence=key.sequence, owner=key.owner)
        return unpack_array(row["connections"], LINK) if row else None

    def put_error(self, case: CaseRecord, open_sites: list[int], error: tuple[float, float] | None) -> None:
        mean, largest = error or (None, None)
        row = {"mean": mean, "largest": largest, "study": self._study}
        self._put("errors", sequence=case.scope(shared=False), owner=as_text(open_sites), **row)

    def error(self, case: CaseRecord, open_sites: list[int]) -> tuple[float, float] | None:
        """The mean and the largest error of the case's predictions, measured against this solution."""
        row = self._get("errors", sequence=case.scope(shared=False), owner=as_text(open_sites))
        return (number(row["mean"]), number(row["largest"])) if row else None

    def _put_run(self, run: RunRecord, **key: object) -> None:
        self._put("runs", study=self._study, **key, **to_cells(run))

    def _run(self, **key: object) -> RunRecord | None:
        row = self._get("runs", **key)
        return from_cells(RunRecord, row) if row else None

    def _put(self, table: str, /, **row: object) -> int | None:
        for column, value in row.items():
            if isinstance(value, str):  # a file name need not be UTF-8
                row[column] = value.encode(errors="backslashreplace").decode()
        statement = f"INSERT OR REPLACE INTO {table} ({', '.join(row)}) VALUES (:{', :'.join(row)})"
        return self._connection.execute(statement, row).lastrowid

    def _get(self, table: str, /, **key: object) -> dict[str, Any]:
        """The row with this key, which is empty if there is none."""
        found = self._connection.execute(f"SELECT * FROM {table} WHERE {_matching(key)}", key).fetchone()
        row = dict(zip(found.keys(), found, strict=True)) if found else {}  # `dict(found)` is far slower
        if study := row.get("study"):
            self._read_from.add(study)
        return row

    def _has(self, table: str, /, **key: object) -> bool:
        return bool(self._connection.execute(f"SELECT 1 FROM {table} WHERE {_matching(key)}", key).fetchone())

    def _delete(self, table: str, condition: str = "1", /, **key: object) -> None:
        self._connection.execute(f"DELETE FROM {table} WHERE {_matching(key)} AND {condition}", key)


def _matching(key: Iterable[str]) -> str:
    return " AND ".join(f"{column} = :{column}" for column in key)
