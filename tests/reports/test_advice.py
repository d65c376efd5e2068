from dataclasses import replace

import pytest

from bench.storage.descriptions import describe_built_in
from reports.analysis.study import StudyAnalysis
from reports.document.figure_choice import FigureChoice
from reports.findings import findings
from reports.outputs.terminal import format_brief, format_summary
from reports.records import Shuffles
from reports.tables.answers import schedule_table, shuffles_table
from tests.reports.synthetic import COROLLARY, OURS, THEOREM, case, flat, trials, with_map, with_prefixes

SHOPS = case("shops", family="file")
WEAKER = replace(OURS, claim="Theorem D", factor=54)
OUTSIDE = replace(OURS, not_applicable="the costs are not metric")


def advice_on(runs):
    (advice,) = StudyAnalysis(flat(runs)).answered.values()
    return advice


def told(runs):
    return " ".join(each.text for each in findings(StudyAnalysis(flat(runs))))


def safe(cost, on=SHOPS, **fields):
    return trials(on, "safe", cost, guarantees=[OURS], **fields)


def test_the_cheapest_is_recommended_with_its_guarantee():
    text = told(trials(SHOPS, "keen", 110, guarantees=[WEAKER]) + safe(130))
    assert "use keen. It is the cheapest of the 2. keen is guaranteed to pay at most 54.00 times" in text
    assert "by Theorem D. Our proof" in text
    assert "Next comes safe, which pays 18% more." in text


@pytest.mark.parametrize(
    ("stated", "lack"),
    [
        ([], "has no guarantee."),
        ([OUTSIDE], "has no guarantee here, because the costs are not metric."),
        ([COROLLARY], "has no guarantee with a known constant."),
        ([THEOREM], "has no guarantee."),  # known to fail
        ([replace(OURS, spent=5.0)], "has no guarantee."),  # on a part of the cost
        ([replace(OURS, factor=1.01)], "has no guarantee."),  # violated by this very run
    ],
)
def test_a_guarantee_that_does_not_apply_is_none(stated, lack):
    text = told(trials(SHOPS, "bold", 120, guarantees=stated) + safe(125))
    assert f"use safe. The cheapest of the 2 is bold, by 4%, but it {lack} safe is the best that has" in text


def test_an_algorithm_that_ran_alone_is_not_recommended():
    text = told(trials(SHOPS, "bold", 120))
    assert "only bold was run to the end, so there is no choice to make. bold has no guarantee." in text
    assert "use bold" not in text


def test_a_bound_inherited_from_a_failed_one_is_none():
    text = "hedge:guard=onmfl"
    (run,) = trials(SHOPS, text, 120, guarantees=[replace(THEOREM, claim="Our L B + 1 (hedged)")])
    assert not advice_on([replace(run, description=describe_built_in(text))]).guarantees


def test_a_guarantee_is_not_worth_any_price_but_is_still_named():
    text = told(trials(SHOPS, "bold", 120) + safe(180))
    assert "use bold. It is the cheapest of the 2. bold has no guarantee." in text
    assert "The best that has one is safe, which pays 50% more, and is guaranteed to pay at most 12" in text


@pytest.mark.parametrize("costs", [(101, 150, 110, 105), (112,)])
def test_lucky_draws_win_no_recommendation(costs):
    lucky = trials(SHOPS, "lucky", *costs, guarantees=[OURS], randomized=True)
    text = told(lucky + safe(120))
    assert "use safe. The cheapest of the 2 is lucky" in text
    assert "leave that lead to chance" in text


def test_a_clear_lead_of_a_randomized_algorithm_counts():
    steady = trials(SHOPS, "steady", *[104, 105] * 5, guarantees=[WEAKER])
    assert advice_on(steady + safe(130)).recommended.algorithm == "steady"


def test_a_near_tie_goes_to_the_stronger_guarantee():
    text = told(trials(SHOPS, "keen", 119, guarantees=[WEAKER]) + safe(120))
    assert "use safe. The cheapest of the 2 is keen, by 0.83%, which is nearly a tie" in text


def test_maps_and_curves_go_to_those_worth_choosing_and_the_paper_comes_after():
    on = with_prefixes(with_map(SHOPS), {4: 40})
    costs = {"onmfl": 4500, "ommfl": 2600, "hedge": 130, "primal-dual-k": 130, "foresight": 110}
    runs = [
        run
        for name, cost in costs.items()
        for run in trials(on, name, cost, prefix_costs=(50, cost), guarantees=[OURS] * (name != "hedge"))
    ]
    figures = FigureChoice(StudyAnalysis(flat(runs)))
    (curves,) = figures.arrivals.values()
    assert [line.name for line in curves.panels[0].lines] == ["foresight", "primal-dual-k"]
    assert figures._featured_on_map(on) == ["foresight", "primal-dual-k"]
    (with_bounds,) = figures.arrivals_with_bounds
    assert "ommfl" in [line.name for line in with_bounds.panels[0].lines]


def test_the_terminal_ends_with_the_answer_and_not_with_the_papers_known_fault():
    results = flat(safe(120) + trials(SHOPS, "onmfl", 9000, guarantees=[THEOREM]))
    assert "violated" not in format_brief(results)
    assert "violated" in format_summary(results)
    for text in (format_brief(results), format_summary(results)):
        assert text.split("\n\n")[-1].startswith("Which algorithm? With k = 1, use safe.")


def test_the_schedule_has_existing_sites_then_openings_then_the_optimums_others():
    on = replace(
        SHOPS,
        optimum=replace(SHOPS.optimum, open=(0, 1, 3)),
        optimum_loads=(9, 3, 4),
        site_names=tuple("ABCDEFGH"),
        already_open=(1,),
        arrival_dates=tuple(f"May {day}" for day in range(1, 17)),
    )
    (run,) = safe(120, on, open=(1, 5, 0), opened_by=(-1, 2, 7), loads=(8, 5, 3))
    table = schedule_table(run)
    assert table.rows == [
        ["B", "", "already open", "8", "3"],
        ["F", "2", "May 3", "5", "–"],
        ["A", "7", "May 8", "3", "9"],
        ["D", "", "", "–", "4"],
    ]
    assert table.set_off == 1
    assert "1 is already open. safe opens 2 more: F (May 3) and A (May 8)." in told([run])


def test_shuffled_orders_give_the_spread_and_who_wins_them():
    opened = (21, 7, 0, 0, 0, 0, 0, 0)
    runs = safe(140, shuffles=Shuffles((110, 130, 120) * 7, opened))
    runs += trials(SHOPS, "other", 150, shuffles=Shuffles((115, 125, 119) * 7, opened))
    assert shuffles_table(advice_on(runs)).rows == [
        ["safe", "1.400", "1.100", "1.200", "1.300", "7 of 21"],
        ["other", "1.500", "1.150", "1.197", "1.250", "14 of 21"],
    ]
    text = told(runs)
    assert "safe pays 10% to 30% above the optimum. The actual order is harder than any of them." in text
    assert "other is the cheapest in 14 of the shuffles. Most shuffles open 1 of the 2 sites" in text
