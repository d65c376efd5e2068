"""A few plain sentences computed from the data, the most important first."""

from collections.abc import Iterator
from dataclasses import dataclass

from reports.analysis.estimates import Estimate
from reports.analysis.growth import ORDERS, Order, growth_along
from reports.analysis.paired import comparisons
from reports.analysis.ranking import Ranking
from reports.analysis.scores import Score, completed, grouped
from reports.analysis.study import Study
from reports.analysis.sweeps import Sweep
from reports.results import Case
from reports.tables.claims import violations
from reports.wording import count, listing, ratio_text
from solvers.optimum import format_cost

_MOST_OF_A_KIND = 2


def findings(study: Study) -> list[str]:
    leaders = [_leader(each) for each in study.rankings if each.instances > 1]
    cases = [_case(*item) for item in study.cases.items() if completed(item[1])] if study.itemised else []
    return [
        *(sentence for sentence, _ in violations(study.claims)[:_MOST_OF_A_KIND]),
        *_failures(study),
        *leaders,
        *cases[: 2 * _MOST_OF_A_KIND],
        *(sentence for order in ORDERS for sentence in _growth(study, order)),
        *list(_cost_spread(study))[:_MOST_OF_A_KIND],
        *_steepest(study),
    ]


def _failures(study: Study) -> Iterator[str]:
    failed = [each for each in study.scores if each.setback and each.setback.status == "failed"]
    if failed:
        names, cases = listing((each.algorithm for each in failed), most=3), {each.case for each in failed}
        yield f"{names} failed, in {count(len(cases), 'case')}. No ratio counts those runs."


def _leader(ranking: Ranking) -> str:
    best, *rest = ranking.standings
    ratios = f"{ratio_text(best.mean)} times the optimum on average and {ratio_text(best.worst)} at worst"
    if not rest:
        return f"On {ranking.pool} instances, {best.algorithm} pays {ratios}."
    versus = comparisons(ranking)[best.algorithm, rest[0].algorithm]
    p = "p < 0.001" if versus.p < 0.001 else f"p = {versus.p:.2g}"
    return (
        f"On {ranking.pool} instances, {best.algorithm} ranks first, at {ratios}. It is cheaper than the "
        f"next, {rest[0].algorithm} ({ratio_text(rest[0].mean)}), on {versus.wins} of {ranking.instances} "
        f"instances, which is {'' if versus.significant else 'not '}significant ({p})."
    )


def _case(case: Case, scores: list[Score]) -> str:
    best, *rest = sorted(completed(scores), key=lambda each: each.cost)
    tied = listing((each.algorithm for each in (best, *rest) if each.cost == best.cost), most=2)
    told = (
        f"On {case.label}, the optimum is {case.optimum}. The least online cost is {format_cost(best.cost)}, "
        f"a ratio of {ratio_text(best.ratio)}, by {tied}"
    )
    if rest and rest[-1].cost > best.cost:
        return f"{told}; {rest[-1].algorithm} has the highest ratio, {ratio_text(rest[-1].ratio)}."
    return f"{told}."


def _growth(study: Study, order: Order) -> Iterator[str]:
    """Ratio / bound has risen if its last confidence interval lies wholly above its first."""
    tested, risen = set(), []
    for sweep in study.sweeps:
        if sweep.numeric and not sweep.hard and sweep.axis in ("n", "m", "k"):
            growth = growth_along(sweep, order)
            for name, line in growth.quotients.items() if growth else ():
                ends = [each for each in line if each]
                if len(ends) > 1:
                    tested.add(sweep)
                    risen += [(sweep, name)] * (
                        ends[-1].value - ends[-1].margin > ends[0].upper + ends[0].margin
                    )
    if not tested:
        return
    subject = f"Ratio divided by the order of growth in {order.name}"
    along = f"{count(len(tested), 'sweep')} along {listing(sorted({sweep.axis for sweep in tested}))}"
    if by_sweep := grouped(risen, lambda pair: pair[0]):
        sweep, pairs = next(iter(by_sweep.items()))
        example = f"{listing((name for _, name in pairs), most=2)} on {sweep.title}"
        example = "such as " * (len(by_sweep) > 1) + example
        yield f"{subject} clearly rises in {len(by_sweep)} of {along} ({example})."
    else:
        yield f"{subject} shows no clear rise in {along}, which is consistent with it."


@dataclass(frozen=True)
class _Change:
    """An algorithm's mean ratio at the two ends of a sweep."""

    sweep: Sweep
    algorithm: str
    first: Estimate
    last: Estimate

    @property
    def factor(self) -> float:
        return self.last.value / self.first.value

    def __str__(self) -> str:
        return f"{self.algorithm} goes from {ratio_text(self.first)} to {ratio_text(self.last)}"


def _changes(sweep: Sweep) -> list[_Change]:
    ends = ((name, sweep.steps[0].mean(name), sweep.steps[-1].mean(name)) for name in sweep.algorithms)
    return [
        _Change(sweep, name, first, last) for name, first, last in ends if sweep.numeric and first and last
    ]


def _contrast(sweep: Sweep) -> str:
    """The algorithm whose ratio grew most, beside the one that ended lowest."""
    changes = _changes(sweep)
    steepest, lowest = max(changes, key=lambda c: c.factor), min(changes, key=lambda c: c.last.value)
    ends = f"{sweep.axis_name} grows from {sweep.steps[0].label} to {sweep.steps[-1].label}"
    return f"As {ends} ({sweep.setting}), {steepest}" + f", while {lowest}" * (lowest is not steepest) + "."


def _cost_spread(study: Study) -> Iterator[str]:
    """The paper asks whether an algorithm can be free of c_max/c_min and f_max/f_min."""
    spread = [sweep for sweep in study.sweeps if sweep.axis in ("c_ratio", "f_ratio") and _changes(sweep)]
    yield from (_contrast(sweep) for sweep in sorted(spread, key=lambda sweep: not sweep.hard))


def _steepest(study: Study) -> Iterator[str]:
    hard = [sweep for sweep in study.sweeps if sweep.hard and sweep.axis not in ("c_ratio", "f_ratio")]
    if changes := [change for sweep in hard for change in _changes(sweep)]:
        yield _contrast(max(changes, key=lambda change: change.factor).sweep)
