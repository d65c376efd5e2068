"""Everything a reader must know before trusting the numbers: what is missing, unproven or unguaranteed."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from reports.analysis.scores import Score, completed, grouped
from reports.analysis.study import StudyAnalysis
from reports.glossary import case_in_a_sentence, short_claim_words
from reports.wording import count, listing, percent, sentences
from solvers.results.optimum import TOLERANCE, Optimum

_MOST_REASONS = 4
_NUMBER = re.compile(r"(?<![\w.])\d[\d.,]*(e[+-]?\d+)?")


class _Entry(NamedTuple):
    score: Score
    reason: str
    claim: str = ""  # that it ran outside of


def warnings(study: StudyAnalysis) -> list[str]:
    """The notes that qualify the whole study."""
    notes = []
    if unfinished := study.results.unfinished:
        notes.append(f"Incomplete: the study stopped with {count(unfinished, 'case')} still to do.")
    if left_out := study.results.view.left_out:
        notes.append(f"As asked, this leaves out {left_out:,} of the algorithms in runs.csv.")
    if study.cases and not completed(study.scores):
        notes.append("No algorithm completed any case, so there are no ratios.")
    if unproven := [case.optimum for case in study.cases if case.optimum.status != "optimal"]:
        notes.append(
            f"The optimum is not proven in {len(unproven):,} of {count(len(study.cases), 'case')}, where it "
            f"is known to within {widest_gap(unproven)}. There a ratio is an interval: [cost / best known "
            "solution, cost / lower bound]."
        )
    return notes


def widest_gap(optima: Iterable[Optimum]) -> str:
    """How far below the best known solution any of these optima may lie."""
    return percent(max(1 - each.lower_bound / each.cost for each in optima if each.cost), math.ceil)


def caveats(scores: Iterable[Score], intervals: str = "Brackets") -> str:
    """What every table and figure of these scores must say: unproven optima, and computed means."""
    done = completed(scores)
    unproven = [each.case.optimum for each in done if each.case.optimum.status != "optimal"]
    computed = [(each.algorithm, made) for each in done if (made := each.runs[0].expectation)]
    notes = []
    if unproven:
        notes.append(
            f"{intervals} span the ratios that an unproven optimum allows (its gap is at most "
            f"{widest_gap(unproven)})."
        )
    if computed:
        error = max(made.error / made.cost if made.error else 0 for _, made in computed)
        names = listing((name for name, _ in computed), most=2)
        accuracy = f"to within {percent(error, math.ceil)}" if error > TOLERANCE else "and is exact"
        notes.append(f"The mean cost of {names} is computed, not sampled, {accuracy}.")
    return sentences(*notes)


def setbacks(study: StudyAnalysis) -> dict[str, list[str]]:
    """Failures, declines and runs outside a guarantee, under those headings, one line for each reason."""
    stopped = [(each, each.setback) for each in study.scores if each.setback]
    outside = [
        _Entry(each, guarantee.not_applicable, short_claim_words(each.claim_behind(guarantee)))
        for each in study.scores
        for guarantee in each.guarantees
        if guarantee.not_applicable
    ]
    sections = {
        "Failed": _lines(_Entry(each, run.reason) for each, run in stopped if run.status == "failed"),
        "Declined": _lines(_Entry(each, run.reason) for each, run in stopped if run.status == "declined"),
        "Ran outside a guarantee": _lines(outside),
    }
    return {heading: lines for heading, lines in sections.items() if lines}


def _lines(entries: Iterable[_Entry]) -> list[str]:
    """Algorithms that have the same story about the same claims share a line."""
    claims_of: dict[tuple[str, str], list[str]] = {}  # by algorithm and story
    for (algorithm, claim), own in grouped(entries, lambda each: (each.score.algorithm, each.claim)).items():
        for story in _stories(own):
            claims_of.setdefault((algorithm, story), []).append(claim)

    algorithms_of: dict[str, list[str]] = {}  # by the rest of the line
    for (algorithm, story), claims in claims_of.items():
        rest = f"({listing(claims)}) {story}" if any(claims) else story
        algorithms_of.setdefault(rest, []).append(algorithm)
    return [f"{listing(algorithms)} {rest}" for rest, algorithms in algorithms_of.items()]


def _stories(entries: Sequence[_Entry]) -> list[str]:
    """One for each kind of reason. Reasons that differ only in their numbers are of one kind."""
    kinds = list(grouped(entries, lambda each: _NUMBER.sub("0", each.reason)).values())
    stories = [_story(kind) for kind in kinds[:_MOST_REASONS]]
    if rest := sum(map(len, kinds[_MOST_REASONS:])):
        stories.append(f"in {count(rest, 'case')}, for other reasons given in runs.csv")
    return stories


def _story(entries: Sequence[_Entry]) -> str:
    reasons = list(dict.fromkeys(" ".join(each.reason.split()) for each in entries))
    where = f"on {_named(entries[0].score)}" if len(entries) == 1 else f"in {count(len(entries), 'case')}"
    return f"{where}, such as: {reasons[0]}" if len(reasons) > 1 else f"{where}: {reasons[0]}"


def _named(score: Score) -> str:
    """The case of a failure keeps its exact name, which `bench.explain` takes."""
    failed = score.setback and score.setback.status == "failed"
    return score.case.label if failed else case_in_a_sentence(score.case)
