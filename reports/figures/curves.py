"""Ratios along a numeric sweep, beside the bounds."""

import math
from collections.abc import Callable, Sequence
from statistics import median

from reports.analysis.estimates import Estimate
from reports.analysis.growth import METRIC, Order
from reports.analysis.scores import Score, mean_over_instances, worst_over_instances
from reports.analysis.sweeps import SOURCES, Sweep, describe
from reports.figures.bounds import BoundLine, bound_notes, bounds_of, defined
from reports.figures.chart import chart
from reports.figures.lines import BARS, LEVEL, Line, Panel, estimates_in, exact, line_of
from reports.figures.plot import Plot
from reports.figures.scales import Scale, ends_of
from reports.figures.styles import OFFLINE, Styles
from reports.glossary import axis_words, source_title, source_words
from reports.tables.notes import caveats
from reports.tables.ratios import sample_size
from reports.wording import listing, sentences

Measure = Callable[[Sequence[Score]], Estimate | None]


def _mean(scores: Sequence[Score]) -> Estimate:
    return mean_over_instances([each.ratio for each in scores])


def _worst(scores: Sequence[Score]) -> Estimate:
    return worst_over_instances([each.ratio for each in scores])


def setting_words(sweep: Sweep) -> str:
    """Such as "Real cities (m = 30, k = 2)"."""
    rest = describe({key: value for key, value in sweep.fixed.items() if key not in SOURCES})
    several = len(set(map(source_words, sweep.cases))) > 1
    source = "Various instances" if several else source_title(sweep.cases[0])
    return f"{source} ({rest})" if rest else source


def sweep_panel(sweep: Sweep, styles: Styles, measure: Measure = _mean) -> Panel:
    return Panel(axis_words(sweep.axis, sweep.cases), _lines(sweep, styles, measure, _bounds(sweep, styles)))


def sweep_plot(sweep: Sweep, styles: Styles, worst: bool = False) -> Plot:
    panel = sweep_panel(sweep, styles, _worst if worst else _mean)
    ratio = "worst ratio" if worst else "ratio"
    title = f"{setting_words(sweep)}: how does the {ratio} change with {sweep.axis_name}?"
    has_levels = not sweep.level.isdisjoint(sweep.algorithms)
    caption = sentences(
        sample_size(sweep) + ".",
        f"A dotted line is an algorithm for which {sweep.axis_name} does not vary." if has_levels else "",
        bound_notes(sweep.scores, styles),
        gaps(sweep.scores),
    )
    return chart(title, caption, [panel], styles, definitions=defined(_bounds(sweep, styles), styles))


def _bounds(sweep: Sweep, styles: Styles) -> list[BoundLine]:
    varying = [name for name in sweep.algorithms if name not in sweep.level]
    return bounds_of(sweep.scores, varying) if styles.bounds else []


def bound_plot(order: Order, sweeps: Sequence[Sweep], styles: Styles) -> Plot:
    """One of the paper's problems as the clients grow in number, with a panel for each sweep."""
    panels = []
    bounds = []
    for sweep in sweeps:
        own = _bounds(sweep, styles)
        bounds += own
        lines = _lines(sweep, styles, _mean, own, xs=[step.clients for step in sweep.steps])
        title = "Built to be hard" if sweep.hard else "Ordinary"
        panels.append(Panel(axis_words("n"), lines, f"{title}: {source_words(sweep.cases[0])}"))
    kind = "costs are distances (metric)" if order is METRIC else "costs can be anything (non-metric)"
    title = f"When {kind}, does the ratio outgrow its bound?"
    scores = [each for sweep in sweeps for each in sweep.scores]
    caption = sentences(bound_notes(scores, styles), gaps(scores))
    return chart(title, caption, panels, styles, height=166, definitions=defined(bounds, styles))


def quotient_plot(order: Order, sweep: Sweep, styles: Styles) -> Plot:
    def divided(scores: Sequence[Score]) -> Estimate | None:
        own = [each.ratio.over(order.at(each.case.facts)) for each in scores if order.covers(each)]
        return mean_over_instances(own) if own else None

    panels = [Panel(axis_words(sweep.axis, sweep.cases), _lines(sweep, styles, divided))]
    scale = Scale.logarithmic(
        [end for each in estimates_in(panels[0].lines) for end in ends_of(each)], least_span=3
    )
    caption = f"Each ratio is divided by {order.formula}. Flat or falling is consistent with the bound."
    title = f"{setting_words(sweep)}: does the ratio outgrow {order.name} with {sweep.axis_name}?"
    return chart(title, sentences(caption, gaps(sweep.scores)), panels, styles, "ratio ÷ bound", scale)


def scaling_plot(sweep: Sweep, styles: Styles) -> Plot:
    lines = _lines(sweep, styles, lambda own: exact(median(each.average("seconds") for each in own)))
    solving = []
    for step in sweep.steps:
        seconds = median(each.case.optimum.seconds for each in step.every_score)
        solving.append((step.clients, exact(seconds)))
    panels = [Panel(axis_words("n"), [*lines, Line(OFFLINE, "", styles.lines[OFFLINE], solving)])]
    engines = {each.case.optimum.engine for each in sweep.scores}
    caption = sentences(
        "The median time of a run. Ten times the time for ten times the clients is linear.",
        "The optimum takes longer wherever its proof needs a search." if len(engines) > 1 else "",
    )
    scale = Scale.logarithmic(each.value for each in estimates_in(panels[0].lines))
    return chart(
        f"{setting_words(sweep)}: how does running time grow?", caption, panels, styles, "seconds", scale
    )


def gaps(scores: Sequence[Score]) -> str:
    """What a figure of these scores leaves out, or does not know exactly."""
    stopped = listing((each.algorithm for each in scores if each.setback), most=4)
    endless = listing(each.algorithm for each in scores if not each.setback and each.ratio.value == math.inf)
    return sentences(
        f"Cases that {stopped} declined or failed are left out." if stopped else "",
        f"Infinite ratios, of {endless}, are not drawn." if endless else "",
        caveats(scores, BARS),
    )


def _lines(
    sweep: Sweep, styles: Styles, measure: Measure, bounds: Sequence[BoundLine] = (), xs: Sequence[float] = ()
) -> list[Line]:
    """A line for each bound and each algorithm. By default a step's x is its value on the sweep's axis."""
    xs = xs or [float(step.value) for step in sweep.steps]
    steps = list(zip(xs, sweep.steps, strict=True))
    lines = []
    for bound in bounds:
        lines.append(bound.line([(x, bound.mean(step.every_score)) for x, step in steps], styles))
    for name in sweep.algorithms:
        scores = [(x, step.completed(name)) for x, step in steps]
        points = [(x, measure(own) if own else None) for x, own in scores]
        lines.append(
            _level_line(name, points, styles) if name in sweep.level else line_of(name, points, styles)
        )
    return lines


def _level_line(algorithm: str, points: list[tuple[float, Estimate | None]], styles: Styles) -> Line:
    """It is one measurement, so its confidence interval is drawn once."""
    first, *others = points
    bare = [(x, each and Estimate(each.value, each.upper)) for x, each in others]
    return line_of(algorithm, [first, *bare], styles, **LEVEL)
