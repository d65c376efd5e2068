from dataclasses import replace

import numpy as np
import pytest

from reports.analysis.scores import score
from reports.analysis.sweeps import sweeps_of
from reports.figures.curves import curves_plot
from reports.figures.looks import looks_of
from reports.figures.maps import map_plot
from reports.typeset.canvas import TEXT_WIDTH, Canvas
from solvers.geometry import Geometry
from tests.reports.synthetic import THEOREM, case, grid, results_of, trials

LOOKS = looks_of(["x"])


def drawn(plot):
    canvas = Canvas.blank(TEXT_WIDTH, plot.height)
    plot.draw(canvas)
    return canvas


def test_panels_show_the_mean_the_worst_and_the_bound_at_its_stated_constant():
    def runs(n):
        return [
            r
            for cost in (200, 600)
            for r in trials(case(str(cost), n=n, m=8), "x", cost, guarantees=[THEOREM])
        ]

    (sweep,) = sweeps_of(results_of(grid(runs, n=[16, 256])))
    canvas = drawn(curves_plot(sweep, LOOKS))
    mean, worst, divided = ([list(line.get_ydata()) for line in axes.lines] for axes in canvas.figure.axes)
    assert (mean[-1], worst[-1], mean[0]) == ([4, 4], [6, 6], [0.5 * 4 * 3, 0.5 * 8 * 3])
    assert divided[-1] == pytest.approx([4 / 12, 4 / 24])
    assert "Theorem 1: 0.5 × log(kn) log m" in [piece[2] for piece in canvas.lettering.pieces]


def test_an_unproven_optimum_is_a_bar_from_end_to_end():
    (sweep,) = sweeps_of(results_of(grid(lambda n: trials(case(n=n, lower=50), "x", 200), n=[4, 8])))
    bar = max(drawn(curves_plot(sweep, LOOKS)).figure.axes[0].lines, key=lambda line: line.get_linewidth())
    assert list(bar.get_ydata()[:2]) == [2, 4]


def test_a_map_keeps_north_up_and_neighbours_together_across_the_date_line():
    sites = np.array([[179.0, -17.0], [-179.0, -16.0], [178.0, -18.0]])
    on = replace(case(m=3), geometry=Geometry(sites, sites, spherical=True), site_names=("Suva", "B", "C"))
    plot = map_plot(on, on.geometry, score(trials(on, "x", 200)), LOOKS)
    opened = next(
        line
        for line in drawn(plot).figure.artists[1:]
        if getattr(line, "get_marker", str)() == LOOKS["x"]["marker"]
    )
    (west, east), (south, north) = opened.get_data()
    assert (east - west) / (south - north) == pytest.approx(2 * np.cos(np.radians(17)))
    assert east > west
    assert "178.00°E to 179.00°W" in plot.caption
    assert "opens Suva" in plot.caption


def test_looks_are_distinct_in_grey_and_the_usual_ones_never_change():
    names = ["onmfl", "ommfl", "greedy", "cheapest-k", *(f"mine{index}" for index in range(11))]
    looks = looks_of(names)
    shapes = {(looks[name]["marker"], looks[name]["markerfacecolor"] == "white") for name in names}
    assert len(shapes) == len(names)
    assert looks_of(["mine", "greedy"])["greedy"] == looks["greedy"]
