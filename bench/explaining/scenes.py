"""What an explanation is made of, and what every algorithm's has: the decisions and their costs."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reports.tables.table import TextTable
from reports.wording import count, listing
from solvers._support.arrays import Floats
from solvers.problem.instance import Instance
from solvers.referee.protocol import Decision

Part = str | TextTable

_MOST_ROWS = 9  # that fit on a slide


@dataclass(frozen=True)
class Scene:
    """As much as goes on one slide."""

    title: str
    parts: Sequence[Part]


@dataclass(frozen=True)
class Turn:
    """One arrival, as the algorithm meets it."""

    arrival: int
    place: int
    k: int
    costs: Floats  # of a link to each site
    predicted: list[int] | None
    open: tuple[int, ...]  # before it is served


class Narrator:
    """Tells what any algorithm decided. A subclass also knows why."""

    def __init__(self, instance: Instance, summary: str = "") -> None:
        self.instance = instance
        self._summary = summary

    def rule(self) -> list[Part]:
        """What to know before the first client."""
        return [self._summary] if self._summary else []

    def watch(self, turn: Turn) -> None:
        """Called before the algorithm serves the client. It must leave the algorithm as it is."""

    def reasons(self, turn: Turn, decision: Decision) -> list[list[Part]]:
        """The stages that led to the decision, each for one slide."""
        prices = self.instance.opening_costs
        rows = {}
        for site in self.worth_showing([*decision.open, *decision.connect], turn.costs):
            done = ["opens"] if site in decision.open else []
            done += ["linked"] if site in decision.connect else []
            price = "open" if site in turn.open else figure(prices[site])
            rows[site] = (price, figure(turn.costs[site]), ", ".join(done))
        return [[self.table(("opening cost", "link cost", "decision"), rows, "rrl")]]

    def worth_showing(self, involved: Iterable[int], rank: Floats) -> list[int]:
        """The sites that are involved, and as many of the lowest rank as there is room for."""
        wanted = set(involved)
        others = [site for site in np.argsort(rank, kind="stable").tolist() if site not in wanted]
        return sorted([*wanted, *others[: max(0, _MOST_ROWS - len(wanted))]])

    def table(self, header: Sequence[str], rows: Mapping[int, Sequence[str]], align: str) -> TextTable:
        """With a row for each of these sites."""
        named = [(self.instance.site_name(site), *cells) for site, cells in rows.items()]
        hidden = self.instance.m - len(rows)
        note = f"Not shown: {count(hidden, 'other site')}." if hidden else ""
        return TextTable("", ("site", *header), named, f"l{align}", note)

    def sites(self, sites: Iterable[int]) -> str:
        """Such as "sites A and B"."""
        names = list(map(self.instance.site_name, sites))
        noun = "site" if len(names) == 1 else "sites"
        return f"{noun} {listing(names, most=_MOST_ROWS)}"


def figure(value: float) -> str:
    """Four significant digits at most, but every digit of a whole part. A forbidden link has a dash."""
    if math.isinf(value):
        return "–"
    return f"{value:,.0f}" if 1e3 <= abs(value) < 1e12 else f"{value:.4g}"
