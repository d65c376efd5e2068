"""Records in and out of the results store."""

import json
import math
import sqlite3
import zlib
from collections.abc import Sequence
from typing import Any

import numpy as np

from bench.planning.plan import Plan
from bench.storage.records import CaseRecord, Connections, Layout, OptimumRecord, RunRecord
from solvers.bounds import Guarantee
from solvers.facts import Facts


def run_owner(algorithm: str, seed: int) -> str:
    """The key of a run's connections."""
    return f"{algorithm}:{seed}"


def optimum_owner(open_sites: Sequence[int]) -> str:
    """The key of an optimum's connections."""
    return _text(list(open_sites))


def adversary_run(case: str) -> tuple[str, str, int]:
    """The key of the run that says why an adversary could not build `case`."""
    return case, "adversary", 0


class Store:
    """Each `put` is one statement, so a commit at any moment leaves only whole records."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        self._study: int | None = None
        self._read_from: set[int] = set()  # the studies that computed the optima and runs read so far

    def commit(self) -> None:
        self._connection.commit()

    def put_plan(self, plan: Plan) -> None:
        """Make `plan` the folder's current study. Work stored from now on is credited to it."""
        self._study = self._put("studies", None, _text(plan))
        self.commit()

    def plan(self) -> Plan | None:
        row = self._connection.execute("SELECT plan FROM studies ORDER BY id DESC LIMIT 1").fetchone()
        return Plan.from_json(json.loads(row[0])) if row else None

    def provenance_of_reads(self) -> list[dict[str, str]]:
        """The provenance of each study that computed something read since the last call, oldest first."""
        studies, self._read_from = sorted(self._read_from - {None}), set()
        query = "SELECT json_extract(plan, '$.provenance') FROM studies WHERE id = ?"
        return [json.loads(self._connection.execute(query, (each,)).fetchone()[0]) for each in studies]

    def put_case(self, recipe: str, case: CaseRecord) -> None:
        keys = (case.name, case.content, case.sequence, case.checksum)
        groups = zlib.compress(case.groups.astype("<i4").tobytes(), 1)
        self._put("cases", recipe, *keys, _text(case.facts), _text(case.notes), groups)

    def case(self, recipe: str) -> CaseRecord | None:
        if not (row := self._get("cases", recipe=recipe)):
            return None
        name, content, sequence, checksum, facts, notes, groups = row
        groups = np.frombuffer(zlib.decompress(groups), "<i4").astype(np.int64)
        return CaseRecord(
            name, content, sequence, checksum, Facts(**json.loads(facts)), json.loads(notes), groups
        )

    def put_layout(self, recipe: str, layout: Layout) -> None:
        self._put("layouts", recipe, _text(layout))

    def layout(self, recipe: str) -> Layout | None:
        row = self._get("layouts", recipe=recipe)
        return Layout(**json.loads(row[0])) if row else None

    def put_optimum(self, content: str, solver: str, found: OptimumRecord) -> None:
        costs = (found.lower_bound, found.cost, found.opening_cost, _text(found.open))
        work = (found.engine, found.seconds, found.time_limit)
        packed = (
            None if found.multipliers is None else zlib.compress(found.multipliers.astype("<f8").tobytes(), 1)
        )
        self._put("optima", content, solver, *costs, *work, packed, self._study)

    def optimum(self, content: str, solver: str) -> OptimumRecord | None:
        if not (row := self._get("optima", content=content, solver=solver)):
            return None
        lower, cost, opening, opened, engine, seconds, limit, packed, study = row
        self._read_from.add(study)
        multipliers = None if packed is None else np.frombuffer(zlib.decompress(packed), "<f8")
        return OptimumRecord(lower, cost, opening, json.loads(opened), engine, seconds, limit, multipliers)

    def put_run(self, sequence: str, algorithm: str, seed: int, run: RunRecord) -> None:
        numbers = (run.opening_cost, run.connection_cost, run.seconds, run.randomized)
        details = (_text(run.open), _text(run.guarantees), self._study)
        self._put("runs", sequence, algorithm, seed, run.status, run.reason, *numbers, *details)

    def run(self, sequence: str, algorithm: str, seed: int) -> RunRecord | None:
        if not (row := self._get("runs", sequence=sequence, algorithm=algorithm, seed=seed)):
            return None
        status, reason, *numbers, randomized, opened, guarantees, study = row
        self._read_from.add(study)
        opening, connection, seconds = (math.nan if each is None else each for each in numbers)
        stated = tuple(Guarantee(**each) for each in json.loads(guarantees))
        opened = tuple(json.loads(opened))
        return RunRecord(status, reason, opening, connection, seconds, bool(randomized), opened, stated)

    def put_connections(self, sequence: str, owner: str, connections: Connections) -> None:
        self._put("answers", sequence, owner, zlib.compress(_text(connections).encode(), 1))

    def has_connections(self, sequence: str, owner: str) -> bool:
        return bool(self._get("answers", sequence=sequence, owner=owner))

    def connections(self, sequence: str, owner: str) -> Connections | None:
        row = self._get("answers", sequence=sequence, owner=owner)
        return json.loads(zlib.decompress(row[0])) if row else None

    def _put(self, table: str, *values: object) -> int | None:
        marks = ", ".join("?" * len(values))
        return self._connection.execute(f"INSERT OR REPLACE INTO {table} VALUES ({marks})", values).lastrowid

    def _get(self, table: str, **key: object) -> tuple[Any, ...]:
        """The columns that follow the key, or nothing."""
        where = " AND ".join(f"{column} = :{column}" for column in key)
        row = self._connection.execute(f"SELECT * FROM {table} WHERE {where}", key).fetchone()
        return tuple(row[len(key) :]) if row else ()


def _text(value: object) -> str:
    return json.dumps(value, default=vars, separators=(",", ":"))
