"""`Results.plot`: a sweep on the user's own matplotlib Axes, in the user's own style."""

import warnings
from dataclasses import replace

from matplotlib.axes import Axes
from matplotlib.ticker import NullLocator

from reports.analysis.scores import completed
from reports.analysis.study import StudyAnalysis
from reports.analysis.sweeps import Sweep
from reports.figures.curves import setting_words, sweep_panel
from reports.figures.lines import RATIO, draw_lines, estimates_in
from reports.figures.scales import PlainLogTicks, Scale, tick_label
from reports.figures.styles import styles_for
from reports.records import Record
from reports.wording import listing
from solvers._support.errors import InputError

_ROOM = 300  # points that an axis is taken to span, when its ticks are chosen


def plot_sweep(results: Record, x: str, ax: Axes | None) -> Axes:
    study = StudyAnalysis(results)
    sweep = _sweep_along(study, x)
    styles = replace(styles_for(study), exported=True)
    panel = sweep_panel(sweep, styles)
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(layout="constrained")

    panel.x_scale(_ROOM).apply(ax, "x")
    ax.set_yscale("log")
    ax.yaxis.set_major_locator(PlainLogTicks())
    ax.yaxis.set_minor_locator(NullLocator())
    ax.yaxis.set_major_formatter(lambda value, _: tick_label(value))
    earlier, _ = ax.get_legend_handles_labels()
    drawn = draw_lines(ax, panel.drawn, Scale.of_ratios(estimates_in(panel.lines)))
    ax.autoscale()
    ax.set_xlabel(panel.x_label)
    ax.set_ylabel(RATIO)

    # A name is text, though matplotlib would typeset one that has dollar signs.
    for text in ax.legend(handles=[*earlier, *drawn]).get_texts()[len(earlier) :]:
        text.set_parse_math(False)
    return ax


def _sweep_along(study: StudyAnalysis, x: str) -> Sweep:
    """The first, with a warning if there are others."""
    numeric = [each for each in (*study.sweeps, *study.option_sweeps) if each.numeric]
    numeric = [each for each in numeric if completed(each.scores)]
    along = [each for each in numeric if each.axis == x]
    if not along:
        axes = listing(each.axis for each in numeric)
        others = f"it sweeps {axes}" if axes else "give several, as in n=[10, 100] or foresight:cap=2,4"
        raise InputError(f"the study has no ratios at several numeric values of {x}: {others}")
    if len(along) > 1:
        warnings.warn(_which_was_drawn(along), stacklevel=4)
    return along[0]


def _which_was_drawn(sweeps: list[Sweep]) -> str:
    first, second, *_ = sweeps
    setting = setting_words(first)
    told = f"the study has {len(sweeps)} sweeps of {first.axis}, and this is the first: {setting}"
    differing = {key: value for key, value in second.fixed.items() if first.fixed.get(key) != value}
    return f"{told}. The keyword where chooses another, as in where={differing}" if differing else told
