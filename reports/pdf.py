"""report.pdf: a first page that stands alone, then the evidence."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from matplotlib.backends.backend_pdf import PdfPages

from reports.analysis.study import Study
from reports.contents import Block, Items, Looks, headline_plots, sections
from reports.figures.looks import looks_of
from reports.figures.plot import Plot
from reports.files import replacing
from reports.results import Results
from reports.tables.notes import warnings
from reports.tables.provenance import what_was_run
from reports.tables.table import Table
from reports.typeset import flow
from reports.typeset.canvas import house_style
from reports.typeset.flow import Strip
from reports.typeset.grid import table_strips
from reports.wording import sentences


def write_report(results: Results, path: Path | str) -> None:
    study, looks, setter = Study(results), looks_of(results.algorithms), _Setter()
    with house_style(), replacing(path) as temporary:
        strips = _first_page(study, looks, setter)
        for number, (title, blocks) in enumerate(sections(study, looks).items(), start=1):
            strips += flow.heading(f"{number}. {title}") + setter.set(*blocks)
        title = results.title.encode(errors="replace").decode()
        with PdfPages(temporary, metadata={"Title": title, "CreationDate": None}) as pdf:
            for page in flow.pages(strips, footer=results.title):
                pdf.savefig(page.figure)


class _Setter:
    """Turns blocks into strips, numbering the figures and tables as it goes."""

    def __init__(self) -> None:
        self._numbers: Counter[str] = Counter()

    def set(self, *blocks: Block) -> list[Strip]:
        return [strip for block in blocks for strip in self._strips(block)]

    def _strips(self, block: Block) -> list[Strip]:
        match block:
            case Plot(title, caption, height, draw):
                figure = [Strip(height + 3, draw), *self._caption("Figure", title, caption)]
                return flow.space(4) + flow.kept(figure) + flow.space(8)
            case Table():
                return flow.kept(self._caption("Table", block.title, block.note)) + (
                    table_strips(block) + flow.space(10)
                )
            case Items(entries, verbatim=True):
                margin = 70
                return [
                    s for lead, text in entries for s in flow.paragraph(text, flow.CODE, lead, margin, 3)
                ] + flow.space(4)
            case Items(entries):
                return flow.bullets([text for _, text in entries], flow.SMALL)
            case _:
                return flow.kept(flow.paragraph(block))

    def _caption(self, kind: str, title: str, text: str) -> list[Strip]:
        self._numbers[kind] += 1
        return flow.paragraph(
            sentences(f"{title}.", text), flow.SMALL, f"{kind} {self._numbers[kind]}.", after=2
        )


def _first_page(study: Study, looks: Looks, setter: _Setter) -> list[Strip]:
    strips = flow.heading(study.results.title, size=17) + flow.paragraph(what_was_run(study))
    for warning in warnings(study):
        strips += flow.paragraph(warning, replace(flow.BODY, bold=True))
    return strips + setter.set(*headline_plots(study, looks))
