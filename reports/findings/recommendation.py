"""Which algorithm to use on the user's own data, why, and what it guarantees."""

import math

from reports.analysis.advice import Advice, assured_cost, costs_the_same
from reports.analysis.scores import Score
from reports.analysis.study import StudyAnalysis
from reports.glossary import standing_of_proofs, variation
from reports.records import Case
from reports.wording import count, listing, number, percent, sentences
from solvers.results.descriptions import Origin
from solvers.results.optimum import ratio


def recommendation(study: StudyAnalysis, advice: Advice) -> str:
    chosen = advice.recommended
    where = _where(study, advice.case)
    if len(advice.scores) == 1:
        told = [f"{where} only {chosen.algorithm} was run to the end, so there is no choice to make."]
    else:
        told = [f"{where} use {chosen.algorithm}.", _reason(advice)]
    told.append(_guarantee(advice) if chosen in advice.guarantees else _without_one(advice))
    if advice.case is study.subject:
        told += [_in_other_cases(study, advice), _rule(chosen)]
    return sentences(*told)


def _where(study: StudyAnalysis, case: Case) -> str:
    return f"With {variation(case)}," if study.instances == 1 else f"On {case.label},"


def _rule(score: Score) -> str:
    """The summary of a plug-in or a variant says no more than its name."""
    if score.description.origin is Origin.YOURS or ":" in score.algorithm:
        return ""
    return f"The rule of {score.algorithm}: {score.description.summary}"


def _reason(advice: Advice) -> str:
    chosen = advice.recommended
    cheapest = advice.cheapest
    if chosen is cheapest:
        return f"It is the cheapest of the {len(advice.scores)}{_close_behind(advice)}."

    saving = percent(1 - cheapest.cost / chosen.cost)
    lead = f"The cheapest of the {len(advice.scores)} is {cheapest.algorithm}, by {saving},"
    if chosen in advice.guarantees and cheapest not in advice.guarantees:
        return f"{lead} but it {_has_none(cheapest)}. {chosen.algorithm} is the best that has one."
    if assured_cost(cheapest) >= chosen.cost:
        return f"{lead} but its trials leave that lead to chance."
    return f"{lead} which is nearly a tie, and its guarantee is weaker."


def _close_behind(advice: Advice) -> str:
    """A clause on those that pay the same as the cheapest, or might with other random numbers."""
    chosen = advice.recommended
    others = [each for each in advice.by_cost if each is not chosen]
    tied = [each for each in others if costs_the_same(each, chosen)]
    if tied and chosen in advice.guarantees and tied[0] not in advice.guarantees:
        return f", tied with {tied[0].algorithm}, which {_has_none(tied[0])}"
    if tied:
        return f", tied with {listing((each.algorithm for each in tied), most=2)}"
    runner_up = others[0]
    if assured_cost(chosen) >= runner_up.cost - runner_up.expected_cost.reaches[0]:
        return f", though its lead over {runner_up.algorithm} could be chance"
    return ""


def _guarantee(advice: Advice) -> str:
    chosen = advice.recommended
    just_named = advice.cheapest not in advice.guarantees
    return f"{'It' if just_named else chosen.algorithm} is guaranteed to pay {_limit(advice, chosen)}"


def _without_one(advice: Advice) -> str:
    """For a recommended algorithm that has no guarantee, the best that has."""
    chosen = advice.recommended
    lacking = f"{chosen.algorithm} {_has_none(chosen)}."
    safe = advice.best_guaranteed
    if safe is None:
        others = "Nor has any other that was run." if len(advice.scores) > 1 else ""
        return sentences(lacking, others, "Running an algorithm under hedge gives it one.")
    extra = percent(ratio(safe.cost, chosen.cost) - 1)
    return (
        f"{lacking} The best that has one is {safe.algorithm}, which pays {extra} more, and is guaranteed "
        f"to pay {_limit(advice, safe)}"
    )


def _limit(advice: Advice, score: Score) -> str:
    """The end of a sentence, and then how far the proof has been checked."""
    guarantee = advice.guarantees[score]
    claim = score.claim_behind(guarantee)
    limit = f"at most {number(guarantee.factor, math.ceil)} times the optimum"
    if guarantee.in_expectation:
        limit += " on average over random orders" if claim.over_orders else " on average"
    return sentences(f"{limit}, by {claim.name}.", standing_of_proofs([claim]))


def _has_none(score: Score) -> str:
    """That it has no guarantee, and why, if it would have one on other costs."""
    on_the_ratio = [each for each in score.guarantees if each.spent is None and each.reference is None]
    if reasons := [each.not_applicable for each in on_the_ratio if each.not_applicable]:
        facts = score.case.facts
        detail = f" ({facts.metric_detail})" if facts.metric_detail and not facts.metric else ""
        return f"has no guarantee here, because {reasons[0]}{detail}"
    if any(each.asymptotic for each in on_the_ratio):
        return "has no guarantee with a known constant"
    return "has no guarantee"


def _in_other_cases(study: StudyAnalysis, advice: Advice) -> str:
    chosen = advice.recommended.algorithm
    differing = [each for each in study.advice.values() if each.recommended.algorithm != chosen]
    if not differing:
        return "The choice is the same in every other case." if len(study.advice) > 1 else ""
    first = differing[0]
    in_all = f"The choice differs in {count(len(differing), 'case')}." if len(differing) > 1 else ""
    return sentences(f"{_where(study, first.case)} use {first.recommended.algorithm}.", in_all)
