"""The claims check, in full and in brief."""

from collections.abc import Sequence

from reports.analysis.claims import VERDICTS, Claim, Verdict, tightest
from reports.analysis.scores import Score, completed, grouped
from reports.tables.table import Table
from reports.wording import count, listing, number, ratio_text, with_margin

_LETTERS = "L = 2 ceil(log2(kn + 1)); B = 2 (log2(m + 1) + 1), or 2 ln(m + 1) for infinitely small steps."


def claims_table(claims: Sequence[Claim]) -> Table:
    several = len({check.run.case for claim in claims for check in claim.checks}) > 1
    rows = []
    for claim in claims:
        check, applied = claim.tightest, f"{claim.applied} of {len(claim.checks)}"
        closest = (
            with_margin(check.measured),
            number(check.guarantee.factor),
            check.run.case.label * several,
        )
        rows.append(
            (
                claim.name,
                claim.algorithm,
                _verdict([claim]),
                applied,
                *(closest if claim.applied else [""] * 3),
            )
        )
    header = ("claim", "algorithm", "verdict", "applied to", "measured", "bound", "tightest case")
    note = "Counts are of cases. The measured factor and its bound are those of the tightest case."
    return Table("Claims check", header, rows, "lllrrrl", note).without_empty_columns()


def brief_claims_table(claims: Sequence[Claim]) -> Table:
    """One row for the algorithms that share a claim and its verdict, the gravest first."""
    rows = []
    ordered = sorted(claims, key=lambda claim: VERDICTS.index(claim.verdict))
    for (name, _), alike in grouped(ordered, lambda claim: (claim.name, claim.verdict)).items():
        check, algorithms = (
            tightest([claim.tightest for claim in alike]),
            (claim.algorithm for claim in alike),
        )
        applied = _cases(alike, "violated", "undecided", "held")
        closest = (ratio_text(check.measured), number(check.guarantee.factor)) if applied else ("", "")
        rows.append((name, listing(algorithms, most=2), _verdict(alike), str(applied), *closest))
    header = ("claim", "algorithms", "verdict", "applied to", "tightest", "its bound")
    note = "Each explicit guarantee, the cases it applied to, and the factor measured on the tightest one."
    return Table("Claims in brief", header, rows, "lllrrr", note).without_empty_columns()


def _verdict(alike: Sequence[Claim]) -> str:
    verdict = alike[0].verdict
    return f"{verdict} in {_cases(alike, verdict)}" if verdict in ("violated", "undecided") else verdict


def _cases(claims: Sequence[Claim], *verdicts: Verdict) -> int:
    return len({check.run.case for claim in claims for check in claim.checks if check.verdict in verdicts})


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
            f"{check.run.case.label}, it measures {with_margin(check.measured)} against "
            f"{number(check.guarantee.factor)} in the explicit bound {check.guarantee.statement}.",
            check.run.command,
        )
        for claim in claims
        if (check := claim.tightest).verdict == "violated"
    ]
