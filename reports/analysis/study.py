"""A study's results, with each analysis computed once and only when asked for."""

from dataclasses import dataclass
from functools import cached_property

from reports.analysis.ranking import Ranking, rankings_of
from reports.analysis.scores import Score, grouped, score
from reports.analysis.sweeps import Sweep, sweeps_of
from reports.results import Case, Results

_MOST_ITEMISED = 8


@dataclass(frozen=True, eq=False)
class Study:
    results: Results

    @cached_property
    def scores(self) -> list[Score]:
        return score(self.results.runs)

    @cached_property
    def cases(self) -> dict[Case, list[Score]]:
        return grouped(self.scores, lambda each: each.case)

    @cached_property
    def sweeps(self) -> list[Sweep]:
        return sweeps_of(self.results)

    @cached_property
    def rankings(self) -> list[Ranking]:
        return rankings_of(self.scores)

    @property
    def instances(self) -> int:
        return len({case.instance for case in self.cases})

    @property
    def files(self) -> list[Case]:
        """The cases from the user's own instances."""
        return [case for case in self.cases if case.family == "file"]

    @property
    def itemised(self) -> bool:
        """Whether to show case by case: a few of the user's own, or a single instance."""
        own = self.instances == 1 or len(self.files) == len(self.cases)
        return own and 0 < len(self.cases) <= _MOST_ITEMISED
