"""What the report says after its first page, section by section."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from reports.analysis.growth import METRIC, NONMETRIC
from reports.analysis.scores import completed
from reports.analysis.study import Study
from reports.analysis.sweeps import Sweep
from reports.figures.curves import curves_plot
from reports.figures.dots import columns_plot, dots_plots, ranking_plot
from reports.figures.looks import Style
from reports.figures.plot import Plot
from reports.tables.cases import case_facts, case_table, optima_table, orders_table
from reports.tables.notes import setbacks
from reports.tables.provenance import engines_table
from reports.tables.ratios import ranking_table, sweep_tables
from reports.tables.table import Table


@dataclass(frozen=True)
class Items:
    """A list with a bold lead for each entry, or with bullets. `verbatim` is for text to be copied."""

    entries: list[tuple[str, str]]
    verbatim: bool = False


Block = str | Items | Table | Plot
Looks = dict[str, Style]

_CASES_ACROSS = 3
_BOUNDS = (
    f"The paper bounds the ratio by O({NONMETRIC.formula}) for non-metric costs (Theorem 1) and by "
    f"O({METRIC.formula}) for metric ones (Corollary 1). Logarithms are to base 2 and never less than 1. "
    "An O() has no constant, so each curve is drawn at the constant, given in the legend, that puts it "
    "through the worst ratio of its algorithms at the first setting: compare shapes, not heights. The ÷ "
    "panels divide each ratio by its own instance's bound at constant 1. Ratio axes are logarithmic."
)


def headline_plots(study: Study, looks: Looks) -> list[Plot]:
    """The ranking; for a few cases, each case's own."""
    if not study.itemised:
        return [ranking_plot(study.rankings, looks)] if study.rankings else []
    columns = [
        (case.label, {each.algorithm: each.ratio for each in sorted(done, key=lambda each: each.cost)})
        for case, scores in study.cases.items()
        if (done := completed(scores))
    ]
    caption = "Mean cost / optimum, with its 95% confidence interval over trials; lower is better."
    return [
        columns_plot(
            "Ranking" + " (continued)" * bool(at), caption, dict(columns[at : at + _CASES_ACROSS]), looks
        )
        for at in range(0, len(columns), _CASES_ACROSS)
    ]


def sections(study: Study, looks: Looks) -> dict[str, list[Block]]:
    """The sections that have something to show."""
    every = {
        "Results": _results(study),
        "Ratios against the bounds": _ordinary(study, looks),
        "Hard families and the adaptive adversary": _hard(study, looks),
        "Failures, declines and guarantees that do not apply": _setbacks(study),
        "Provenance": _provenance(study),
    }
    return {title: blocks for title, each in every.items() if (blocks := list(each))}


def _results(study: Study) -> Iterator[Block]:
    if study.itemised:
        for case, scores in study.cases.items():
            yield replace(case_table(case, scores), note="; ".join(case_facts(case)) + ".")
    yield from (ranking_table(each) for each in study.rankings if each.instances > 1)
    if study.files and not study.itemised:
        yield optima_table({case: study.cases[case] for case in study.files})


def _ordinary(study: Study, looks: Looks) -> Iterator[Block]:
    sweeps = [sweep for sweep in study.sweeps if not sweep.hard]
    if study.itemised and (table := orders_table(study.scores)).rows:
        yield table
    if any(sweep.numeric for sweep in sweeps):
        yield _BOUNDS
    for sweep in sweeps:
        if sweep.numeric or not study.itemised:
            yield from _sweep_plots(sweep, looks)


def _hard(study: Study, looks: Looks) -> Iterator[Block]:
    for sweep in study.sweeps:
        if sweep.hard:
            yield from _sweep_plots(sweep, looks) if len(sweep.steps) > 1 else ()
            yield from sweep_tables(sweep)


def _sweep_plots(sweep: Sweep, looks: Looks) -> list[Plot]:
    if not completed(sweep.scores):
        return []
    return [curves_plot(sweep, looks)] if sweep.numeric else dots_plots(sweep, looks)


def _setbacks(study: Study) -> Iterator[Block]:
    for title, lines in setbacks(study).items():
        yield f"{title}:"
        yield Items([("", line) for line in lines])


def _provenance(study: Study) -> Iterator[Block]:
    if study.results.provenance:
        yield Items(list(study.results.provenance.items()), verbatim=True)
    if study.cases:
        yield engines_table(study)
