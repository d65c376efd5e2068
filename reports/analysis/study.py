"""A study's results, with each analysis computed once and only when asked for."""

from dataclasses import dataclass
from functools import cached_property

from reports.analysis.claims import Claim, claims_of
from reports.analysis.ranking import Ranking, Standing, rankings_of
from reports.analysis.scores import Score, completed, grouped, score
from reports.analysis.sweeps import Sweep, sweeps_of
from reports.results import Case, Results

Columns = dict[str, tuple[Standing, ...]]  # like-for-like standings, best first, by their panel's title

_MOST_ITEMISED = 8
_MOST_COLUMNS = 3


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

    @cached_property
    def claims(self) -> list[Claim]:
        return claims_of(self.scores)

    @cached_property
    def columns(self) -> list[Columns]:
        """The rankings, or each of a few cases, in sets that fit side by side."""
        every = [(f"{each.pool.capitalize()}: {each.basis}", each.standings) for each in self.rankings]
        if self.itemised:
            done = grouped(
                sorted(completed(self.scores), key=lambda s: s.ratio.value), lambda s: s.case.label
            )
            labels = dict.fromkeys(case.label for case in self.cases if case.label in done)
            every = [(label, tuple(Standing(s.algorithm, (s,)) for s in done[label])) for label in labels]
        across = 2 if len(every) == 4 else _MOST_COLUMNS
        return [dict(every[at : at + across]) for at in range(0, len(every), across)]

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
