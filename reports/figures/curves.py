"""Ratios along a numeric sweep, beside the bounds."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import cycle

from reports.analysis.estimates import Estimate
from reports.analysis.growth import NONMETRIC, ORDERS, Growth, growth_along, limits_along
from reports.analysis.scores import worst_over_instances
from reports.analysis.sweeps import Step, Sweep
from reports.figures.captions import bound_notes, sweep_notes
from reports.figures.looks import Legend, Style
from reports.figures.plot import LABEL, TITLE, Plot
from reports.figures.scales import Scale, draw_intervals
from reports.tables.ratios import limit_name
from reports.typeset.canvas import TEXT_WIDTH, Canvas
from reports.wording import sentences

Series = dict[str, list[Estimate | None]]
Curve = tuple[Sequence[float | None], Style]

_AXIS_LABELS = {"n": "clients, n", "m": "sites, m", "k": "connections per client, k"}
_DASHES = ((5, 2), (1, 1.5), (5, 1.5, 1, 1.5), (2.5, 2.5), (8, 1.5, 1, 1.5, 1, 1.5))
_LEFT, _ABOVE, _BELOW, _RIGHT = 36.0, 12.0, 25.0, 9.0
_CLOSE = 4  # the close-up is of the algorithms whose mean stays below this


@dataclass(frozen=True)
class _Panel:
    title: str
    label: str
    series: Series
    curves: list[Curve] = field(default_factory=list)
    ratios: bool = True


def curves_plot(sweep: Sweep, looks: dict[str, Style]) -> Plot:
    growths = [growth for order in ORDERS if (growth := growth_along(sweep, order))]
    curves = _bound_curves(sweep, growths)
    means = {name: [step.mean(name) for step in sweep.steps] for name in sweep.algorithms}
    means = {name: line for name, line in means.items() if any(line)}
    panels = _panels(sweep, means, growths, list(curves.values()))
    rows = [panels] if len(panels) <= 3 else [panels[:2], panels[2:]]
    heights = [150.0] if len(rows) == 1 else [146.0, 116.0]
    legends = [Legend({name: looks[name] for name in means}), Legend({k: v[1] for k, v in curves.items()})]

    def draw(canvas: Canvas) -> None:
        letters = iter("abcde")
        for row, high in zip(rows, heights, strict=True):
            wide = TEXT_WIDTH / max(len(row), 1.5)
            for index, panel in enumerate(row):
                _draw(canvas.at(index * wide, 0), wide, high, next(letters), panel, sweep, looks)
            canvas = canvas.at(0, high)
        for legend in legends:
            legend.draw(canvas)
            canvas = canvas.at(0, legend.height)

    caption = sentences(sweep_notes(sweep), bound_notes(sweep, growths))
    return Plot(f"Ratio: {sweep.title}", caption, sum(heights) + sum(each.height for each in legends), draw)


def _bound_curves(sweep: Sweep, growths: list[Growth]) -> dict[str, Curve]:
    """Each order of growth at its labelled constant; on hard families, the explicit bounds as well."""
    curves: dict[str, Curve] = {}
    for growth in growths:
        name = f"{growth.order.name}: {growth.constant:g} × {growth.order.formula}"
        style = {"color": "black", "linewidth": 0.9, "dashes": _DASHES[growth.order is not NONMETRIC]}
        curves[name] = [bound and growth.constant * bound for bound in growth.bound], style
    limits = limits_along(sweep) if sweep.hard else []
    for limit, dashes in zip(limits, cycle(_DASHES[2:] + _DASHES[:2])):
        style = {"color": "0.55", "linewidth": 1.4, "dashes": dashes}
        curves[f"Explicit: {limit_name(limit, limits)}"] = limit.values, style
    return curves


def _panels(sweep: Sweep, means: Series, growths: list[Growth], curves: list[Curve]) -> list[_Panel]:
    panels = [_Panel("Mean", "cost / optimum", means, curves)]
    if max(sweep.instances) > 1:
        worst = {name: [_worst(step, name) for step in sweep.steps] for name in means}
        panels.append(_Panel("Worst instance", "cost / optimum", worst, curves))
    peaks = {name: max(each.value for each in line if each) for name, line in means.items()}
    close = {name: line for name, line in means.items() if peaks[name] < _CLOSE}
    if len(close) > 1 and max(peaks.values()) > 3 * _CLOSE:
        panels.append(_Panel("Mean, close up", "cost / optimum", close))
    for growth in growths:
        panels.append(_Panel(f"Mean ÷ {growth.order.name}", "ratio / bound", growth.quotients, ratios=False))
    return panels


def _worst(step: Step, algorithm: str) -> Estimate | None:
    ratios = [each.ratio for each in step.completed(algorithm)]
    return worst_over_instances(ratios) if ratios else None


def _draw(
    canvas: Canvas,
    wide: float,
    high: float,
    letter: str,
    panel: _Panel,
    sweep: Sweep,
    looks: dict[str, Style],
) -> None:
    across, down = wide - _LEFT - _RIGHT, high - _ABOVE - _BELOW
    axes, xs = canvas.axes(_LEFT, _ABOVE, across, down), [float(step.value) for step in sweep.steps]
    scale = _vertical_scale(panel)
    Scale.of_settings(xs, across).apply(axes, "x")
    scale.apply(axes, "y", grid=True)
    for values, style in panel.curves:
        axes.plot(xs, [value or math.nan for value in values], zorder=3, **style)
    for name, line in panel.series.items():
        present = [(x, each) for x, each in zip(xs, line, strict=True) if each]
        draw_intervals(axes, [x for x, _ in present], [each for _, each in present], scale, looks[name])
        axes.plot(xs, [each.value if each else math.nan for each in line], **looks[name])
    canvas.text(_LEFT, _ABOVE - 4, f"({letter}) {panel.title}", TITLE)
    canvas.text(_LEFT + across / 2, high - 6, _AXIS_LABELS.get(sweep.axis, sweep.axis_name), LABEL, "c")
    canvas.text(6, _ABOVE + down / 2, panel.label, LABEL, "c", upward=True)


def _vertical_scale(panel: _Panel) -> Scale:
    """A bound may stretch the axis only so far: the ratios must stay readable."""
    estimates = [each for line in panel.series.values() for each in line if each]
    if not panel.ratios:
        return Scale.logarithmic(
            [end for each in estimates for end in (each.value, each.upper)], 5, least_span=3
        )
    top = max((each.value for each in estimates if each.value < math.inf), default=1)
    return Scale.of_ratios(estimates, [min(v, 30 * top) for values, _ in panel.curves for v in values if v])
