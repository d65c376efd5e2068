"""The user's own figure: chosen algorithms, labels, swept options, and matplotlib's Axes."""

import re
from dataclasses import replace
from itertools import pairwise

import pytest
from matplotlib.figure import Figure

from reports.analysis.scores import score
from reports.analysis.study import StudyAnalysis
from reports.document.contents import sections
from reports.document.figure_choice import FigureChoice
from reports.figures.plot import COLUMN, Plot
from reports.figures.scales import Scale
from reports.outputs.terminal import format_brief
from reports.selection import select
from solvers import InputError
from solvers.online.metric.foresight import THEOREM_D_WITH_CAP
from solvers.online.metric.primal_dual import THEOREM_D
from tests.reports.synthetic import OURS, case, described, grid, results_of, trials, varied_study

COSTS = {"coin:p=0.8": 130, "coin:p=1": 110, "coin:p=1.2": 120, "primal-dual-k": 140, "greedy": 150}


def runs(n, k):
    on = case(f"{n}-{k}", n=n, k=k)
    claims = {"primal-dual-k": [replace(OURS, factor=500)]}
    made = (trials(on, name, cost + n * k, guarantees=claims.get(name, ())) for name, cost in COSTS.items())
    return [run for own in made for run in own]


RESULTS = results_of(grid(runs, n=[10, 20], k=[1, 2]))


def drawn(x="n", results=RESULTS, **options):
    ax = Figure().add_subplot()
    assert results.plot(x, ax=ax, **options) is ax
    ax.figure.draw_without_rendering()
    lines = {line.get_label(): line.get_xydata().round(9).tolist() for line in ax.lines}
    assert [text.get_text() for text in ax.get_legend().get_texts()] == list(lines)
    return lines


def test_plot_draws_the_chosen_algorithms_in_the_units_of_the_data():
    assert drawn(algorithms=["greedy", "primal-dual-k"], where={"k": 2}) == {
        "bound for primal-dual-k": [[10, 500], [20, 500]],
        "greedy": [[10, 1.7], [20, 1.9]],
        "primal-dual-k": [[10, 1.6], [20, 1.8]],
    }
    assert list(drawn("k", bounds=False)) == list(COSTS)


def test_an_option_is_swept_at_the_largest_setting_beside_the_level_others():
    assert drawn("p", algorithms="coin,greedy") == {
        "coin": [[0.8, 1.7], [1, 1.5], [1.2, 1.6]],
        "greedy": [[0.8, 1.9], [1, 1.9], [1.2, 1.9]],
    }
    assert drawn("p", algorithms="coin:p=0.8,1", where={"n": 10, "k": 1}) == {"coin": [[0.8, 1.4], [1, 1.2]]}
    assert "change with p?" in FigureChoice(StudyAnalysis(RESULTS)).leading[0].title


def test_values_over_several_decades_stay_apart_though_one_is_zero():
    values = [0, 0.001, 0.01, 0.1, 1]
    places = list(map(Scale.of_settings(values, 300).at, values))
    assert min(after - before for before, after in pairwise(places)) > 0.08


def test_plot_says_which_sweep_it_chose_or_why_there_is_none():
    with pytest.warns(UserWarning, match="2 sweeps of n.*k = 1.*where={'k': 2}"):
        drawn()
    with pytest.raises(InputError, match="it sweeps n, k and p"):
        drawn("m")
    with pytest.raises(InputError, match="no setting"):
        drawn(where={"k": 3})


def test_labels_may_hold_equals_signs_and_keep_a_sweep_whole():
    shown = select(RESULTS, ["coin", "greedy"], ["coin=Coin", "coin:p=1=Fair, p=1", "greedy=$G_$"])
    assert shown.algorithms == ("Coin, p = 0.8", "Fair, p=1", "Coin, p = 1.2", "$G_$")
    assert list(drawn("p", shown)) == ["Coin", "$G_$"]
    assert "leaves out 1 of the algorithms" in str(shown)
    assert "primal-dual-k" not in str(shown)


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"algorithms": ["gredy"]}, "did you mean 'greedy'"),
        ({"labels": ["gredy=G"]}, "did you mean 'greedy'"),
        ({"labels": ["greedy"]}, "NAME=TEXT"),
        ({"labels": ["greedy= "]}, "is empty"),
        ({"labels": {"greedy": "primal-dual-k"}}, "both be shown"),
    ],
)
def test_a_bad_choice_is_refused(choice, message):
    with pytest.raises(InputError, match=message):
        select(RESULTS, **choice)


def test_a_figure_shows_all_that_were_chosen_and_no_bound_if_none_is_wanted():
    figures = FigureChoice(StudyAnalysis(select(RESULTS, reversed(COSTS), bounds=False)))
    (plot,) = next(iter(figures.sweeps.values()))
    assert [line.name for line in plot.panels[0].lines] == list(reversed(COSTS))


def test_an_exported_figure_is_a_column_wide_and_nobodys():
    figures = FigureChoice(StudyAnalysis(varied_study(("onmfl", "ommfl", "primal-dual-k", "mine"))), True)
    later = [block for blocks in sections(figures).values() for block in blocks if isinstance(block, Plot)]
    own = FigureChoice(StudyAnalysis(RESULTS), exported=True).sweeps
    for plot in (*figures.leading, *later, *next(iter(own.values()))):
        assert plot.width == COLUMN
        words = [plot.title, plot.caption, *plot.definitions, *(it.get_text() for it in plot.figure().texts)]
        assert not re.search(r"\b(y?ours?|paper's)\b", " ".join(words), re.I)


def test_a_distant_bound_leaves_an_exported_axis_to_the_ratios():
    (plot,) = next(iter(FigureChoice(StudyAnalysis(RESULTS), exported=True).sweeps.values()))
    bounds, ratios = plot.figure().axes
    assert list(bounds.lines[0].get_ydata()) == [500, 500]
    assert ratios.get_ylim()[1] < 2
    assert "scale of their own" in plot.caption


@pytest.mark.parametrize("claim", [THEOREM_D, THEOREM_D_WITH_CAP])
def test_the_two_forms_of_theorem_d_are_told_apart_under_hedge(claim):
    hedged = replace(claim.guarantee(9), claim="Theorem D (hedged)", statement=f"{claim.statement}, times 2")
    (run,) = trials(case(), "hedge:follow=foresight", 120)
    (made,) = score([replace(run, description=described(run.algorithm))])
    assert made.claim_behind(hedged).option_symbols == claim.option_symbols


def test_the_brief_tells_a_known_fault_in_plain_words():
    brief = " ".join(format_brief(varied_study(), lines=9).split())
    assert "the paper's analysis is violated by onmfl" in brief
    assert "(1,000 clients, 8 sites, k = 1), onmfl costs" in brief
    assert "L B" not in brief
