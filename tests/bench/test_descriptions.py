"""An algorithm or family says what it is in its own file, and the report repeats that."""

from dataclasses import replace

import pytest

from bench import compare_algorithms
from bench.planning.plan import Plan, PlannedAlgorithm, plug_in_notice
from bench.storage.descriptions import describe_algorithms, describe_built_in
from generators.families import FAMILIES, describe_family
from reports.glossary import standing_of_proofs
from solvers import Instance
from solvers.online import ALGORITHMS
from solvers.results.claims import Claim, Source
from solvers.results.descriptions import Featured


def origin(text, with_plug_in, notices=()):
    arguments = ["--algorithms", text, *(["--plugin", "mine.py"] if with_plug_in else [])]
    plan = Plan("", 0, "auto", {text: PlannedAlgorithm(text, "", arguments)}, {}, [], {}, list(notices))
    return describe_algorithms(plan)[text].origin


@pytest.mark.parametrize(
    ("text", "with_plug_in", "whose"),
    [
        ("ommfl", False, "the paper's"),
        ("ommfl:base=leap", False, "variant"),
        ("leap:mu=3", False, "ours"),
        ("mine", True, "yours"),
        ("leap", True, "yours"),
        ("leap:far=2", True, "yours"),
        ("hedge:gamma=2", True, "yours"),
        ("hedge:follow=mine", True, "ours"),
    ],
)
def test_a_plug_in_is_yours_under_any_name(text, with_plug_in, whose):
    assert origin(text, with_plug_in) == whose


def test_a_plug_in_that_imitates_a_built_in_to_its_options_is_yours():
    assert origin("hedge:follow=greedy", True, [plug_in_notice("hedge") + ", and so on"]) == "yours"


def test_a_claim_keeps_its_source_in_the_algorithm_that_inherits_it():
    hedge = describe_built_in("hedge:follow=ommfl")
    assert hedge.claim("Corollary 1 (hedged)").source == "the paper's"
    assert hedge.claim("Theorem A (hedged)").source == "ours"


def test_every_built_in_is_described_and_no_two_share_a_style_or_a_place():
    described = [describe_built_in(name) for name in ALGORITHMS]
    styles = [each.style for each in described if each.style]
    styles += [style for each in described for style in each.option_styles.values()]
    assert len({style.marker for style in styles}) == len(styles)
    assert sorted(each.featured.name for each in described if each.featured) == sorted(Featured.__members__)
    assert all(describe_family(name).summary for name in FAMILIES)


def test_only_our_proofs_are_called_unreviewed_and_only_checked_ones_checked():
    ours = Claim("Theorem X", Source.OURS, "cost ≤ 2 OPT")
    theirs = Claim("Theorem Y", Source.OTHERS, "cost ≤ 3 OPT")
    assert standing_of_proofs([theirs]) == ""
    assert standing_of_proofs([ours, theirs]) == "Our proof here is model-derived and not peer-reviewed."
    checked = replace(ours, name="Theorem Z", machine_checked=True)
    alone = "Our proof of Theorem Z is machine-checked, for the rule and not for the Python."
    assert standing_of_proofs([checked, theirs]) == alone
    assert standing_of_proofs([ours, checked, checked.inherited(" (hedged)")]) == (
        f"{alone} Our other proofs here are model-derived and not peer-reviewed."
    )


@pytest.mark.usefixtures("in_process")
@pytest.mark.parametrize(("already_open", "checked"), [([], True), ([0], False)])
def test_a_proof_is_not_called_machine_checked_where_sites_already_exist(already_open, checked):
    instance = Instance([3, 4], [[1, 2], [2, 1]], already_open=already_open)
    printed = " ".join(str(compare_algorithms(instance, algorithms="primal-dual-k")).split())
    assert ("is machine-checked" in printed or "are machine-checked" in printed) == checked
    assert ("not peer-reviewed" in printed) != checked
