"""Exactly what a study asks for, as plain data. It is stored, so a report needs no input file or plug-in."""

from dataclasses import dataclass
from typing import Any

from solvers.seeds import derive_seed


@dataclass(frozen=True)
class PlannedAlgorithm:
    spec: str  # its one spelling, from which seeds are derived
    key: str
    arguments: list[str]  # how to ask `bench.compare` for it

    def seed(self, top: int, instance: str, trial: int) -> int:
        return derive_seed(top, instance, self.spec, trial)


@dataclass(frozen=True)
class PlannedCase:
    family: str
    k: str | None
    order: str
    label: str
    hard: bool
    answers: bool
    mapped: bool
    arguments: list[str]
    trials: dict[str, int]  # by algorithm; the most that any experiment asks for
    fallback: str | None = None  # the case to show if the adversary cannot play


@dataclass(frozen=True)
class PlannedPoint:
    coordinates: dict[str, float | str]
    cases: list[str]
    algorithms: list[str]
    trials: int


@dataclass(frozen=True)
class Plan:
    title: str
    seed: int
    solver: str  # with "+cross-check" where asked for
    algorithms: dict[str, PlannedAlgorithm]  # by the user's text
    cases: dict[str, PlannedCase]  # by their recipe's key
    experiments: list[tuple[str, list[PlannedPoint]]]
    provenance: dict[str, str]

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "Plan":
        parts: dict[str, Any] = {
            "algorithms": {key: PlannedAlgorithm(**each) for key, each in data["algorithms"].items()},
            "cases": {key: PlannedCase(**each) for key, each in data["cases"].items()},
            "experiments": [
                (name, [PlannedPoint(**each) for each in points]) for name, points in data["experiments"]
            ],
        }
        return cls(**data | parts)
