"""The claims check, in full and in brief."""

from collections.abc import Sequence

from reports.analysis.claims import VERDICTS, Check, Claim, tightest
from reports.analysis.scores import Score, completed, grouped
from reports.tables.table import Table
from reports.wording import count, listing, number, ratio_text, with_margin

_LETTERS = "L = 2 ceil(log2(kn + 1)); B = 2 (log2(m + 1) + 1), or 2 ln(m + 1) for infinitely small steps."


def claims_table(claims: Sequence[Claim]) -> Table:
    header = (
        "claim",
        "algorithm",
        "verdict",
        "applied",
        "violated",
        "undecided",
        "measured",
        "bound",
        "tightest case",
    )
    rows = [
        (
            claim.name,
            claim.algorithm,
            claim.verdict,
            f"{claim.applied} of {len(claim.checks)}",
            *(str(claim.tally(verdict) or "") for verdict in ("violated", "undecided")),
            *_tightest_cells(claim.tightest),
        )
        for claim in claims
    ]
    note = "Counts are of cases. The measured factor and its bound are those of the tightest case."
    return Table("Claims check", header, rows, "lllrrrrrl", note).without_empty_columns()


def _tightest_cells(check: Check) -> tuple[str, str, str]:
    if check.verdict == "not applicable":
        return "", "", ""
    return with_margin(check.measured), number(check.guarantee.factor), check.run.case.label


def brief_claims_table(claims: Sequence[Claim]) -> Table:
    """One row for the algorithms that share a claim and its verdict, the gravest first."""
    rows = []
    ordered = sorted(claims, key=lambda claim: VERDICTS.index(claim.verdict))
    for (name, verdict), alike in grouped(ordered, lambda claim: (claim.name, claim.verdict)).items():
        check = tightest([claim.tightest for claim in alike])
        cases = {c.run.case for claim in alike for c in claim.checks if c.verdict != "not applicable"}
        closest = (ratio_text(check.measured), number(check.guarantee.factor)) if cases else ("", "")
        rows.append(
            (name, listing((claim.algorithm for claim in alike), most=2), verdict, str(len(cases)), *closest)
        )
    header = ("claim", "algorithms", "verdict", "cases", "tightest", "its bound")
    note = "Each explicit guarantee, on the cases it applied to, and the factor measured on the tightest one."
    return Table("Claims in brief", header, rows, "lllrrr", note).without_empty_columns()


def statements(claims: Sequence[Claim]) -> list[str]:
    """What each claim says, and what its letters stand for."""
    lines = list(dict.fromkeys(f"{claim.name}: {claim.tightest.guarantee.statement}" for claim in claims))
    return lines + [_LETTERS] * any(claim.name == "Fractional bound" for claim in claims)


def unguaranteed(scores: Sequence[Score]) -> list[str]:
    """A line naming the algorithms that promise nothing, if there are any."""
    by_algorithm = grouped(completed(scores), lambda each: each.algorithm)
    names = listing(name for name, own in by_algorithm.items() if not any(each.guarantees for each in own))
    return [f"No proven guarantee: {names}."] if names else []


def violations(claims: Sequence[Claim]) -> list[tuple[str, str]]:
    """For each violated claim, a sentence and the command that repeats its gravest case."""
    return [
        (
            f"{claim.name} is violated by {claim.algorithm} in {count(claim.tally('violated'), 'case')}; on "
            f"{check.run.case.label}, it measures {with_margin(check.measured)} against a bound of "
            f"{number(check.guarantee.factor)}.",
            check.run.command,
        )
        for claim in claims
        if (check := claim.tightest).verdict == "violated"
    ]
