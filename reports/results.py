"""What a study found, as plain data: the input of every table and figure."""

from dataclasses import dataclass, field
from typing import Literal

from solvers.bounds import Guarantee
from solvers.facts import Facts
from solvers.geometry import Geometry
from solvers.optimum import Optimum, ratio


@dataclass(frozen=True, eq=False)
class Case:
    """One instance at one k in one arrival order, with its optimum.

    The adaptive adversary builds another sequence for each algorithm, so there, several cases share
    `instance`, `k` and `order`.
    """

    instance: str
    family: str  # "file" for the user's own instances
    k: str  # as asked for: "3", or "1-3" where clients differ
    order: str
    facts: Facts
    optimum: Optimum
    optimum_opening_cost: float = float("nan")  # the part of `optimum.cost` that opens sites
    hard: bool = False  # built to defeat an algorithm
    geometry: Geometry | None = None  # kept for the cases that get a map, with only the places that arrive
    site_names: tuple[str, ...] | None = None

    @property
    def adaptive(self) -> bool:
        return self.order == "adaptive"

    @property
    def label(self) -> str:
        return f"{self.instance}, k = {self.k}" + ("" if self.order == "given" else f", {self.order} order")


@dataclass(frozen=True, eq=False)
class Run:
    """One trial of one algorithm on one case.

    An algorithm has one trial where it drew no random number, declined or failed at once.
    """

    case: Case
    algorithm: str  # as the user gave it
    trial: int
    status: Literal["ok", "declined", "failed"]
    reason: str = ""  # why it declined or failed
    opening_cost: float = float("nan")
    connection_cost: float = float("nan")
    seconds: float = float("nan")
    randomized: bool = False
    open: tuple[int, ...] = ()
    guarantees: tuple[Guarantee, ...] = ()
    command: str = ""  # repeats this algorithm's trials on this case

    @property
    def cost(self) -> float:
        return self.opening_cost + self.connection_cost

    @property
    def ratio(self) -> float:
        """The cost over the best known solution: never an overstatement."""
        return ratio(self.cost, self.case.optimum.cost)

    @property
    def ratio_upper(self) -> float:
        """The cost over the optimum's lower bound: never an understatement."""
        return ratio(self.cost, self.case.optimum.lower_bound)


@dataclass(frozen=True, eq=False)
class Point:
    """One setting of an experiment, and the runs on all its instances.

    The `coordinates` are what was asked for: "family" or "instance", "k", "order", and for a family any of
    "n", "m" and its own options. Numbers are numbers; a mixed k such as "1-3" is text.
    """

    coordinates: dict[str, float | str]
    runs: tuple[Run, ...]


@dataclass(frozen=True, eq=False)
class Experiment:
    """A grid of settings. The coordinates that vary among its points are its axes."""

    name: str
    points: tuple[Point, ...]


@dataclass(frozen=True, eq=False)
class Results:
    """A whole study. Experiments that meet at a point share its `Run` and `Case` objects."""

    title: str
    algorithms: tuple[str, ...]
    experiments: tuple[Experiment, ...]
    provenance: dict[str, str] = field(default_factory=dict)  # command, date, commit, machine, packages
    unfinished: int = 0  # cases that an interrupted study had not completed, and that are left out

    @property
    def runs(self) -> list[Run]:
        """Every run, once."""
        return list({run: None for each in self.experiments for point in each.points for run in point.runs})

    @property
    def cases(self) -> list[Case]:
        return list({run.case: None for run in self.runs})

    def __str__(self) -> str:
        from reports.terminal import format_summary

        return format_summary(self)
