"""What workers send back, and the store keeps. Changing a field changes the store's format."""

from dataclasses import dataclass
from typing import Literal

from solvers.arrays import Floats, Ints
from solvers.bounds import Guarantee
from solvers.facts import Facts
from solvers.optimum import Optimum


@dataclass(frozen=True)
class CaseRecord:
    name: str
    content: str  # a digest that ignores order: the key of the optimum
    sequence: str  # one that does not: the key of the runs
    checksum: float  # shows that another machine built the same instance, but for rounding
    facts: Facts
    notes: list[str]
    groups: Ints  # each arrival's group in `merge_clients`


@dataclass(frozen=True)
class Layout:
    """What maps and answers need to know of a case."""

    site_names: list[str]
    opening_costs: list[float]
    place_names: dict[str, str]  # by place number, for the places that arrive
    sites: list[list[float]] | None
    places: list[list[float]] | None
    spherical: bool


@dataclass(frozen=True)
class OptimumRecord:
    lower_bound: float
    cost: float
    opening_cost: float
    open: list[int]
    engine: str
    seconds: float
    time_limit: float
    multipliers: Floats | None  # one for each group

    def restore(self, groups: Ints | None = None) -> Optimum:
        """The optimum, with its multipliers if the `groups` of a case's arrivals are given."""
        multipliers = None if self.multipliers is None or groups is None else self.multipliers[groups]
        return Optimum(self.lower_bound, self.cost, tuple(self.open), self.engine, self.seconds, multipliers)


@dataclass(frozen=True)
class RunRecord:
    status: Literal["ok", "declined", "failed"]
    reason: str = ""
    opening_cost: float = float("nan")
    connection_cost: float = float("nan")
    seconds: float = float("nan")
    randomized: bool = False
    open: tuple[int, ...] = ()
    guarantees: tuple[Guarantee, ...] = ()


SPARE = -1  # in place of a site: all of a place's spare links together
# Place, site, first arrival, number of links, and their cost.
Connections = list[tuple[int, int, int, int, float]]
