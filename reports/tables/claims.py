"""The claims check: its table, what each claim says, and each failure in words."""

from collections.abc import Sequence

from reports.analysis.claims import Check, CheckedClaim, tightest
from reports.analysis.scores import Score, completed, grouped
from reports.glossary import case_in_a_sentence, claim_words, short_claim_words, standing_of_proofs
from reports.tables.table import TextTable
from reports.wording import count, in_own_folder, listing, number, sentences, with_margin

THEOREM_STANDS = "Theorem 1 itself is true: what fails is the algorithm as printed, and equation 5."


def claims_table(claims: Sequence[CheckedClaim], exported: bool = False) -> TextTable:
    """Without the claims that applied to no case."""
    several = len({check.run.case for claim in claims for check in claim.checks}) > 1
    applied = [each for each in claims if each.applied]
    rows = [_row(each, with_case=several, exported=exported) for each in applied]
    header = ("claim", "whose", "algorithm", "verdict", "applied to", "measured", "bound", "tightest case")
    all_proven = all(each.tightest.measured.proven for each in applied)
    over_orders = listing(each.name for each in applied if each.claim.over_orders)
    note = sentences(
        "Counts are of cases. The measured factor and its bound are those of the tightest case.",
        f"{over_orders} is measured by the mean over that case's setting, with an order for each instance."
        if over_orders
        else "",
        "" if all_proven else "Brackets span what an unproven optimum allows.",
        standing_of_proofs((check.claim for each in applied for check in each.checks), exported),
    )
    return TextTable("Claims check", header, rows, "llllrrrl", note).without_empty_columns()


def _row(checked: CheckedClaim, with_case: bool, exported: bool) -> tuple[str, ...]:
    verdict = checked.verdict
    return (
        short_claim_words(checked.claim) if exported else checked.name,
        checked.claim.source.value,
        checked.algorithm,
        verdict if verdict == "held" else f"{verdict} in {checked.tally(verdict)}",
        f"{checked.applied} of {len(checked.checks)}",
        with_margin(checked.tightest.measured),
        number(checked.tightest.guarantee.factor),
        checked.tightest.run.case.label if with_case else "",
    )


def statements(claims: Sequence[CheckedClaim]) -> list[str]:
    """What each claim that applied says, and what its letters stand for."""
    applied = [each for each in claims if each.applied]
    lines = [f"{_both_names(each)}: {each.tightest.guarantee.statement}" for each in applied]
    lines += [each.claim.constants for each in applied if each.claim.constants]
    return list(dict.fromkeys(lines))


def _both_names(checked: CheckedClaim) -> str:
    """Its name in runs.csv, and what the other tables call it if that differs."""
    words = short_claim_words(checked.claim)
    return checked.name if words == checked.claim.name else f"{checked.name} (the {words})"


def unguaranteed(scores: Sequence[Score]) -> list[str]:
    """A line naming the algorithms that promise nothing, if there are any."""
    by_algorithm = grouped(completed(scores), lambda each: each.algorithm)
    names = listing(name for name, own in by_algorithm.items() if not any(each.guarantees for each in own))
    return [f"No bound is checked for {names}."] if names else []


def violations(claims: Sequence[CheckedClaim]) -> list[tuple[str, str]]:
    """For each violated claim, a sentence and the command that repeats its gravest case."""
    told = []
    violated = [claim for claim in claims if claim.verdict == "violated"]
    for alike in grouped(violated, lambda claim: claim.name).values():
        check = tightest([claim.tightest for claim in alike])
        cases = {each.run.case for claim in alike for each in claim.checks if each.verdict == "violated"}
        sentence = (
            f"{claim_words(check.claim)} is violated by {listing(claim.algorithm for claim in alike)} in "
            f"{count(len(cases), 'case')}. On {case_in_a_sentence(check.run.case)}, {_excess(check)}, where "
            f"the bound allows {number(check.guarantee.factor)}."
        )
        told.append((sentence, in_own_folder(check.run.command)))
    return told


def _excess(check: Check) -> str:
    algorithm = check.run.algorithm
    measured = with_margin(check.measured)
    if check.guarantee.reference is not None:
        return f"{algorithm} measures {measured}"
    payer = algorithm if check.guarantee.spent is None else f"that part of {algorithm}"
    return f"{payer} costs {measured} times the optimum"


def fair_word(claims: Sequence[CheckedClaim]) -> list[str]:
    """What a reader must not conclude from the printed algorithm's failures, if it has any."""
    fails_as_known = any(each.verdict == "violated" and each.claim.known_to_fail for each in claims)
    return [THEOREM_STANDS] if fails_as_known else []
