"""Plain words for cases and axes, and for the standing of our proofs."""

from collections.abc import Iterable, Sequence

from reports.records import Case
from reports.wording import count, listing, sentences
from solvers.results.claims import MACHINE_CHECKED, NOT_REVIEWED, Claim

_AXES = {
    "n": "number of clients, n",
    "m": "number of sites, m",
    "k": "number of links for each client, k",
    "c_ratio": "spread of the link costs, c_max/c_min",
    "f_ratio": "spread of the opening costs, f_max/f_min",
}


def standing_of_proofs(claims: Iterable[Claim], exported: bool = False) -> str:
    """What a table or figure that shows these claims must say of our proofs. Empty if none is ours."""
    standings = _standings(claims)
    checked = sorted(name for name, standing in standings.items() if standing == MACHINE_CHECKED)
    unchecked = [name for name, standing in standings.items() if standing == NOT_REVIEWED]
    whose = "The benchmark suite's" if exported else "Our"
    told = []
    if checked:
        subject = "proofs of {} are" if len(checked) > 1 else "proof of {} is"
        names = listing(checked)
        told.append(
            f"{whose} {subject.format(names)} {MACHINE_CHECKED}, for the rule and not for the Python."
        )
    if unchecked:
        subject = "proofs here are" if len(unchecked) > 1 else "proof here is"
        told.append(sentences(whose, "other" if checked else "", f"{subject} {NOT_REVIEWED}."))
    return " ".join(told)


def _standings(claims: Iterable[Claim]) -> dict[str, str]:
    standings: dict[str, str] = {}
    for claim in claims:
        if standings.get(claim.name) != NOT_REVIEWED:  # one unchecked use of a theorem decides
            standings[claim.name] = claim.standing
    return standings


def claim_words(claim: Claim) -> str:
    """To begin a sentence. The paper's known faults have names that only the table of claims explains."""
    if not claim.known_to_fail:
        return claim.name
    if claim.attains:
        return "The bound on the mean cost that follows from the paper's analysis"
    return "The paper's bound on the cost of its fallback step (equation 5)"


def short_claim_words(claim: Claim) -> str:
    """For a row beneath the ratios that it bounds."""
    return "bound from the paper's analysis" if claim.known_to_fail and claim.attains else claim.name


def axis_words(axis: str, cases: Sequence[Case] = ()) -> str:
    """An axis along a family's own option is labelled by the family of these cases."""
    for case in cases:
        if case.family_description and axis in case.family_description.axis_labels:
            return case.family_description.axis_labels[axis]
    return _AXES.get(axis, axis)


def source_words(case: Case) -> str:
    """Such as "real cities". The user's own instance keeps its name."""
    if case.family == "file":
        return case.instance
    return case.family_description.summary if case.family_description else case.family


def source_title(case: Case) -> str:
    """The same, to begin a sentence."""
    words = source_words(case)
    return words if words in (case.instance, case.family) else words[0].upper() + words[1:]


def optimum_words(case: Case) -> str:
    """To follow "the"."""
    return "optimum" if case.optimum.status == "optimal" else "best known solution"


def variation(case: Case) -> str:
    """What tells the cases of one instance apart, such as "k = 2, random order"."""
    return case.label.removeprefix(f"{case.instance}, ")


def case_words(case: Case) -> str:
    return f"{source_title(case)} ({_particulars(case)})"


def case_in_a_sentence(case: Case) -> str:
    """To follow "on". The user's own instance keeps its label."""
    return case.label if case.family == "file" else f"{source_words(case)} ({_particulars(case)})"


def _particulars(case: Case) -> str:
    return f"{count(case.facts.n, 'client')}, {count(case.facts.m, 'site')}, {variation(case)}"
